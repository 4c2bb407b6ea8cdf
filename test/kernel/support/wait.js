import { setTimeout as sleep } from 'node:timers/promises';

export { sleep };

/** The guest's CPU is emulated, and the host may be busy. run.js's `--patience` sets the variable. */
export const DEADLINE_MS = 1000 * Number(process.env.PATIENCE_SECONDS ?? 60);

/**
 * Waits until `condition` returns something truthy, and returns that. An exception counts as
 * "not yet", so a condition may assert; the last one is reported if time runs out.
 */
export async function waitFor(what, condition, { timeout = DEADLINE_MS, interval = 100 } = {}) {
  const deadline = performance.now() + timeout;
  for (;;) {
    let problem = '';
    try {
      const result = await condition();
      if (result) return result;
    } catch (error) {
      problem = `: ${error.message}`;
    }
    if (performance.now() > deadline) throw new Error(`timed out waiting for ${what}${problem}`);
    await sleep(interval);
  }
}
