import { has } from '../control/control.js';
import { switchesOver } from '../control/roles.js';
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

/** Those of the outcomes that are such a control, in manual mode. */
export function probesIn(outcomes: readonly Outcome[]): Outcome[] {
  const hasDrifted = ({ id }: { id: number }): boolean =>
    outcomes.some(
      ({ control, status }) => control?.id === id && (status === 'drift' || status === 'adjusted'),
    );
  return PROBES.flatMap((id) =>
    outcomes.filter(
      ({ control, actual }) =>
        control?.id === id &&
        !has(control, 'inactive') &&
        actual !== undefined &&
        !switchesOver(id).some(hasDrifted),
    ),
  );
}

/** The setting whose reading tells whether a UVC camera still has its settings, if there is one. */
export function probeOutcome(outcomes: readonly Outcome[]): Outcome | undefined {
  return probesIn(outcomes).find((each) => !sameValue(each.desired, each.control?.default));
}
