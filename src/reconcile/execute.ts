import { CameraError } from '../camera/camera-error.js';
import type { Session } from '../camera/camera.js';
import { type Snapshot, valueIn } from '../camera/snapshot.js';
import { has } from '../control/control.js';
import { isMode, isMotor, mayMoveRange } from '../control/roles.js';
import { sameValue } from '../control/value.js';
import { sleep } from '../support/sleep.js';
import { tryQuery } from './find-controls.js';
import { readTargets } from './inspect.js';
import type { ReconcileOptions } from './outcome.js';
import { nextBatch, plan, type Step, type WriteStep } from './plan.js';
import type { Target } from './resolve.js';
import { writeBatch } from './write-batch.js';

/** Each round writes a control not yet written; this bounds a chain of modes that wake one another. */
const MAX_ROUNDS = 16;

/** A motor is given this many looks, this far apart, to arrive. */
const MOTOR_LOOKS = 20;
const MOTOR_PAUSE_MS = 100;

/** What a pass of writes did. */
export interface Execution {
  /** The plan as it stood at the end. */
  readonly steps: readonly Step[];
  readonly snapshot: Snapshot;
  /** What was sent, in order. */
  readonly batches: readonly (readonly WriteStep[])[];
  readonly faults: ReadonlyMap<number, CameraError>;
  /** The camera went away or hung, and nothing more could be learnt. */
  readonly lost: CameraError | undefined;
}

/**
 * Queries the controls again, since a write may have changed their flags and ranges. One that the
 * camera fails to describe stays as it was, and is told to `onFault` unless it was never described.
 */
export async function requery(
  session: Session,
  snapshot: Snapshot,
  ids: readonly number[],
  onFault?: (id: number, fault: CameraError) => void,
): Promise<Snapshot> {
  const controls = new Map(snapshot.controls);
  for (const id of ids) {
    const control = await tryQuery(session, id);
    const known = controls.get(id);
    if (control instanceof CameraError) {
      if (known && (known.limits !== undefined || has(known, 'inactive'))) onFault?.(id, control);
    } else if (control) controls.set(id, control);
  }
  return { ...snapshot, controls };
}

/** A write to a motor returns before the motor arrives. Reads until each has arrived or stands still. */
async function awaitMotors(
  session: Session,
  snapshot: Snapshot,
  sent: readonly WriteStep[],
): Promise<Snapshot> {
  const readings = new Map(snapshot.readings);
  const isUnderWay = ({ control, desired, setting }: WriteStep): boolean => {
    const value = valueIn({ readings }, control.id);
    return value !== undefined && !sameValue(value, desired, setting.tolerance);
  };
  let moving = sent.filter((step) => isMotor(step.control) && isUnderWay(step));
  for (let look = 0; look < MOTOR_LOOKS && moving.length > 0; look++) {
    await sleep(MOTOR_PAUSE_MS);
    const earlier = { readings: new Map(readings) };
    for (const [id, reading] of await session.read(moving.map(({ control }) => control)))
      readings.set(id, reading);
    const hasMoved = ({ control }: WriteStep): boolean =>
      !sameValue(valueIn(earlier, control.id), valueIn({ readings }, control.id));
    moving = moving.filter((step) => isUnderWay(step) && hasMoved(step));
  }
  return { ...snapshot, readings };
}

/** Plans, writes and looks again, until nothing is left to write. */
export async function execute(
  session: Session,
  targets: readonly Target[],
  start: Snapshot,
  options: ReconcileOptions,
): Promise<Execution> {
  const batches: WriteStep[][] = [];
  const faults = new Map<number, CameraError>();
  const written = new Set<number>();
  let snapshot = start;
  let steps = plan(targets, snapshot, options);
  let lost: CameraError | undefined;
  const reread = async (): Promise<void> => {
    snapshot = { ...snapshot, readings: await readTargets(session, targets, snapshot.controls) };
  };
  /** The camera's fault keeps this control from being written in this pass. */
  const giveUp = (id: number, fault: CameraError): void => {
    faults.set(id, fault);
    written.add(id);
  };
  const mustStop = (): boolean =>
    (options.atomic === true && faults.size > 0) ||
    (!options.keepGoing &&
      steps.some(({ verdict, control }) => verdict === 'invalid' && !written.has(control.id)));

  try {
    for (
      let batch = nextBatch(steps, written);
      batch.length > 0 && batches.length < MAX_ROUNDS && !mustStop();
      batch = nextBatch(steps, written)
    ) {
      batches.push(batch);
      const failed = await writeBatch(
        session,
        batch.map(({ control, desired }) => ({ control, value: desired })),
      );
      for (const { control } of batch) written.add(control.id);
      for (const [id, fault] of failed) faults.set(id, fault);
      lost = [...failed.values()].find(({ isFatal }) => isFatal);
      if (lost) break;
      // A value that needed a mode is not wrong because the mode failed.
      for (const { control } of steps.filter(({ verdict }) => verdict === 'wait')) {
        const mode = batch.find(
          (each) => failed.has(each.control.id) && mayMoveRange(each.control, control),
        );
        const fault = mode && failed.get(mode.control.id);
        if (fault) giveUp(control.id, fault);
      }

      // Any write may wake a control, but only a mode's is expected to put one to sleep or move it.
      const hadMode = batch.some(({ control }) => isMode(control));
      const stale = steps.filter(
        ({ control }) => !written.has(control.id) && (hadMode || has(control, 'inactive')),
      );
      snapshot = await requery(
        session,
        snapshot,
        stale.map(({ control }) => control.id),
        // Its old flags and range would call it inactive or invalid.
        giveUp,
      );
      // A forced write compares nothing, so one reading at the end will do.
      if (!options.force) await reread();
      steps = plan(targets, snapshot, { ...options, written });
    }
    if (!lost && batches.length > 0) {
      if (options.force) await reread();
      snapshot = await awaitMotors(
        session,
        snapshot,
        batches.flat().filter(({ control }) => !faults.has(control.id)),
      );
      steps = plan(targets, snapshot, { ...options, written });
    }
  } catch (caught) {
    if (!(caught instanceof CameraError)) throw caught;
    lost = caught;
  }
  return { steps, snapshot, batches, faults, lost };
}
