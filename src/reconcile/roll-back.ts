import { CameraError } from '../camera/camera-error.js';
import type { Session } from '../camera/camera.js';
import { type Snapshot, valueIn } from '../camera/snapshot.js';
import { type Control, has } from '../control/control.js';
import { isVerifiable } from '../control/roles.js';
import { type Change, sameValue } from '../control/value.js';
import { type Execution, requery } from './execute.js';
import { readTargets } from './inspect.js';
import type { Target } from './resolve.js';
import { writeBatch } from './write-batch.js';

export interface Rollback {
  readonly snapshot: Snapshot;
  /** Controls that are not known to be as they were. */
  readonly stuck: readonly Control[];
}

/** The changes that would take these controls from `now` back to `before`. */
function revert(controls: readonly Control[], before: Snapshot, now: Snapshot): Change[] {
  return controls.flatMap((control) => {
    const value = valueIn(before, control.id);
    const isBack = isVerifiable(control) && sameValue(value, valueIn(now, control.id));
    return value === undefined || isBack ? [] : [{ control, value }];
  });
}

/** Puts the targets back as they were `before` an execution. */
export async function rollBack(
  session: Session,
  targets: readonly Target[],
  before: Snapshot,
  execution: Execution,
): Promise<Rollback> {
  const sent = execution.batches.map((batch) => batch.map(({ control }) => control));
  const sentIds = new Set(sent.flat().map(({ id }) => id));
  let now = execution.snapshot;
  const look = async (): Promise<void> => {
    now = await requery(
      session,
      now,
      targets.map(({ id }) => id),
    );
    now = { ...now, readings: await readTargets(session, targets, now.controls) };
  };
  /** The value of an inactive control is the camera's business. */
  const active = (): Control[] =>
    targets
      .flatMap(({ id }) => now.controls.get(id) ?? [])
      .filter((control) => !has(control, 'inactive'));
  const moved = (): Change[] =>
    revert(
      active().filter((control) => isVerifiable(control) && !has(control, 'read-only')),
      before,
      now,
    );
  const refused = new Set<number>();
  const putBack = async (changes: readonly Change[]): Promise<void> => {
    if (changes.length === 0) return;
    for (const id of (await writeBatch(session, changes)).keys()) refused.add(id);
    await look();
  };

  try {
    await look();
    // In reverse, so that manual values go back while their modes still let them.
    for (const controls of [...sent].reverse()) await putBack(revert(controls, before, now));
    // A mode may have dragged another control along, as less blanking shortens the exposure.
    await putBack(moved());
  } catch (caught) {
    if (!(caught instanceof CameraError)) throw caught;
    return { snapshot: { ...now, readings: new Map() }, stuck: sent.flat() };
  }
  const unknowable = active().filter(
    (control) =>
      sentIds.has(control.id) &&
      (valueIn(before, control.id) === undefined ||
        (!isVerifiable(control) && refused.has(control.id))),
  );
  return { snapshot: now, stuck: [...moved().map(({ control }) => control), ...unknowable] };
}
