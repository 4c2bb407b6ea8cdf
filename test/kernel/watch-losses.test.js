// The common ways of losing settings. The others are in watch-hidden-losses.test.js.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  addUdevRule,
  assertLeftAlone,
  assertNoWrites,
  folderWith,
  getControls,
  loadVivid,
  MODES,
  OBSERVATION_MS,
  openApp,
  plug,
  profileFile,
  rehearseSuspend,
  run,
  setControls,
  sleep,
  start,
  stream,
  STUDIO,
  shareDaemon,
  USERS,
  v4l2ctl,
  VALUES,
  waitFor,
  watch,
  webcamProfile,
} from './support/index.js';

const studio = (rest) => profileFile(webcamProfile(STUDIO, rest));

const CASES = {
  'the camera is there at the start': {
    async run(t, { camera, daemon }) {
      await camera.assertHolds(STUDIO);
      await daemon.logged({ camera: camera.node, reason: 'start', message: /brightness/ });
    },
  },

  "another program's change is logged once, and stays until a stream starts": {
    async run(t, { camera, daemon }) {
      await setControls(camera.node, { brightness: 10 });
      const drift = { camera: camera.node, reason: 'drift', message: /brightness/ };
      assert.match((await daemon.logged(drift)).message, /\b10\b/);
      await getControls(camera.node, ['contrast']);
      await sleep(OBSERVATION_MS);
      assert.equal(camera.writes().length, 1);
      assert.equal(daemon.records(drift).length, 1);
      await stream(t, camera.node);
      await camera.waitUntilHolds(STUDIO);
    },
  },

  'with on_drift: correct a change is put back, also while its program keeps the camera open': {
    profile: { on_drift: 'correct' },
    async run(t, { camera, daemon }) {
      await setControls(camera.node, { brightness: 10, auto_exposure: 3, contrast: 11 });
      await camera.waitUntilHolds({ ...STUDIO, contrast: 11 });
      await daemon.logged({ camera: camera.node, reason: 'drift', message: /brightness/ });
      const app = await openApp(t, camera.node);
      await sleep(OBSERVATION_MS);
      await app.set('brightness', 20);
      await camera.waitUntilHolds(STUDIO);
    },
  },

  'a camera that was open before the daemon started is followed too': {
    usbcam: ['-r'],
    prepare: (t, camera) => openApp(t, camera.node),
    async run(t, { camera, prepared: app }) {
      await app.start();
      await camera.waitUntilHolds(STUDIO);
      await app.close();
    },
  },

  'the firmware forgets at each stream start': {
    usbcam: ['-r'],
    async run(t, { camera, daemon }) {
      for (let round = 0; round < 2; round++) {
        const pattern = { camera: camera.node, reason: 'stream' };
        const before = daemon.records(pattern).length;
        const viewer = await stream(t, camera.node);
        await camera.waitUntilHolds(STUDIO);
        await daemon.logged(pattern, before + 1);
        await viewer.keepsStreaming();
        await viewer.stop();
      }
    },
  },

  'the firmware forgets at a stream that lasts one frame': {
    usbcam: ['-r'],
    async run(t, { camera }) {
      await v4l2ctl(camera.node, '--stream-mmap', '--stream-count=1');
      await camera.waitUntilHolds(STUDIO);
    },
  },

  'a write fails more often than one pass retries': {
    isPluggedLater: true,
    async run(t, { daemon, plugIn }) {
      const camera = await plugIn('-f', '02:9');
      await camera.waitUntilHolds(STUDIO);
      await daemon.logged({ camera: camera.node, reason: 'retry', message: /brightness/ });
    },
  },

  'a slip of the keyboard is never sent, and blocks the profile': {
    isPluggedLater: true,
    profile: { controls: { contrast: 20, brightness: 1400 } },
    async run(t, { daemon, plugIn }) {
      const camera = await plugIn();
      await daemon.logged({ level: 'error', message: /1400/, file: /\.yaml$/, line: 7 });
      await stream(t, camera.node);
      await sleep(OBSERVATION_MS);
      assert.deepEqual(camera.writes(), []);
    },
  },

  'values are listed before their modes': {
    isPluggedLater: true,
    profile: { controls: { ...VALUES, ...MODES } },
    async run(t, { plugIn }) {
      const camera = await plugIn();
      await camera.waitUntilHolds(STUDIO);
      assert.deepEqual(
        camera.transfers().filter(({ outcome }) => outcome !== 'ok'),
        [],
      );
    },
  },

  "the names are an older kernel's": {
    profile: {
      controls: {
        exposure_auto: 1,
        exposure_absolute: 333,
        focus_auto: 0,
        white_balance_temperature_auto: 0,
      },
    },
    run: (t, { camera }) => camera.assertHolds({ ...MODES, exposure_time_absolute: 333 }),
  },

  'a vendor control is kept too': {
    usbcam: ['-u', '046d:085e', '-r'],
    profile: { controls: { logitech_brio_fov: 65 } },
    async run(t, { camera }) {
      await camera.assertHolds({ field_of_view: 2 });
      await stream(t, camera.node);
      await camera.waitUntilHolds({ field_of_view: 2 });
    },
  },

  'a vendor control that cannot be read is not sent again at each look': {
    usbcam: ['-u', '1532:0e05'],
    profile: { controls: { kiyo_pro_hdr: 'on' } },
    async run(t, { camera, daemon }) {
      await daemon.logged({ camera: camera.node, reason: 'start', message: /kiyo_pro_hdr/ });
      await Promise.all([assertNoWrites(camera), getControls(camera.node, ['brightness'])]);
      await stream(t, camera.node);
      await waitFor("the Kiyo's command", () => camera.writes('command').length > 0);
    },
  },

  'SIGHUP and a resume each force a write': {
    isAlone: true,
    async run(t, { camera, daemon }) {
      const triggers = { reload: () => daemon.process.signal('SIGHUP'), resume: rehearseSuspend };
      for (const [reason, trigger] of Object.entries(triggers)) {
        await camera.forget();
        await trigger();
        await camera.waitUntilHolds(STUDIO);
        await daemon.logged({ camera: camera.node, reason });
      }
    },
  },
};

