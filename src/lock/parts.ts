/** Which of a camera's controls make up each part. */
import { type Snapshot, valueIn } from '../camera/snapshot.js';
import { type Control, isMenu } from '../control/control.js';
import { highest, rangeOf } from '../control/range.js';
import { isWritable, manualValue } from '../control/roles.js';
import { CID, standardId } from '../control/standard.js';
import { unitOf } from '../control/units.js';
import type { Change } from '../control/value.js';
import { type Knob, KNOBS, type Part, type Range, type Setup } from './search/protocol.js';

const SWITCH_IDS: Record<Part, readonly number[]> = {
  'white-balance': [CID.AUTO_WHITE_BALANCE, CID.AUTO_N_PRESET_WHITE_BALANCE],
  exposure: [CID.EXPOSURE_AUTO, CID.AUTOGAIN],
  focus: [CID.FOCUS_AUTO],
};

/** The first that the camera has. */
const KNOB_IDS: Record<Knob, readonly (number | undefined)[]> = {
  temperature: [CID.WHITE_BALANCE_TEMPERATURE],
  red: [CID.RED_BALANCE],
  blue: [CID.BLUE_BALANCE],
  exposure: [CID.EXPOSURE_ABSOLUTE, CID.EXPOSURE],
  gain: [CID.GAIN, standardId('analogue_gain')],
  longFrames: [standardId('exposure_dynamic_framerate')],
  focus: [CID.FOCUS_ABSOLUTE],
};

/** By the value of power_line_frequency. */
const MAINS_HZ = [undefined, 50, 60];
const EXPOSURE_MODES = { auto: 0n, aperturePriority: 3n };

/** One part that a camera has. */
export interface PartControls {
  readonly part: Part;
  /** Its switches, each way. */
  readonly automatic: readonly Change[];
  readonly manual: readonly Change[];
  readonly knobs: ReadonlyMap<Knob, Control>;
}

function searchRange(control: Control): Range | undefined {
  const range = isWritable(control) && !isMenu(control) ? rangeOf(control) : undefined;
  if (!range || highest(range) === range.min) return undefined;
  return { min: Number(range.min), max: Number(highest(range)), step: Number(range.step) };
}

const offers = ({ menu }: Control, value: bigint): boolean =>
  !menu || menu.some(({ index }) => BigInt(index) === value);

/** Of the two automatic exposure modes, the one in use, or else the one that leaves the iris alone. */
function automaticValue(mode: Control, now: Snapshot): bigint | undefined {
  if (mode.id === CID.EXPOSURE_AUTO) {
    const modes = [EXPOSURE_MODES.aperturePriority, EXPOSURE_MODES.auto];
    const present = modes.find((value) => value === valueIn(now, mode.id));
    return present ?? modes.find((value) => offers(mode, value));
  }
  const item = mode.menu?.find(({ label }) => /^auto/i.test(label));
  return item ? BigInt(item.index) : 1n;
}

/** A part's controls, or what the camera lacks. */
export function controlsOf(part: Part, now: Snapshot): PartControls | string {
  const [automatic, manual]: [Change[], Change[]] = [[], []];
  for (const control of SWITCH_IDS[part].flatMap((id) => now.controls.get(id) ?? [])) {
    const [on, off] = [automaticValue(control, now), manualValue(control)];
    if (on === undefined || !isWritable(control)) continue;
    if (off === undefined || !offers(control, off)) return 'has no manual mode for it';
    automatic.push({ control, value: on });
    manual.push({ control, value: off });
  }
  if (automatic.length === 0) return 'has no automatic mode for it';

  const knobs = new Map<Knob, Control>();
  for (const knob of KNOBS[part]) {
    const controls = KNOB_IDS[knob].flatMap((id) => now.controls.get(id ?? NaN) ?? []);
    const control = controls.find(searchRange);
    if (control) knobs.set(knob, control);
  }
  // Gain alone will do only if no exposure is left wherever its automatic mode stopped.
  const hasAutoExposure = manual.some(({ control }) => control.id === CID.EXPOSURE_AUTO);
  const isComplete = {
    'white-balance': knobs.has('temperature') || (knobs.has('red') && knobs.has('blue')),
    exposure: knobs.has('exposure') || (knobs.has('gain') && !hasAutoExposure),
    focus: knobs.has('focus'),
  }[part];
  return isComplete ? { part, automatic, manual, knobs } : 'has no manual control for it';
}

export function setupOf(parts: readonly PartControls[], now: Snapshot, fps: number): Setup {
  const knobs = new Map(parts.flatMap(({ knobs: each }) => [...each]));
  const exposure = knobs.get('exposure');
  const perSecond = exposure && unitOf(exposure)?.perBase;
  const mains = MAINS_HZ[Number(valueIn(now, standardId('power_line_frequency') ?? NaN))];
  return {
    parts: parts.map(({ part }) => part),
    ranges: Object.fromEntries([...knobs].map(([knob, control]) => [knob, searchRange(control)])),
    frameInterval: perSecond && perSecond / fps,
    flickerPeriod: perSecond && mains && perSecond / (2 * mains),
  };
}
