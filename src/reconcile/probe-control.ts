import { has } from '../control/control.js';
import { CID } from '../control/standard.js';
import { sameValue } from '../control/value.js';
import type { Outcome } from './outcome.js';

/**
 * uvcvideo answers most reads from its cache, which hides that the firmware has forgotten a value. For
 * these it asks the camera, and in manual mode nothing else moves them.
 */
const PROBES: readonly number[] = [
  CID.EXPOSURE_ABSOLUTE,
  CID.WHITE_BALANCE_TEMPERATURE,
  CID.FOCUS_ABSOLUTE,
];

export function isProbe({ control, actual }: Outcome): boolean {
  return (
    !!control && PROBES.includes(control.id) && !has(control, 'inactive') && actual !== undefined
  );
}

/** The setting whose reading tells whether a UVC camera still has its settings, if there is one. */
export function probeOutcome(outcomes: readonly Outcome[]): Outcome | undefined {
  const telling = outcomes.filter(
    (each) => isProbe(each) && !sameValue(each.desired, each.control?.default),
  );
  return PROBES.flatMap((id) => telling.filter(({ control }) => control?.id === id))[0];
}
