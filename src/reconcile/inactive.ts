import { type Snapshot, valueIn } from '../camera/snapshot.js';
import { type Control, has, isMenu } from '../control/control.js';
import { scalar } from '../control/literal.js';
import { parseValue } from '../control/parse-value.js';
import { holdersOf, manualValue, mayAffect } from '../control/roles.js';
import { orList } from '../control/spelling.js';
import type { Value } from '../control/value.js';
import type { Setting } from '../profile/profile.js';

export interface Advice {
  /** The switches' values, where they are not the snapshot's. */
  readonly modeValue?: (id: number) => Value | undefined;
  /** The setting that is advised on. One from the command line gets its advice in that form. */
  readonly setting?: Setting;
}

function manualText(mode: Control): string {
  if (!isMenu(mode)) return 'off';
  const manual = manualValue(mode);
  return parseValue(mode, scalar('manual')) === manual ? 'manual' : String(manual);
}

/** `set auto_exposure: manual`, if a switch that we know is on automatic over this control. */
export function releaseHint(
  control: Control,
  snapshot: Snapshot,
  { modeValue = (id) => valueIn(snapshot, id), setting }: Advice = {},
): string | undefined {
  const controlOf = (id: number): Control | undefined => snapshot.controls.get(id);
  const holders = holdersOf(control.id, modeValue, controlOf).flatMap(
    ({ id }) => controlOf(id) ?? [],
  );
  const sign = setting && !setting.nameAt ? '=' : ': ';
  const settings = holders.map((holder) => `${holder.name}${sign}${manualText(holder)}`);
  return settings.length > 0 ? `set ${settings.join(' and ')}` : undefined;
}

const updaters = new WeakMap<Snapshot['controls'], Control[]>();

/** The first UPDATE controls, found once: a camera may have as many inactive controls as it has any. */
function updatersIn({ controls }: Snapshot): Control[] {
  const found =
    updaters.get(controls) ??
    [...controls.values()].filter((control) => has(control, 'update')).slice(0, 100);
  updaters.set(controls, found);
  return found;
}

/** Why a control is inactive, naming the mode to change. */
export function inactiveMessage(control: Control, snapshot: Snapshot, advice?: Advice): string {
  const hint = releaseHint(control, snapshot, advice);
  if (hint) return `the camera sets it automatically; ${hint} to use it`;
  const suspects = updatersIn(snapshot)
    .filter((mode) => mayAffect(mode, control))
    .map(({ name }) => name);
  return `it does not apply in the camera's present mode${suspects.length > 0 ? `; see ${orList(suspects, 3)}` : ''}`;
}
