import { fail } from '../support/diagnostic.js';
import type { Source } from '../support/source.js';

/** Bounds on the work that a file can cause, beside those of profiles. docs/import.md states them. */
export const IMPORT_LIMITS = {
  settings: 20_000,
  cameras: 256,
  scenes: 64,
  /** Commands followed through a script, with its loops and calls. */
  steps: 500_000,
  wordLength: 64 * 1024,
} as const;

export function checkCount(
  count: number,
  source: Source,
  what: 'settings' | 'cameras' | 'scenes' = 'settings',
): void {
  if (count <= IMPORT_LIMITS[what]) return;
  const message = `this file holds more than the limit of ${IMPORT_LIMITS[what]} ${what}; split it`;
  fail('limit', message, source.at(0));
}
