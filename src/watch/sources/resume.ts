import { uptime } from 'node:os';
import { readCounter } from '../../linux/sysfs.js';

const LOOK_MS = 2000;
/** Well above the two clocks' jitter, and below the shortest hibernation. */
const SLEPT_SECONDS = 3;

/** The boot clock runs during a sleep, and the monotonic one does not. */
const secondsAsleep = (): number => uptime() - performance.now() / 1000;
const suspends = (): number | undefined => readCounter('/sys/power/suspend_stats/success');

/**
 * Calls back after each suspend or hibernation. The kernel sends no event for it, and logind, which
 * does, is not on every machine that has a camera.
 */
export function watchForResume(onResume: () => void): void {
  let last = { asleep: secondsAsleep(), suspends: suspends() };
  setInterval(() => {
    const now = { asleep: secondsAsleep(), suspends: suspends() };
    if (now.suspends !== last.suspends || now.asleep - last.asleep > SLEPT_SECONDS) onResume();
    last = now;
  }, LOOK_MS);
}
