import { type Control, type Flag, has, isMenu, isReadable } from './control.js';
import { assumedControl, CID, classOf } from './standard.js';
import type { Value } from './value.js';

/** A switch that takes other controls over, unless it is at manualValue(). */
export interface AutoSwitch {
  readonly id: number;
  /** By the standard. */
  readonly manual: bigint;
  readonly holds: readonly number[];
}

const BALANCES = [CID.WHITE_BALANCE_TEMPERATURE, CID.RED_BALANCE, CID.BLUE_BALANCE];
const EXPOSURES: readonly number[] = [CID.EXPOSURE_ABSOLUTE, CID.EXPOSURE];
const BLANKINGS: readonly number[] = [CID.VBLANK, CID.HBLANK];

/** They modify the layout, but not the length of a frame. */
const TURNS: readonly number[] = [CID.HFLIP, CID.VFLIP, CID.ROTATE];

/** Drivers' own ids in the user class begin here. */
const USER_PRIVATE = CID.BRIGHTNESS + 0x700;

export const AUTO_SWITCHES: readonly AutoSwitch[] = [
  { id: CID.EXPOSURE_AUTO, manual: 1n, holds: EXPOSURES },
  { id: CID.AUTO_WHITE_BALANCE, manual: 0n, holds: BALANCES },
  { id: CID.AUTO_N_PRESET_WHITE_BALANCE, manual: 0n, holds: BALANCES },
  { id: CID.FOCUS_AUTO, manual: 0n, holds: [CID.FOCUS_ABSOLUTE] },
  { id: CID.HUE_AUTO, manual: 0n, holds: [CID.HUE] },
  // gspca's automatic gain drives the exposure too.
  { id: CID.AUTOGAIN, manual: 0n, holds: [CID.GAIN, CID.EXPOSURE] },
  { id: CID.AUTOBRIGHTNESS, manual: 0n, holds: [CID.BRIGHTNESS] },
  { id: CID.CHROMA_AGC, manual: 0n, holds: [CID.CHROMA_GAIN] },
  { id: CID.ISO_SENSITIVITY_AUTO, manual: 0n, holds: [CID.ISO_SENSITIVITY] },
];

const MOTIONS: readonly number[] = [
  CID.PAN_RELATIVE,
  CID.TILT_RELATIVE,
  CID.PAN_RESET,
  CID.TILT_RESET,
  CID.FOCUS_RELATIVE,
  CID.ZOOM_RELATIVE,
  CID.ZOOM_CONTINUOUS,
  CID.IRIS_RELATIVE,
  CID.PAN_SPEED,
  CID.TILT_SPEED,
];

/** The same motions under a vendor's id, as uvcdynctrl maps them. */
const MOTION_NAME = /(^|_)(pan|tilt|pantilt|zoom|focus|iris)_(relative|reset|speed)$/;

const MOTORS: readonly number[] = [
  CID.PAN_ABSOLUTE,
  CID.TILT_ABSOLUTE,
  CID.ZOOM_ABSOLUTE,
  CID.FOCUS_ABSOLUTE,
  CID.IRIS_ABSOLUTE,
];

/** Halves of one UVC control: writing one alone re-sends a stale copy of the other. */
const PAIRS: readonly (readonly number[])[] = [
  [CID.PAN_ABSOLUTE, CID.TILT_ABSOLUTE],
  [CID.PAN_SPEED, CID.TILT_SPEED],
  [CID.RED_BALANCE, CID.BLUE_BALANCE],
];

/** Buttons, relative moves and speeds do something; they are not state. */
export function isAction({ id, name, type }: Control): boolean {
  return type === 'button' || MOTIONS.includes(id) || MOTION_NAME.test(name);
}

/** What UVC lets a camera change by itself, and hardly any other driver flags as uvcvideo may. */
const UVC_AUTO_UPDATED = [CID.EXPOSURE_ABSOLUTE, CID.WHITE_BALANCE_TEMPERATURE, ...MOTORS];

/**
 * A control as this driver means its flags. uvcvideo may call all that an automatic mode can move
 * volatile and execute-on-write, though it stays as it was written. A listing need not name its driver.
 */
export function asMeantBy(driver: string | undefined, control: Control): Control {
  const isUvc =
    driver === undefined ? UVC_AUTO_UPDATED.includes(control.id) : driver === 'uvcvideo';
  return isUvc && has(control, 'volatile') && has(control, 'execute-on-write')
    ? { ...control, keepsWrites: true }
    : control;
}

/** The camera sets it whatever its modes say, and ignores writes. */
export function ignoresWrites(control: Control): boolean {
  return has(control, 'volatile') && !has(control, 'execute-on-write') && !has(control, 'inactive');
}

/** Whether a write can have an effect, now or once a mode lets go of it. */
export function isWritable(control: Control): boolean {
  const isBarred = has(control, 'disabled') || control.forbidden !== undefined;
  return !isBarred && !has(control, 'read-only') && !ignoresWrites(control);
}

/** Whether reading it says what was written. */
export function isVerifiable(control: Control): boolean {
  const isSteady = !has(control, 'volatile') || control.keepsWrites === true;
  return isReadable(control) && isSteady && !isAction(control);
}

