import { type Snapshot, valueIn } from '../camera/snapshot.js';
import { type Control, has, isMenu } from '../control/control.js';
import { holdersOf, mayAffect } from '../control/roles.js';
import { orList } from '../control/spelling.js';
import type { Value } from '../control/value.js';

/** `set auto_exposure: manual`, if a switch that we know is on automatic over this control. */
export function releaseHint(
  control: Control,
  snapshot: Snapshot,
  valueOf = (id: number): Value | undefined => valueIn(snapshot, id),
): string | undefined {
  const holders = holdersOf(control.id, valueOf).flatMap(
    ({ id }) => snapshot.controls.get(id) ?? [],
  );
  const settings = holders.map((holder) => `${holder.name}: ${isMenu(holder) ? 'manual' : 'off'}`);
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
export function inactiveMessage(
  control: Control,
  snapshot: Snapshot,
  valueOf?: (id: number) => Value | undefined,
): string {
  const hint = releaseHint(control, snapshot, valueOf);
  if (hint) return `the camera sets it automatically; ${hint} to use it`;
  const suspects = updatersIn(snapshot)
    .filter((mode) => mayAffect(mode, control))
    .map(({ name }) => name);
  return `it does not apply in the camera's present mode${suspects.length > 0 ? `; see ${orList(suspects, 3)}` : ''}`;
}
