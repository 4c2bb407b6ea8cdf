import type { Diagnostic } from '../support/diagnostic.js';
import { knobChanges } from './camera-controls.js';
import { type LockedPart, noEffectWarning, slowWarning, tintWarning } from './messages.js';
import type { PartControls } from './parts.js';
import type { Locked, Setup } from './search/protocol.js';

/** More green than this, or less, can be seen. */
const MOST_TINT = 0.05;
/** A camera that rounds may report a little more than the frame interval. */
const SLACK = 1.02;

/** The search's result in the camera's controls, with what the user should know of it. */
export function resultOf(
  { values, withoutEffect, difference }: Locked,
  parts: readonly PartControls[],
  { frameInterval = Infinity }: Setup,
  fps: number,
): { locked: LockedPart[]; diagnostics: Diagnostic[] } {
  const { level, red, blue, sharpness } = difference;
  const differences = { exposure: level, 'white-balance': red - blue, focus: sharpness };
  const locked = parts
    .filter(({ part }) => !withoutEffect.includes(part))
    .map((each) => ({
      part: each.part,
      switches: each.manual,
      values: knobChanges(each, values),
      difference: Math.expm1(differences[each.part]),
    }));
  const intervals = (values.exposure ?? 0) / frameInterval;
  const green = values.temperature === undefined ? 0 : Math.expm1(-(red + blue) / 2);
  return {
    locked,
    diagnostics: [
      ...withoutEffect.map(noEffectWarning),
      ...(intervals > SLACK ? [slowWarning(intervals, fps)] : []),
      ...(Math.abs(green) > MOST_TINT ? [tintWarning(green)] : []),
    ],
  };
}
