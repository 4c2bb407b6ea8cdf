import { readFileSync } from 'node:fs';
import { uptime } from 'node:os';
import { attempt } from '../../support/system-error.js';

const LOOK_MS = 2000;
/** Well above the two clocks' jitter, and below the shortest hibernation. */
const SLEPT_SECONDS = 3;

/** The boot clock runs during a sleep, and the monotonic one does not. */
const secondsAsleep = (): number => uptime() - performance.now() / 1000;
const suspends = (): string | undefined =>
  attempt(() => readFileSync('/sys/power/suspend_stats/success', 'latin1'));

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
