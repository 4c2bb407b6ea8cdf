import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { changedLines, Client, controlIn, valueIn } from '../tune/client.js';
import {
  camprofile,
  folderWith,
  getControls,
  loadVivid,
  plug,
  profileFile,
  run,
  setControls,
  sh,
  start,
  stream,
  USERS,
  v4l2ctl,
  waitFor,
} from './support/index.js';
import { profile, uninstallAfter } from './support/system.js';

const LIMIT = { timeout: 240_000 };

async function tune(t, args = [], options = {}) {
  const commandLine = ['camprofile', 'tune', '--no-open', ...args];
  const server = start(t, commandLine, { cwd: folderWith(), ...options });
  await waitFor('an address', () => server.stdout.includes('\n') || server.status !== undefined);
  assert.match(server.stdout, /^http:/, server.stderr);
  return Object.assign(new Client(server.stdout.trim()), { server });
}

/** The first frame of which `holds` is true. */
const frameWhere = (page, what, holds) =>
  waitFor(what, async () => {
    const frame = await page.frame();
    assert.ok(frame.bytes, frame.reason);
    return holds(frame) && frame;
  });

const greyFrame = (page, luma) =>
  frameWhere(page, `a frame of luma ${luma}`, ({ bytes }) =>
    bytes.equals(Buffer.alloc(160 * 120 * 2, Buffer.from([luma, 128]))),
  );

const formatOf = (node) => v4l2ctl(node, '--get-fmt-video', '--get-parm');

/** The bytes of one frame, as another program gets them. */
async function captured(node, ...args) {
  const file = `${folderWith()}/frame`;
  await v4l2ctl(node, ...args, '--stream-mmap', '--stream-count=1', '--stream-to', file);
  return readFileSync(file);
}

test('a brightness change alters the YUYV frames, which flow only on demand', LIMIT, async (t) => {
  // This camera forgets its settings whenever a stream starts.
  const camera = await plug(t, ['-r']);
  const page = await tune(t);
  await page.set({ brightness: 40 });
  assert.ok(!camera.lines().includes('STREAM'));
  await greyFrame(page, 40);
  await page.set({ brightness: 200 });
  await greyFrame(page, 200);

  await t.test('a viewer that stalls gets no backlog', async () => {
    const stalled = await fetch(page.address('frame'));
    await page.set({ brightness: 90 });
    await greyFrame(page, 90);
    assert.equal((await stalled.arrayBuffer()).byteLength, 160 * 120 * 2);
    assert.equal((await page.frame()).bytes[0], 90);
  });

  await t.test('another program can stream once nobody looks, and is named', async (t) => {
    await waitFor('the stream to be free', async () => (await captured(camera.node)).length > 0);
    const other = await stream(t, camera.node);
    assert.match(
      (await page.frame()).reason,
      new RegExp(`has the stream \\(v4l2-ctl ${other.pid}`),
    );
    await page.set({ brightness: 70 });
    await camera.assertHolds({ brightness: 70 });
    assert.equal(other.status, undefined);
    await other.stop();
    await greyFrame(page, 70);
  });

  await t.test("another program's change arrives as an event", async () => {
    // No page is waiting, so the server reads nothing by the clock.
    await setControls(camera.node, { contrast: 33, auto_exposure: 1 });
    // A reading that overlaps the write shows a part of it, and the event brings the rest.
    await waitFor('the whole change', async () => {
      const view = await page.view();
      return (
        valueIn(view, 'auto_exposure') === '1' &&
        valueIn(view, 'contrast') === '33' &&
        controlIn(view, 'exposure_time_absolute').held === undefined
      );
    });
  });
});

test('MJPEG is served as it comes, and the format goes back', LIMIT, async (t) => {
  const { node } = await plug(t, ['-m']);
  await setControls(node, { brightness: 210 });
  const jpeg = await captured(node, '-v', 'width=320,height=240,pixelformat=MJPG');
  await setControls(node, { brightness: 20 });
  await v4l2ctl(node, '-v', 'width=160,height=120,pixelformat=YUYV', '-p', '15');
  const before = await formatOf(node);

  const page = await tune(t, [profileFile({ format: { size: '320x240' } })]);
  const dark = await frameWhere(page, 'a frame', () => true);
  assert.equal(dark.type, 'image/jpeg');
  assert.notDeepEqual(dark.bytes, jpeg);
  await page.set({ brightness: 210 });
  await frameWhere(page, "v4l2-ctl's very bytes", ({ bytes }) => bytes.equals(jpeg));
  await waitFor('the format to go back', async () => (await formatOf(node)) === before);

  await frameWhere(page, 'a second stream', () => true);
  assert.equal(await page.server.stop('SIGINT'), 0);
  assert.equal(await formatOf(node), before);
});

test('a watch leaves the sliders alone, and takes over when tune ends', LIMIT, async (t) => {
  const camera = await plug(t);
  const file = profileFile('match: any\non_drift: correct\ncontrols:\n  brightness: 100\n');
  const watch = start(t, ['camprofile', 'watch', file]);
  await camera.waitUntilHolds({ brightness: 100 });
  for (const signal of ['SIGKILL', 'SIGTERM']) {
    const from = watch.output.length;
    const page = await tune(t, [file], { user: signal === 'SIGKILL' ? USERS.alice : undefined });
    camera.clearLog();
    await page.set({ brightness: 30 });
    await greyFrame(page, 30);
    await waitFor('watch to pause', () => watch.output.slice(from).includes('paused'));
    await page.set({ brightness: 31 });
    await greyFrame(page, 31);
    assert.ok(camera.writes('brightness').every(({ value }) => value !== 100));
    if (signal === 'SIGTERM') await page.act('save');
    await page.set({ brightness: 32 });
    await page.server.stop(signal);
    await camera.waitUntilHolds({ brightness: signal === 'SIGTERM' ? 31 : 100 });
  }
});

