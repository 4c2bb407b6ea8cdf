// Losses that no event tells of, under the unprivileged service, which cannot see other processes.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import {
  assertNoWrites,
  containerNode,
  FOLLOW_UPS_SECONDS,
  installService,
  MODES,
  OBSERVATION_MS,
  openApp,
  rehearseSuspend,
  setControls,
  sleep,
  STREAM_FOLLOW_UPS_MS,
  STUDIO,
  shareDaemon,
  waitFor,
} from './support/index.js';

/** The promise is about 2 s. The rest is for an emulated CPU that several cameras share. */
const RESTORE_SECONDS = 3;

const NO_EXPOSURE = { brightness: 140, contrast: 20 };

/** Waits until values that were lost at the time `since` are back. */
async function secondsToRestore(camera, values, since) {
  await camera.waitUntilHolds(values);
  return camera.timeOfAllWrites(values, since) - since;
}

async function assertRestored(camera, values, since) {
  const seconds = await secondsToRestore(camera, values, since);
  assert.ok(seconds <= RESTORE_SECONDS, `restored after ${seconds} s`);
  return seconds;
}

async function assertRestoredAfterForgetting(t, camera, values = STUDIO) {
  const seconds = await assertRestored(camera, values, await camera.forgot());
  t.diagnostic(`restored after ${seconds.toFixed(2)} s`);
}

async function changeInContainerStream(t, camera) {
  const app = await openApp(t, await containerNode(t, camera.node), 'start');
  await sleep(STREAM_FOLLOW_UPS_MS);
  camera.clearLog();
  await app.set('brightness', 10);
}

const forgetsInStream = (ms, controls) => ({
  usbcam: [`--forget-in-stream=${ms}`],
  profile: { controls },
  async run(t, { camera }) {
    await openApp(t, camera.node, 'start');
    await assertRestoredAfterForgetting(t, camera, controls);
  },
});

const STREAM_CASES = {
  'each of 20 restarts on one handle is caught': {
    usbcam: ['-r'],
    async run(t, { camera }) {
      const app = await openApp(t, camera.node, 'start');
      await sleep(STREAM_FOLLOW_UPS_MS);
      const times = [];
      while (times.length < 20) {
        camera.clearLog();
        await app.restart();
        times.push(await secondsToRestore(camera, STUDIO, await camera.forgot()));
      }
      // A restart can fall between a write and its read-back, and then takes a second round.
      const [median, most] = [10, 19].map((rank) => times.toSorted((a, b) => a - b)[rank]);
      t.diagnostic(`restored after ${median.toFixed(2)} s, and at most ${most.toFixed(2)} s`);
      assert.ok(median <= 2 && most <= 2 * RESTORE_SECONDS, `restored after ${times} s`);
    },
  },

  'a stream starts in a container': {
    usbcam: ['-r'],
    async run(t, { camera }) {
      await openApp(t, await containerNode(t, camera.node), 'start');
      await assertRestoredAfterForgetting(t, camera);
    },
  },

  'a change in a container is put back with on_drift: correct': {
    profile: { on_drift: 'correct' },
    async run(t, { camera }) {
      await changeInContainerStream(t, camera);
      await assertRestored(camera, { brightness: STUDIO.brightness }, camera.writes()[0].time);
    },
  },

  'a change in a container is logged, and stays, by default': {
    async run(t, { camera, daemon }) {
      await changeInContainerStream(t, camera);
      await daemon.logged({ camera: camera.node, reason: 'drift', message: /brightness/ });
      await assertNoWrites(camera);
      await camera.assertHolds({ brightness: 10 });
    },
  },

  'a program that had the camera open before the service started begins to stream': {
    usbcam: ['-r'],
    prepare: (t, camera) => openApp(t, camera.node),
    async run(t, { camera, prepared: app }) {
      await app.start();
      await assertRestoredAfterForgetting(t, camera);
      await app.close();
    },
  },

  'firmware that rounds the exposure in a stream causes no loop, and hides no restart': {
    usbcam: ['-r', '--round-in-stream=exposure_time_absolute:64'],
    profile: { on_drift: 'correct' },
    async run(t, { camera }) {
      const app = await openApp(t, camera.node, 'start');
      await sleep(STREAM_FOLLOW_UPS_MS);
      await assertNoWrites(camera);
      await app.restart();
      await camera.waitUntilHolds({ ...STUDIO, exposure_time_absolute: 256 });
    },
  },

  'the firmware forgets 0.25 s into a stream': forgetsInStream(250, STUDIO),
  'the firmware forgets 2.5 s into a stream': forgetsInStream(2500, STUDIO),
  'the same, where no control can tell': forgetsInStream(2500, NO_EXPOSURE),

  'on_stream_start: nudge reaches a sensor that the firmware does not write again': {
    usbcam: ['--sensor-forgets'],
    profile: { on_stream_start: 'nudge' },
    async run(t, { camera }) {
      await openApp(t, camera.node, 'start');
      await camera.waitUntilHolds(STUDIO);
      const nudges = camera.writes().filter(({ control, value }) => value !== STUDIO[control]);
      const steps = nudges.map(({ control, value }) => [
        control,
        Math.abs(value - STUDIO[control]),
      ]);
      assert.deepEqual(Object.fromEntries(steps), {
        exposure_time_absolute: 1,
        focus_absolute: 5,
        white_balance_temperature: 1,
        brightness: 1,
      });
    },
  },

  'without it, no other value is sent, and that sensor stays wrong': {
    usbcam: ['--sensor-forgets'],
    async run(t, { camera }) {
      await openApp(t, camera.node, 'start');
      await waitFor('the writes', () => camera.timeOfAllWrites(STUDIO));
      await camera.assertHolds({ ...MODES, brightness: 128 });
      assert.ok(camera.writes().every(({ control, value }) => value === STUDIO[control]));
    },
  },
};