/** Whether it is state that a profile can hold, now or once a mode lets go of it. */
export function isSetting(control: Control): boolean {
  const released = has(control, 'inactive')
    ? { ...control, flags: releasedFlags(control) }
    : control;
  return isWritable(control) && isVerifiable(released);
}

/** Why it is no setting, if it is none. */
export function whyNoSetting(control: Control): string | undefined {
  if (isSetting(control)) return undefined;
  if (control.forbidden !== undefined) return control.forbidden;
  if (has(control, 'disabled')) return 'the driver has disabled it';
  if (has(control, 'read-only')) return 'it is read-only';
  if (isAction(control)) return 'it is an action, not a setting';
  return isReadable(control) ? 'the camera changes it by itself' : 'it cannot be read';
}

/** Whether values that are near mean nearly the same, as they do not for a switch, a menu or a bitmask. */
export function isScale(control: Control): boolean {
  const { type, limits } = control;
  const isSwitch = type === 'bool' || (type === 'int' && limits?.min === 0n && limits.max === 1n);
  return !isSwitch && !isMenu(control) && type !== 'bitmask';
}

/** Its value may take a while to arrive where it was sent. */
export function isMotor({ id }: Control): boolean {
  return MOTORS.includes(id);
}

/** Equal for controls that must be written together. */
export function pairKey({ id }: Control): number {
  return PAIRS.find((pair) => pair.includes(id))?.[0] ?? id;
}

export function isAutoSwitch({ id }: Control): boolean {
  return AUTO_SWITCHES.some((each) => each.id === id);
}

/** A control that can change the flags or ranges of others, and so is written before them. */
export function isMode(control: Control): boolean {
  const isFlagged = has(control, 'update') || has(control, 'modify-layout');
  return isFlagged || isAutoSwitch(control) || BLANKINGS.includes(control.id);
}

/** The switches that the standard lets take this control over. */
export function switchesOver(id: number): AutoSwitch[] {
  return AUTO_SWITCHES.filter(({ holds }) => holds.includes(id));
}

/**
 * The value at which a switch lets go; undefined for any other control, or if nobody can tell. A
 * driver may make a menu of the standard's on and off, as pwc does of the white balance.
 */
export function manualValue(mode: Control): bigint | undefined {
  const standard = AUTO_SWITCHES.find(({ id }) => id === mode.id)?.manual;
  if (standard === undefined || !isMenu(mode) || isMenu(assumedControl(mode.id))) return standard;
  const [item] = [/\bmanual\b/i, /^(off|disabled?)$/i].flatMap(
    (pattern) => mode.menu?.find(({ label }) => pattern.test(label)) ?? [],
  );
  if (item) return BigInt(item.index);
  return mode.limits?.max === 1n ? standard : undefined;
}

/** The switches that are on automatic over this control, given each one's value and description. */
export function holdersOf(
  id: number,
  valueOf: (id: number) => Value | undefined,
  controlOf: (id: number) => Control | undefined,
): AutoSwitch[] {
  const present = switchesOver(id).filter((each) => valueOf(each.id) !== undefined);
  // Where exposure has a switch of its own, automatic gain leaves it alone.
  const relevant = id === CID.EXPOSURE ? present.slice(0, 1) : present;
  return relevant.filter((each) => {
    const manual = manualValue(controlOf(each.id) ?? assumedControl(each.id));
    return manual !== undefined && valueOf(each.id) !== manual;
  });
}

/** Whether a driver's own mode, of which we know only its flags, may affect this control. */
export function mayAffect(mode: Control, control: Control): boolean {
  const isOwnMode = has(mode, 'update') && !isAutoSwitch(mode);
  return isOwnMode && mode.id !== control.id && classOf(mode.id) === classOf(control.id);
}

/**
 * Whether writing `mode` may move the range of `control`. Kept narrow, because a value whose range
 * may move cannot be refused before the first write.
 */
export function mayMoveRange(mode: Control, control: Control): boolean {
  if (mode.id === control.id || isAutoSwitch(mode) || isAutoSwitch(control)) return false;
  const reshapesFrame = has(mode, 'modify-layout') && !TURNS.includes(mode.id);
  if (BLANKINGS.includes(control.id)) return reshapesFrame || mayAffect(mode, control);
  if (EXPOSURES.includes(control.id) && (reshapesFrame || BLANKINGS.includes(mode.id))) return true;
  const isPictureControl =
    classOf(control.id) === classOf(CID.BRIGHTNESS) && control.id < USER_PRIVATE;
  return mayAffect(mode, control) && (!isPictureControl || control.id === CID.EXPOSURE);
}

/** Whether its range or its dimensions may depend on the picture format. */
export function mayFollowFormat({ id, dims }: Control): boolean {
  return dims.length > 1 || id === CID.EXPOSURE || BLANKINGS.includes(id);
}

/** Its flags once its switch is at manual: what the camera drove by itself then stands still. */
export function releasedFlags(control: Control): Flag[] {
  const staysVolatile = has(control, 'execute-on-write');
  return control.flags.filter(
    (flag) => flag !== 'inactive' && (flag !== 'volatile' || staysVolatile),
  );
}