test('under a daemon at rest', { concurrency: 3 }, (t) => shareDaemon(t, CASES));

test('the camera is plugged in later, and again', async (t) => {
  const daemon = await watch(t, [studio()]);
  for (const count of [1, 2]) {
    const camera = await plug(t);
    await camera.waitUntilHolds(STUDIO);
    await daemon.logged({ reason: 'plug', message: /brightness/ }, count);
    await camera.unplug();
  }
});

test('the node is not accessible until long after it appears', async (t) => {
  await addUdevRule(t, 'SUBSYSTEM=="video4linux", MODE="0600"');
  await watch(t, [studio()], { user: USERS.alice });
  const camera = await plug(t);
  await sleep(2 * OBSERVATION_MS);
  assert.deepEqual(camera.writes(), []);
  await run(['chmod', '0660', camera.node]);
  await camera.waitUntilHolds(STUDIO);
});

test('twins without a serial keep their own profiles, whatever their nodes', async (t) => {
  const left = await plug(t);
  const right = await plug(t);
  const folder = folderWith({
    'left.yaml': { match: { port: left.port }, controls: { brightness: 10 } },
    'right.yaml': { match: { port: right.port }, controls: { brightness: 20 } },
  });
  await watch(t, [folder]);
  await left.waitUntilHolds({ brightness: 10 });
  await right.waitUntilHolds({ brightness: 20 });

  await left.unplug();
  await loadVivid(t); // takes the node that the left camera had
  const returned = await plug(t);
  assert.equal(returned.port, left.port);
  assert.notEqual(returned.node, left.node);
  await returned.waitUntilHolds({ brightness: 10 });
  await right.assertHolds({ brightness: 20 });
});

test('a profile without match keeps to the camera that it started with', async (t) => {
  const camera = await plug(t, ['-s', 'AAA111']);
  const daemon = await watch(t, [profileFile({ controls: STUDIO })]);
  await camera.waitUntilHolds(STUDIO);
  await camera.unplug();
  await assertLeftAlone(daemon, await plug(t, ['-s', 'BBB222']));
  await (await plug(t, ['-s', 'AAA111'])).waitUntilHolds(STUDIO);
});

test('a grabbed control is tried again when the stream ends', async (t) => {
  const node = await loadVivid(t);
  const viewer = await stream(t, node);
  const controls = { brightness: 50, enable_capture_scaler: 0 };
  const daemon = await watch(t, [profileFile({ match: { driver: 'vivid' }, controls })]);
  await daemon.logged({ message: /enable_capture_scaler.*in use/ });
  await viewer.stop();
  // Reading the control would open the node, and so wake the daemon: wait for its log instead.
  await daemon.logged({ level: 'info', message: /enable_capture_scaler(?!.*in use)/ });
  assert.deepEqual(await getControls(node, Object.keys(controls)), controls);
});

test('--interval finds a change that raises no event', async (t) => {
  const camera = await plug(t, ['-u', '046d:085e']);
  const profile = { match: 'any', controls: { logitech_brio_fov: 65 }, on_drift: 'correct' };
  start(t, ['camprofile', 'watch', '--interval', '1', profileFile(profile)]);
  await camera.followUpsEnded();
  await camera.forget();
  await camera.waitUntilHolds({ field_of_view: 2 });
});

test('a stream start is seen on a multi-planar node', async (t) => {
  const node = await loadVivid(t, ['node_types=0x1', 'multiplanar=2']);
  assert.match(await v4l2ctl(node, '--info'), /Video Capture Multiplanar/);
  const controls = { brightness: 50 };
  const daemon = await watch(t, [profileFile({ match: { driver: 'vivid' }, controls })]);
  await setControls(node, { brightness: 10 });
  await daemon.logged({ reason: 'drift' });
  await stream(t, node);
  await daemon.logged({ reason: 'stream' });
  assert.deepEqual(await getControls(node, ['brightness']), controls);
});

test('a name that is misspelt at the start costs only that control', async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [profileFile(webcamProfile({ ...STUDIO, contrsat: 20 }))]);
  await camera.waitUntilHolds({ ...STUDIO, contrast: 128 });
  await daemon.logged({ level: 'error', message: /contrsat/ });
});