/** Another program changes two controls, between a plug's first writes and their follow-ups. */
const changedAfterPlug = (nodeOf) => ({
  isPluggedLater: true,
  async run(t, { plugIn }) {
    const camera = await plugIn();
    await camera.waitUntilHolds(STUDIO);
    const app = await openApp(t, await nodeOf(t, camera.node));
    await app.set('brightness', 10);
    await app.set('exposure_time_absolute', 100);
    await app.close();
    await camera.followUpsEnded();
    await camera.assertHolds({ ...STUDIO, brightness: 10, exposure_time_absolute: 100 });
  },
});

const PLUG_CASES = {
  'the firmware ends its boot 5 s after the plug, and the follow-ups end soon after': {
    isPluggedLater: true,
    async run(t, { plugIn }) {
      const camera = await plugIn('--forget-after-plug=5000');
      await camera.forgot();
      await camera.waitUntilHolds(STUDIO);
      await camera.followUpsEnded();
      await sleep(OBSERVATION_MS);
      const writes = camera.writes();
      assert.ok(writes.at(-1).time - writes[0].time < FOLLOW_UPS_SECONDS);
    },
  },

  "follow-ups leave another program's change": changedAfterPlug((t, node) => node),
  "follow-ups leave a container's change": changedAfterPlug(containerNode),

  'a camera is replaced by a model that lacks one control': {
    isPluggedLater: true,
    async run(t, { daemon, plugIn }) {
      const original = await plugIn();
      await original.waitUntilHolds(STUDIO);
      await original.unplug();
      const camera = await plugIn('-u', '046d:0825', '--lack=focus_absolute');
      const rest = Object.entries(STUDIO).filter(([name]) => name !== 'focus_absolute');
      await camera.waitUntilHolds(Object.fromEntries(rest));
      await daemon.logged({ level: 'error', message: /focus_absolute/ });
      const metric = new RegExp(`^camprofile_failed_controls{device="${camera.node}".*} 1$`, 'm');
      await waitFor('the metrics', () =>
        metric.test(readFileSync('/run/camprofile/camprofile.prom', 'utf8')),
      );
    },
  },

  'a program turns the automatic modes on': {
    profile: { on_drift: 'correct' },
    async run(t, { camera }) {
      const automatic = {
        auto_exposure: 3,
        focus_automatic_continuous: 1,
        white_balance_automatic: 1,
      };
      await setControls(camera.node, automatic);
      await camera.waitUntilHolds(STUDIO);
    },
  },

  'the kernel resets the camera as it wakes': {
    usbcam: ['--forget-at-reset'],
    // The rig's USB controller can fail to wake one camera while it connects another.
    isAlone: true,
    async run(t, { camera }) {
      await camera.fallAsleep();
      await openApp(t, camera.node, 'start');
      await camera.forgot();
      await camera.waitUntilHolds(STUDIO);
    },
  },

  'the camera loses power in suspend': {
    isAlone: true,
    async run(t, { camera }) {
      await camera.forget();
      await rehearseSuspend();
      await camera.waitUntilHolds(STUDIO);
    },
  },
};

test('in a stream', { concurrency: 3 }, (t) => shareDaemon(t, STREAM_CASES, installService));
test('at a plug or a wake', { concurrency: 3 }, (t) => shareDaemon(t, PLUG_CASES, installService));
