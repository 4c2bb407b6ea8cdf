import type { Camera } from '../../camera/camera.js';
import type { Clock } from './clock.js';

const COUNT_MS = 1000;

/**
 * Calls back with the transfers a second, for as long as a USB camera makes some. inotify sees the opens
 * of one inode, and a container has a node of its own; this sees any program. Returns how to stop.
 */
export function watchTraffic(
  camera: Camera,
  clock: Clock,
  onTraffic: (rate: number) => void,
): () => void {
  let [transfers, since] = [camera.usbActivity?.()?.transfers, clock.now()];
  let cancel = transfers === undefined ? undefined : clock.after(COUNT_MS, count);
  function count(): void {
    const [activity, now] = [camera.usbActivity?.(), clock.now()];
    if (!activity) return;
    const rate = (((activity.transfers - (transfers ?? 0)) >>> 0) * 1000) / (now - since);
    [transfers, since] = [activity.transfers, now];
    cancel = clock.after(COUNT_MS, count);
    // Falling asleep takes a transfer too.
    if (rate > 0 && !activity.isAsleep) onTraffic(rate);
  }
  return () => cancel?.();
}
