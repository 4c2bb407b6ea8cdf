// `watch` never makes things worse. The rules for broken profiles are in watch-edits.test.js.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertNoWrites,
  getControls,
  getFormat,
  LARGE_FORMAT,
  OBSERVATION_MS,
  openApp,
  plug,
  profileFile,
  run,
  setControls,
  sh,
  sleep,
  start,
  stream,
  STREAM_FOLLOW_UPS_MS,
  STUDIO,
  shareDaemon,
  USERS,
  waitFor,
  watch,
  webcamProfile,
  write,
} from './support/index.js';

const correcting = (controls = STUDIO) =>
  profileFile(webcamProfile(controls, { on_drift: 'correct' }));

const CASES = {
  'it writes once for one stream and its follow-ups, however long that lasts': {
    profile: { on_drift: 'correct' },
    async run(t, { camera, daemon }) {
      const viewer = await stream(t, camera.node);
      await daemon.logged({ camera: camera.node, reason: 'stream' });
      await sleep(STREAM_FOLLOW_UPS_MS);
      camera.clearLog();
      await getControls(camera.node, ['brightness']);
      await viewer.stop();
      await sleep(OBSERVATION_MS);
      assert.deepEqual(camera.writes(), []);
    },
  },

  'on_stream_start: ignore writes nothing at a start or a restart': {
    usbcam: ['-r'],
    profile: { on_stream_start: 'ignore' },
    async run(t, { camera }) {
      const app = await openApp(t, camera.node, 'start');
      await sleep(OBSERVATION_MS);
      await app.restart();
      await sleep(OBSERVATION_MS);
      assert.deepEqual(camera.writes(), []);
    },
  },

  'it does not chase its own writes, nor take a busy reader for a stream': {
    profile: { on_drift: 'correct' },
    async run(t, { camera }) {
      await sh(`for round in 1 2 3 4 5; do v4l2-ctl -d ${camera.node} -L; done`);
      await sleep(OBSERVATION_MS);
      assert.deepEqual(camera.writes(), []);
    },
  },

  // In newer kernels, any close wakes those who wait for frames, as the end of a stream does.
  'closing a control panel undoes nothing': {
    async run(t, { camera, daemon }) {
      const panel = await openApp(t, camera.node);
      await waitFor('the daemon to look on', () => daemon.openCameras().includes(camera.node));
      await panel.set('brightness', 10);
      await panel.set('exposure_time_absolute', 100);
      await daemon.logged({ camera: camera.node, reason: 'drift', message: /exposure/ });
      await getControls(camera.node, ['contrast']);
      await panel.close();
      await sleep(OBSERVATION_MS);
      await camera.assertHolds({ brightness: 10, exposure_time_absolute: 100 });
      assert.equal(camera.writes().length, 2);
    },
  },

  "a change of the exposure during a stream is drift, and not the camera's forgetting": {
    async run(t, { camera, daemon }) {
      const app = await openApp(t, camera.node, 'start');
      await daemon.logged({ camera: camera.node, reason: 'stream' });
      // Among the follow-ups, which must leave it too.
      await app.set('exposure_time_absolute', 100);
      await daemon.logged({ camera: camera.node, reason: 'drift', message: /exposure/ });
      await sleep(STREAM_FOLLOW_UPS_MS);
      await camera.assertHolds({ exposure_time_absolute: 100 });
    },
  },

  'where the exposure raises no event, a difference is drift': {
    usbcam: ['--no-events=exposure_time_absolute'],
    async run(t, { camera, daemon }) {
      const app = await openApp(t, camera.node, 'start');
      await sleep(STREAM_FOLLOW_UPS_MS);
      await app.set('exposure_time_absolute', 100);
      await assertNoWrites(camera);
      await camera.assertHolds({ exposure_time_absolute: 100 });
      await daemon.logged({ camera: camera.node, reason: 'drift', message: /exposure/ });
    },
  },

  'it does not chase a value that the camera adjusted': {
    usbcam: ['-q', 'gain:16'],
    profile: { controls: { gain: 100, brightness: 1 }, on_drift: 'correct' },
    async run(t, { camera, daemon }) {
      await camera.assertHolds({ gain: 96 });
      await setControls(camera.node, { brightness: 10 });
      await camera.waitUntilHolds({ brightness: 1 });
      await sleep(OBSERVATION_MS);
      assert.deepEqual(camera.writes('gain'), []);

      await setControls(camera.node, { gain: 32 });
      await camera.waitUntilHolds({ gain: 96 });
      await daemon.logged({ camera: camera.node, reason: 'drift', message: /gain/ });
      await sleep(OBSERVATION_MS);
      // An adjusted value is written a second time if the other program still had the camera open.
      assert.ok(camera.writes('gain').filter(({ value }) => value === 100).length <= 2);
    },
  },

  // The motors are still on their way when the follow-ups have ended.
  'it does not chase a moving motor': {
    usbcam: ['-M', '12000'],
    profile: { controls: { zoom_absolute: 500, pan_absolute: 36000 }, on_drift: 'correct' },
    async run(t, { camera, daemon }) {
      const hasArrived = async () => {
        const now = await getControls(camera.node, ['zoom_absolute', 'pan_absolute']);
        return now.zoom_absolute === 500 && now.pan_absolute === 36000;
      };
      await waitFor('the motors to arrive', hasArrived, { interval: 1000 });
      assert.deepEqual(camera.writes(), []);
      assert.deepEqual(daemon.records({ camera: camera.node, reason: 'drift' }), []);
    },
  },

  'it backs off from a program that keeps changing a control, and says so': {
    isAlone: true,
    profile: { on_drift: 'correct' },
    async run(t, { camera, daemon }) {
      const loop = `while v4l2-ctl -d ${camera.node} -c brightness=10; do sleep 0.1; done`;
      start(t, ['sh', '-c', loop]);
      await daemon.logged({ level: 'warn', message: /keeps changing/ });
      camera.clearLog();
      const writesOf = (wanted) =>
        camera.writes('brightness').filter(({ value }) => value === wanted);
      await waitFor('ten more changes', () => writesOf(10).length >= 10);
      assert.ok(writesOf(STUDIO.brightness).length <= 2);
    },
  },
};

