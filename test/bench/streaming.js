// What `watch` does for another program's stream, and what that costs.
import {
  openApp,
  plug,
  sleep,
  start,
  STREAM_FOLLOW_UPS_MS,
  STUDIO,
  watch,
} from '../kernel/support/index.js';
import { sample, scoped, studio, UNDISTURBED_MS, USBCAM } from './measure.js';

const CPU_WINDOW_MS = 5000;

/** Runs `measure` under a daemon at rest, with a camera that forgets at each stream start. */
function underDaemon(usbcam, measure) {
  return scoped(async (t) => {
    const camera = await plug(t, [...USBCAM, '-r', ...usbcam]);
    const daemon = await watch(t, [studio()]);
    await camera.followUpsEnded();
    return measure(t, camera, daemon);
  });
}

export async function frames(samples) {
  const { ours } = await underDaemon(['--log-frames'], (_, camera) =>
    sample(samples, async (t) => {
      await camera.fallAsleep();
      camera.clearLog();
      start(t, ['camera-app', camera.node], { keepsInputOpen: true }).child.stdin.write('start\n');
      await sleep(UNDISTURBED_MS);
      const began = await camera.forgot();
      await camera.waitUntilHolds(STUDIO);
      const end = camera.timeOfAllWrites(STUDIO, began);
      return { ours: camera.timesOf('FRAME').filter((time) => time <= end).length };
    }),
  );
  const measure = 'Frames with wrong settings at a stream start, at 30 fps';
  return [{ measure, unit: 'frames', ours, target: { atMost: 1 } }];
}

export async function cpu(samples) {
  const { ours } = await underDaemon([], async (t, camera, daemon) => {
    await openApp(t, camera.node, 'start');
    await sleep(STREAM_FOLLOW_UPS_MS);
    await camera.assertHolds(STUDIO);
    return sample(samples, async () => {
      const [ticks, began] = [daemon.cpuTicks(), performance.now()];
      await sleep(CPU_WINDOW_MS);
      return { ours: (1000 * (daemon.cpuTicks() - ticks)) / (performance.now() - began) };
    });
  });
  const measure = 'CPU while another program streams, of one emulated core';
  return [{ measure, unit: '%', ours, target: { atMost: 1 } }];
}
