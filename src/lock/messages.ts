/** What `lock` says, in a terminal and on the tuning page. */
import { valueWithUnit } from '../control/describe.js';
import type { Change } from '../control/value.js';
import { type Diagnostic, error, note, warning } from '../support/diagnostic.js';
import { type Failure, type Part, PARTS, type Request } from './search/protocol.js';

export type Stage = Request['stage'];

export const STAGE_TEXTS: Record<Stage, string> = {
  settle: 'Waiting for the automatic modes',
  'white-balance': 'Matching the white balance',
  exposure: 'Matching the exposure',
  focus: 'Finding the focus',
  verify: 'Checking the picture',
};

export const nameOf = (part: Part): string => part.replace('-', ' ');

/** One part that is locked. */
export interface LockedPart {
  readonly part: Part;
  readonly switches: readonly Change[];
  readonly values: readonly Change[];
  /** Against the automatic picture: 0.02 is 2% more level, red against blue, or sharpness. */
  readonly difference: number;
}

function differenceText(part: Part, difference: number): string {
  const [less, more] = {
    exposure: ['darker', 'brighter'],
    'white-balance': ['bluer', 'redder'],
    focus: ['less sharp', 'sharper'],
  }[part];
  const percent = Math.abs(100 * difference);
  if (percent < 0.05) return 'the same as automatic';
  const amount = percent.toFixed(percent < 10 ? 1 : 0);
  return `${amount}% ${difference < 0 ? less : more} than automatic`;
}

/** A row for each value: the control, the value, and on a part's first row, how close it came. */
export function resultRows(locked: readonly LockedPart[]): [string, string, string][] {
  return locked.flatMap(({ part, values, difference }) =>
    values.map(({ control, value }, row): [string, string, string] => [
      control.name,
      valueWithUnit(control, value),
      row === 0 ? differenceText(part, difference) : '',
    ]),
  );
}

export function failureError(failure: Failure): Diagnostic {
  if (failure.kind !== 'unmatched') {
    const messages = {
      dark: 'the picture is black: the lens is covered, or there is too little light; uncover it or add light',
      white: 'the picture is all white; point the camera away from the light',
      changing: 'the scene keeps changing; keep the light and the camera still',
    };
    return error('camera', `${messages[failure.kind]}, and try again`);
  }
  const { part } = failure;
  const others = PARTS.filter((other) => other !== part).join();
  const remedy =
    part === 'exposure' && failure.error < 0
      ? 'add light, give the profile a lower frame rate'
      : 'change the light';
  return error(
    'camera',
    `no manual ${nameOf(part)} gives the automatic picture: the nearest is ${differenceText(part, Math.expm1(failure.error))}; ${remedy}, or lock the rest with "--only ${others}"`,
  );
}

export function lackNote(part: Part, lack: string): Diagnostic {
  return note('skipped', `${nameOf(part)} is not locked: the camera ${lack}`);
}

export function noEffectWarning(part: Part): Diagnostic {
  const cause =
    part === 'focus'
      ? 'there is nothing to focus on; put something with detail where the subject will be, and run "camprofile lock --only focus"'
      : 'its manual control does not change the picture';
  return warning('skipped', `${nameOf(part)} is not locked, and is left as it was: ${cause}`);
}

/** `exposure` is in frame intervals. */
export function slowWarning(exposure: number, fps: number): Diagnostic {
  const rate = (value: number): number => Number(value.toFixed(1));
  return warning(
    'adjusted',
    `there is too little light for ${rate(fps)} fps: the longer exposure lowers the frame rate to about ${rate(fps / exposure)} fps, and blurs motion; add light and lock again to keep the frame rate`,
  );
}

export function tintWarning(green: number): Diagnostic {
  const tint = `${Math.abs(100 * green).toFixed(0)}% ${green > 0 ? 'more' : 'less'} green`;
  return warning(
    'adjusted',
    `the picture has ${tint} than the automatic one, which a colour temperature cannot correct; other lamps may help`,
  );
}
