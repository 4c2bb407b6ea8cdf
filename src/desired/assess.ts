import { CameraError } from '../camera/camera-error.js';
import type { Camera, Session } from '../camera/camera.js';
import { DescribedSession } from '../camera/described/described-camera.js';
import { isAutoSwitch, isMode } from '../control/roles.js';
import { CID } from '../control/standard.js';
import type { Value } from '../control/value.js';
import type { Desired } from '../profile/profile.js';
import { inspect } from '../reconcile/inspect.js';
import type { Outcome, ReconcileOptions, Reconciled } from '../reconcile/outcome.js';
import { reconcile } from '../reconcile/reconcile.js';
import { type Verdict, verdictOf } from './verdict.js';

/** What applying would come to, as far as can be told without a write. */
export interface Assessment extends Reconciled {
  readonly verdict: Verdict;
}

/** The part of a camera that `desired` concerns, as it stands, in memory. */
async function copyOf({ identity }: Camera, session: Session, desired: Desired): Promise<Session> {
  const { snapshot } = await inspect(session, desired.layers);
  const values = new Map<number, Value>();
  const unreadable = new Set<number>();
  for (const [id, reading] of snapshot.readings) {
    if (reading instanceof CameraError) unreadable.add(id);
    else values.set(id, reading);
  }
  return new DescribedSession({
    identity,
    controls: [...snapshot.controls.values()],
    values,
    unreadable,
    ...(desired.format && { format: await session.format(), formats: await session.formats() }),
  });
}

/** A copy knows what the standard's switches and the blanking do, but no driver's own mode or format. */
function canBePlayed({ outcomes, format }: Reconciled): boolean {
  const isPlayable = ({ control, status }: Outcome): boolean =>
    !control ||
    status === 'ok' ||
    !isMode(control) ||
    isAutoSwitch(control) ||
    control.id === CID.VBLANK;
  return format?.status !== 'drift' && outcomes.every(isPlayable);
}

/**
 * Whether a camera can take what is desired. It writes nothing to the camera: the modes are played on
 * a copy, which settles the ranges that they move. Rejects with a CameraError, as reconcile() does.
 */
export async function assess(
  camera: Camera,
  session: Session,
  desired: Desired,
  options: Pick<ReconcileOptions, 'skipMissing'> = {},
): Promise<Assessment> {
  let result = await reconcile(session, desired, { ...options, mode: 'dry-run' });
  const isSettled = result.invalid || result.outcomes.some(({ fault }) => fault);
  if (!isSettled && (camera.described || canBePlayed(result))) {
    const copy = await copyOf(camera, session, desired);
    result = await reconcile(copy, desired, { ...options, mode: 'apply' });
  }
  return {
    ...result,
    // A note would tell of what was written to the copy.
    diagnostics: result.diagnostics.filter(({ severity }) => severity !== 'note'),
    wrote: false,
    batches: [],
    verdict: verdictOf(result),
  };
}