test('under a daemon at rest', { concurrency: 3 }, (t) => shareDaemon(t, CASES));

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

test("it does not take a change between its write and its read-back for the camera's own", async (t) => {
  const camera = await plug(t, ['-d', '200']);
  const wanted = { white_balance_automatic: 0, brightness: 1, contrast: 2, gain: 3, sharpness: 4 };
  const daemon = await watch(t, [correcting(wanted)]);
  await camera.followUpsEnded();
  await daemon.idle();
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
  await healthy.followUpsEnded();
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
  camera.clearLog();
  await camera.toggleHang();
  const hung = () => camera.transfers().filter(({ outcome }) => outcome === 'hang');
  daemon.process.signal('SIGHUP');
  await waitFor('a transfer to hang', () => hung().length > 0, { interval: 20 });
  // A thread inside a transfer cannot be interrupted, so the process outlives that one.
  assert.equal(await daemon.process.stop(), 0);
  assert.equal(hung().length, 1, camera.lines().join('\n'));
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
  await sleep(OBSERVATION_MS);
  assert.deepEqual(
    camera.writes().filter(({ value }) => value !== 1),
    [],
  );
});

test('a daemon that was killed does not keep the next one out', async (t) => {
  const camera = await plug(t);
  const first = await watch(t, [correcting({ brightness: 1 })]);
  await first.process.stop('SIGKILL');
  await watch(t, [correcting({ brightness: 2 })], { user: USERS.alice });
  await camera.waitUntilHolds({ brightness: 2 });
});
