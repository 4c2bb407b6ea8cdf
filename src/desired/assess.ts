import type { Camera, Session } from '../camera/camera.js';
import { DescribedSession } from '../camera/described/described-camera.js';
import type { Control } from '../control/control.js';
import { isMode, mayFollowFormat, mayMoveRange } from '../control/roles.js';
import { CID } from '../control/standard.js';
import type { Desired } from '../profile/profile.js';
import type { Outcome, ReconcileOptions, Reconciled } from '../reconcile/outcome.js';
import { reconcile } from '../reconcile/reconcile.js';
import { type Verdict, verdictOf } from './verdict.js';

/** What applying would come to, as far as can be told without a write. */
export interface Assessment extends Reconciled {
  readonly verdict: Verdict;
}

export interface AssessOptions extends Omit<ReconcileOptions, 'mode'> {
  readonly mode?: 'dry-run' | 'check';
}

type Resolved = Outcome & { readonly control: Control };

/** The ranges that hold once the modes are written to a copy; undefined if none can move, or if the copy cannot tell. */
async function playModes(
  { identity, described }: Camera,
  { outcomes, format }: Reconciled,
): Promise<ReconcileOptions['settledRanges']> {
  const resolved = outcomes.filter((outcome): outcome is Resolved => outcome.control !== undefined);
  const controls = resolved.map(({ control }) => control);
  const modes = resolved.filter(
    ({ control, status }) =>
      (status === 'drift' || status === 'unverifiable') &&
      isMode(control) &&
      controls.some((other) => mayMoveRange(control, other)),
  );
  const formatMoves =
    format !== undefined && format.status !== 'ok' && controls.some(mayFollowFormat);
  if (modes.length === 0 && !formatMoves) return undefined;
  // A copy knows what the blanking does, but not what a driver's own mode or a format does.
  const isKnown = ({ control, status }: Resolved): boolean =>
    control.id === CID.VBLANK && status === 'drift';
  if (!described && (formatMoves || !modes.every(isKnown))) return undefined;

  const values = new Map(
    resolved.flatMap(({ control, before }) => (before === undefined ? [] : [[control.id, before]])),
  );
  const copy = new DescribedSession({ identity, controls, values });
  await copy.write(
    modes.flatMap(({ control, desired }) =>
      desired === undefined ? [] : { control, value: desired },
    ),
  );
  const played = await copy.enumerate();
  return new Map(played.map((each) => [each.id, { limits: each.limits, default: each.default }]));
}

/**
 * Whether a camera can take what is desired, and how it differs. It writes nothing to the camera: the
 * modes are played on a copy in memory. Rejects with a CameraError, as reconcile() does.
 */
export async function assess(
  camera: Camera,
  session: Session,
  desired: Desired,
  { mode = 'dry-run', ...options }: AssessOptions = {},
): Promise<Assessment> {
  const asItStands = await reconcile(session, desired, { ...options, mode });
  const settledRanges = await playModes(camera, asItStands);
  const result = settledRanges
    ? await reconcile(session, desired, { ...options, mode, settledRanges })
    : asItStands;
  return { ...result, verdict: verdictOf(result) };
}