test('the installed service pauses too, and tune says that it reads a copy', LIMIT, async (t) => {
  const camera = await plug(t, ['-s', 'AAA111']);
  const file = profileFile(profile(100, { on_drift: 'correct' }));
  uninstallAfter(t);
  await camprofile(['install', file]);
  for (const [path, kept] of [
    [file, 100],
    ['/etc/camprofile/desk.yaml', 30],
  ]) {
    await waitFor('the service to have the camera', () =>
      sh('ls /run/lock /dev/shm').then((names) => names.includes('camprofile-watch-')),
    );
    const page = await tune(t, [path]);
    camera.clearLog();
    await page.set({ brightness: 30 });
    await greyFrame(page, 30);
    await page.act('save');
    await page.set({ brightness: 31 });
    await greyFrame(page, 31);
    assert.ok(camera.writes('brightness').every(({ value }) => value !== 100));
    const { output } = await camprofile(['doctor']);
    assert.match(output, /differs from its profile while "camprofile tune" has it/);
    await page.server.stop('SIGINT');
    await camera.waitUntilHolds({ brightness: kept });
    assert.equal(/from \/etc\/camprofile.* does not read/.test(page.server.stderr), path === file);
  }
});

test('twins are told apart, and an unplugged camera comes back as tuned', LIMIT, async (t) => {
  const [first, second] = [await plug(t), await plug(t)];
  const file = `${folderWith()}/new.yaml`;
  const page = await tune(t, [file]);
  await greyFrame(page, 128);
  await page.act('camera', { camera: 1 });
  await page.set({ brightness: 55, auto_exposure: 1, exposure_time_absolute: 400 });
  await greyFrame(page, 55);
  await first.assertHolds({ brightness: 128 });

  await second.unplug();
  const gone = await page.until(({ cameras }) => !cameras[1].isPresent);
  assert.match(gone.cameraProblem, /unplugged/);
  assert.match((await page.frame()).reason, /unplugged/);
  assert.doesNotMatch(readFileSync(`/proc/${page.server.pid}/maps`, 'utf8'), /\/dev\/video/);

  const again = await plug(t);
  const back = await page.until(({ cameraProblem }) => !cameraProblem);
  assert.equal(back.cameras.length, 2);
  await again.assertHolds({ brightness: 55, auto_exposure: 1, exposure_time_absolute: 400 });
  await greyFrame(page, 55);

  await page.act('save');
  assert.match(readFileSync(file, 'utf8'), new RegExp(`port: "?${again.port}`));
  await camprofile(['check', file]);
  await page.act('revert');
  await again.assertHolds({ brightness: 128, auto_exposure: 8, exposure_time_absolute: 250 });
});

test("vivid's frames follow its brightness, and its odd controls are saved", LIMIT, async (t) => {
  const node = await loadVivid(t);
  await v4l2ctl(node, '-v', 'width=1280,height=720,pixelformat=RGB3');
  const before = await formatOf(node);
  const file = profileFile('match: { driver: vivid }\ncontrols:\n  brightness: 128 # mid\n');
  const page = await tune(t, [file]);
  const lumaOf = ({ bytes }) => bytes[bytes.length - 2];
  const plain = await frameWhere(page, 'a frame', () => true);
  assert.deepEqual([plain.layout.width, plain.layout.height], [640, 360]);
  assert.deepEqual(changedLines(await page.view()), []);

  const view = await page.set({
    brightness: 228,
    integer_64_bits: '9007199254740993',
    string: 'a: b',
    bitmask: '0x80000000',
    button: '',
  });
  await frameWhere(page, 'a brighter frame', (frame) => lumaOf(frame) > lumaOf(plain) + 50);
  assert.equal(
    controlIn(view, 'menu')
      .widget.items.map(({ value }) => value)
      .join(),
    '1,3,4',
  );
  assert.equal(controlIn(view, 'disconnect').widget.kind, 'button');
  await page.act('save');
  assert.match(readFileSync(file, 'utf8'), /228 # mid\n[^]*9007199254740993\n[^]*"a: b"/);
  await camprofile(['check', file]);
  // Only a request that is waiting at that moment hears of the failure.
  await waitFor('the stream to fail', async () => {
    await frameWhere(page, 'a frame', () => true);
    let isInjected = false;
    const injection = setControls(node, { inject_fatal_streaming_error: 1 });
    injection.finally(() => (isInjected = true));
    let reason;
    for (let after = 0; !reason && after < 3; after += isInjected)
      ({ reason } = await page.frame());
    await injection;
    return /stream failed/.test(reason);
  });
  await frameWhere(page, 'a new stream', () => true);
  await page.act('revert');
  assert.deepEqual(await getControls(node, ['brightness']), { brightness: 128 });
  assert.equal(await page.server.stop(), 0);
  assert.equal(await formatOf(node), before);

  const { stderr } = await run(['camprofile', 'tune', file], { user: USERS.outsider, status: 1 });
  assert.match(stderr, /video group/);
});
