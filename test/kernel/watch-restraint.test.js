// `watch` never makes things worse. The rules for broken profiles are in watch-edits.test.js.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import {
  assertLeftAlone,
  getControls,
  getFormat,
  LARGE_FORMAT,
  OBSERVATION_MS,
  plug,
  profileFile,
  run,
  setControls,
  sh,
  sleep,
  start,
  stream,
  STUDIO,
  USERS,
  waitFor,
  watch,
  webcamProfile,
  write,
} from './support/index.js';

const correcting = (controls = STUDIO) =>
  profileFile(webcamProfile(controls, { on_drift: 'correct' }));
const usbFile = (camera, name) => `/sys/bus/usb/devices/${camera.port}/${name}`;
const readUsb = (camera, name) => readFileSync(usbFile(camera, name), 'utf8').trim();

async function assertAtRest(daemon, camera) {
  await waitFor('the camera to be closed', () => daemon.openCameras().length === 0);
  await daemon.idle();
  const urbs = readUsb(camera, 'urbnum');
  async function cpuMsInFiveSeconds() {
    const ticks = daemon.cpuTicks();
    for (let look = 0; look < 20; look++) {
      await sleep(250);
      assert.deepEqual(daemon.openCameras(), []);
    }
    return 10 * (daemon.cpuTicks() - ticks);
  }
  // V8 collects its garbage a few times once a process has gone idle, and then rests too. The
  // emulated CPU is about ten times slower than a real one.
  const used = [];
  do used.push(await cpuMsInFiveSeconds());
  while (used.at(-1) > 50 && used.length < 5);
  assert.ok(used.at(-1) <= 50, `ms of CPU in each 5 s: ${used.join(', ')}`);
  assert.equal(readUsb(camera, 'urbnum'), urbs, 'USB transfers');
}

test('at rest it holds no camera open, makes no transfer and uses no CPU', async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [correcting()]);
  await camera.waitUntilHolds(STUDIO);
  await assertAtRest(daemon, camera);

  const viewer = await stream(t, camera.node);
  await setControls(camera.node, { brightness: 10 });
  await camera.waitUntilHolds(STUDIO);
  await viewer.stop();
  await assertAtRest(daemon, camera);
});

test('it lets a camera sleep, and still looks after it', async (t) => {
  const camera = await plug(t, ['-r']);
  const profile = correcting();
  await watch(t, [profile]);
  await camera.fallAsleep();
  await setControls(camera.node, { brightness: 10 });
  await camera.waitUntilHolds(STUDIO);

  await camera.fallAsleep();
  const edited = { ...STUDIO, brightness: 1 };
  write(profile, webcamProfile(edited));
  await camera.waitUntilHolds(edited);

  await camera.fallAsleep();
  await stream(t, camera.node);
  await camera.waitUntilHolds(edited);
});

test('it never takes the stream from an application', async (t) => {
  const camera = await plug(t, ['-m']);
  const profile = (brightness) => webcamProfile({ brightness }, { format: LARGE_FORMAT });
  const path = profileFile(profile(1));
  const daemon = await watch(t, [path]);
  for (let round = 0; round < 5; round++) {
    const args = ['-v', 'width=160,height=120', '--stream-mmap', '--stream-count=2'];
    const { output } = await run(['v4l2-ctl', '-d', camera.node, ...args]);
    assert.equal(output.trim(), '<<');
  }
  const viewer = await stream(t, camera.node);
  write(path, profile(2));
  daemon.process.signal('SIGHUP');
  await camera.waitUntilHolds({ brightness: 2 });
  await viewer.keepsStreaming();
  assert.equal((await getFormat(camera.node)).size, '160x120');
});

test('it does not chase its own writes, nor take a busy reader for a stream', async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [correcting()]);
  await camera.waitUntilHolds(STUDIO);
  assert.equal(camera.writes().length, Object.keys(STUDIO).length);
  camera.clearLog();
  await sh(`for round in 1 2 3 4 5; do v4l2-ctl -d ${camera.node} -L; done`);
  await assertLeftAlone(daemon, camera);
});

test('it writes once for one stream, however long that lasts', async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [correcting()]);
  const viewer = await stream(t, camera.node);
  await daemon.logged({ reason: 'stream' });
  await sleep(OBSERVATION_MS);
  camera.clearLog();
  await getControls(camera.node, ['brightness']);
  await viewer.stop();
  await assertLeftAlone(daemon, camera);
});

test('it does not chase a value that the camera adjusted', async (t) => {
  const camera = await plug(t, ['-q', 'gain:16']);
  const daemon = await watch(t, [correcting({ gain: 100, brightness: 1 })]);
  await camera.waitUntilHolds({ gain: 96 });
  await setControls(camera.node, { brightness: 10 });
  await camera.waitUntilHolds({ brightness: 1 });
  await sleep(OBSERVATION_MS);
  assert.equal(camera.writes('gain').length, 1);

  await setControls(camera.node, { gain: 32 });
  await camera.waitUntilHolds({ gain: 96 });
  await daemon.logged({ reason: 'drift', message: /gain/ });
  await daemon.idle();
  assert.equal(camera.writes('gain').length, 3);
});

