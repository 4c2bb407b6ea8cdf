import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Client } from '../tune/client.js';
import {
  camprofile,
  folderWith,
  plug,
  profileFile,
  setControls,
  start,
  stream,
  v4l2ctl,
  waitFor,
  watch,
} from './support/index.js';

const LIMIT = { timeout: 240_000 };

/** The frames that usbcam has logged, as its scene made them. */
const scenesOf = (camera) =>
  camera
    .lines()
    .filter((line) => line.startsWith('SCENE '))
    .map((line) => line.split(' ').slice(1).map(Number))
    .map(([level, kelvin, focus]) => ({ level, kelvin, focus }));

const formatOf = ({ node }) => v4l2ctl(node, '--get-fmt-video', '--get-parm');

/** Locks into the file, and judges a new camera that is given only that, by the camera's own log. */
async function lockAndReplug(t, file, { scene, kelvin, sharpest, flags = [], faults = [] }) {
  const args = [`--scene=${scene}`, `--kelvin=${kelvin}`, `--sharpest=${sharpest}`, ...flags];
  const camera = await plug(t, [...args, ...faults]);
  // usbcam begins at 30 fps even in a format that it offers at 15 only.
  await v4l2ctl(camera.node, '--set-parm=30');
  const [format, began] = [await formatOf(camera), performance.now()];
  const { json } = await camprofile(['lock', '--json', '-o', file]);
  const seconds = (performance.now() - began) / 1000;
  const frames = 8 * scenesOf(camera).length;
  assert.equal(await formatOf(camera), format);
  await camera.unplug();

  const fresh = await plug(t, args);
  await camprofile(['apply', file]);
  await v4l2ctl(fresh.node, '--stream-mmap', '--stream-count=10');
  const seen = scenesOf(fresh).at(-1);
  t.diagnostic(
    `${args.join(' ')}: ${JSON.stringify(seen)} in ${seconds.toFixed(1)} s, ${frames} frames`,
  );
  assert.ok(frames < 15 * 30, `${frames} frames`);
  assert.ok(Math.abs(seen.level - 1) < 0.08, `level ${seen.level}`);
  assert.ok(Math.abs(seen.kelvin / kelvin - 1) < 0.05, `${seen.kelvin} K`);
  assert.ok(Math.abs(seen.focus - sharpest) <= 10, `focus ${seen.focus}`);
  const held = await fresh.holds();
  await fresh.unplug();
  return { ...held, warnings: json.diagnostics.map(({ message }) => message) };
}

const newFile = () => join(folderWith(), 'desk.yaml');

test('a bright window, and a camera that forgets when a stream starts', LIMIT, async (t) => {
  const flags = ['--window', '--tells'];
  const held = await lockAndReplug(t, newFile(), {
    scene: 12,
    kelvin: 6500,
    sharpest: 0,
    flags,
    faults: ['-r'],
  });
  assert.ok(held.gain < 5, `gain ${held.gain}`);
  assert.deepEqual(held.warnings, []);
});

test('a noisy dusk that needs all the gain, and exposure in whole stops', LIMIT, async (t) => {
  const flags = ['--stops', '--noise=2'];
  const held = await lockAndReplug(t, newFile(), {
    scene: 2490,
    kelvin: 2800,
    sharpest: 250,
    flags,
  });
  assert.ok(held.exposure_time_absolute <= 333);
});

test(
  "a profile's mains and frame rate are kept, through MJPEG, with its comments",
  LIMIT,
  async (t) => {
    const before =
      '# Mine\nformat: { fps: 30, pixel_format: MJPG }\ncontrols:\n  power_line_frequency: 50 Hz # Europe\n';
    const [file, flags] = [profileFile(before), ['-m', '--slow-yuyv']];
    const held = await lockAndReplug(t, file, { scene: 270, kelvin: 3900, sharpest: 135, flags });
    assert.equal(held.exposure_time_absolute, 200);
    assert.ok(readFileSync(file, 'utf8').startsWith(before));
  },
);

test('whatever stops it, the camera and the file are as they were', LIMIT, async (t) => {
  const file = newFile();
  const camera = await plug(t, ['--scene=150', '-m']);
  await v4l2ctl(
    camera.node,
    '--set-fmt-video=width=320,height=240,pixelformat=MJPG',
    '--set-parm=15',
  );
  await setControls(camera.node, { white_balance_automatic: 0 });
  await setControls(camera.node, { white_balance_temperature: 3100, gain: 9 });
  const state = async () => [await camera.holds(), await formatOf(camera)];
  const before = await state();

  const locking = start(t, ['camprofile', 'lock', '-o', file]);
  await waitFor('the search for the focus', () => camera.writes('focus_absolute').length > 3);
  assert.equal(await locking.stop('SIGINT'), 1);
  assert.match(locking.stderr, /stopped before.*\n.*the camera is as it was/);
  assert.deepEqual(await state(), before);

  await stream(t, camera.node);
  camera.clearLog();
  const { stderr } = await camprofile(['lock', '-o', file], { status: 1 });
  assert.match(stderr, /another program has the stream \(v4l2-ctl \d+\)/);
  assert.deepEqual(camera.writes(), []);
  assert.ok(!existsSync(file));
});

test('watch pauses, and if it will undo the result, lock says how to keep it', LIMIT, async (t) => {
  const camera = await plug(t, ['--scene=150', '--kelvin=3000']);
  const file = profileFile('on_drift: correct\ncontrols:\n  white_balance_automatic: true\n');
  await watch(t, [file]);
  const { stdout, stderr } = await camprofile(['lock', '--only', 'white-balance']);
  assert.match(stdout, /white_balance_temperature: (29|30)\d\d/);
  assert.ok(stderr.includes(`to keep this picture, run "camprofile lock -o ${file}"`), stderr);
  await camera.waitUntilHolds({ white_balance_automatic: 1 });

  const { json } = await camprofile(['lock', '--only', 'white-balance', '--json', '-o', file]);
  assert.deepEqual(json.diagnostics, []);
  const { white_balance_temperature } = json.locked[0].controls;
  await camera.waitUntilHolds({ white_balance_automatic: 0, white_balance_temperature });
});

test(
  "the tuning page's lock takes the stream from the preview, and gives it back",
  LIMIT,
  async (t) => {
    const camera = await plug(t, ['--scene=150', '--pattern=0']);
    const server = start(t, ['camprofile', 'tune', '--no-open'], { cwd: folderWith() });
    await waitFor('an address', () => server.stdout.includes('\n'));
    const page = new Client(server.stdout.trim());
    assert.ok((await page.frame()).bytes);
    const { lock, view } = await page.attempt('lock');
    assert.match(lock.notes.join(), /nothing to focus on/);
    assert.match(view.diff.flatMap(({ lines }) => lines).join(), /\+ +exposure_time_absolute: 83 /);
    await camera.assertHolds({
      auto_exposure: 1,
      focus_automatic_continuous: 1,
      focus_absolute: 0,
    });
    assert.ok((await page.frame()).bytes);
  },
);