test("it does not take a change between its write and its read-back for the camera's own", async (t) => {
  const camera = await plug(t, ['-d', '200']);
  const wanted = { white_balance_automatic: 0, brightness: 1, contrast: 2, gain: 3, sharpness: 4 };
  const daemon = await watch(t, [correcting(wanted)]);
  camera.clearLog();
  daemon.process.signal('SIGHUP');
  // The mode is written first, and read back last.
  await waitFor('the first write', () => camera.writes().length > 0, { interval: 20 });
  daemon.process.signal('SIGSTOP');
  await setControls(camera.node, { white_balance_automatic: 1 });
  daemon.process.signal('SIGCONT');
  await daemon.logged({ reason: 'reload', code: 'adjusted' });
  await camera.waitUntilHolds(wanted);
});

test('it does not chase a moving motor', async (t) => {
  const camera = await plug(t, ['-M', '8000']);
  const daemon = await watch(t, [correcting({ zoom_absolute: 500, pan_absolute: 36000 })]);
  await waitFor(
    'the motors to arrive',
    async () => {
      const now = await getControls(camera.node, ['zoom_absolute', 'pan_absolute']);
      return now.zoom_absolute === 500 && now.pan_absolute === 36000;
    },
    { interval: 500 },
  );
  await daemon.idle();
  const written = camera.writes().map(({ control }) => control);
  assert.deepEqual(written.toSorted(), ['pan_tilt_absolute', 'zoom_absolute']);
  assert.deepEqual(daemon.records({ reason: 'drift' }), []);
});

test('it backs off from a program that keeps changing a control, and says so', async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [correcting()]);
  const loop = `while v4l2-ctl -d ${camera.node} -c brightness=10; do sleep 0.1; done`;
  start(t, ['sh', '-c', loop]);
  await daemon.logged({ level: 'warn', message: /keeps changing/ });
  camera.clearLog();
  const writesOf = (wanted) => camera.writes('brightness').filter(({ value }) => value === wanted);
  await waitFor('ten more changes', () => writesOf(10).length >= 10);
  assert.ok(writesOf(STUDIO.brightness).length <= 2, camera.lines().join('\n'));
});

test('a repeated error backs off, and is logged once, with a count', async (t) => {
  const camera = await plug(t, ['-f', '02:12']);
  const daemon = await watch(t, [correcting({ brightness: 1 })]);
  await camera.waitUntilHolds({ brightness: 1 });
  const times = camera.writes().map(({ time }) => time);
  assert.ok(times.at(-1) - times[0] > 1, 'the attempts are spread out');
  await daemon.process.stop();
  const complaints = daemon.records({ level: /warn|error/, message: /brightness/ });
  const hasCount = ({ count }) => count > 1;
  assert.equal(complaints.filter((record) => !hasCount(record)).length, 1);
  assert.ok(daemon.records().some(hasCount));
});

test('hung cameras delay no other', async (t) => {
  // More of them than Node has worker threads by default.
  const hung = [];
  for (let count = 0; count < 5; count++) hung.push(await plug(t));
  const healthy = await plug(t);
  const profile = profileFile(webcamProfile(STUDIO));
  await watch(t, [profile]);
  for (const camera of hung) {
    await camera.waitUntilHolds(STUDIO);
    await camera.toggleHang();
    camera.clearLog();
  }
  write(profile, webcamProfile({ ...STUDIO, brightness: 1 }));
  await waitFor('the transfers to hang', () => hung.every((one) => one.transfers().length > 0));
  await healthy.waitUntilHolds({ brightness: 1 });
  write(profile, webcamProfile({ ...STUDIO, brightness: 2 }));
  await healthy.waitUntilHolds({ brightness: 2 });
  const began = Math.min(...hung.map((camera) => camera.transfers()[0].time));
  assert.ok(healthy.writes('brightness').at(-1).time - began < 5, 'before any transfer timed out');

  await hung[0].toggleHang();
  await hung[0].waitUntilHolds({ brightness: 2 });
  await Promise.all(hung.map((camera) => camera.unplug()));
});

test('after SIGTERM no further transfer starts on a hung camera', async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [correcting()]);
  await camera.waitUntilHolds(STUDIO);
  await camera.toggleHang();
  camera.clearLog();
  daemon.process.signal('SIGHUP');
  await waitFor('a transfer to hang', () => camera.transfers().length > 0, { interval: 20 });
  // A thread inside a transfer cannot be interrupted, so the process outlives that one.
  assert.equal(await daemon.process.stop(), 0);
  assert.equal(camera.transfers().length, 1, camera.lines().join('\n'));
});

test('a second daemon on the same camera is noticed, and they do not fight', async (t) => {
  const camera = await plug(t);
  const first = await watch(t, [correcting({ brightness: 1 })]);
  await camera.waitUntilHolds({ brightness: 1 });
  camera.clearLog();
  const second = start(t, ['camprofile', 'watch', correcting({ brightness: 2 })], {
    user: USERS.alice,
  });
  const pid = new RegExp(`\\b${first.process.pid}\\b`);
  await waitFor('the second daemon to name the first', () => pid.test(second.output));
  await assertLeftAlone(first, camera);
});

test('a daemon that was killed does not keep the next one out', async (t) => {
  const camera = await plug(t);
  const first = await watch(t, [correcting({ brightness: 1 })]);
  await first.process.stop('SIGKILL');
  await watch(t, [correcting({ brightness: 2 })], { user: USERS.alice });
  await camera.waitUntilHolds({ brightness: 2 });
});
