import { chosenScene } from '../runtime-state/chosen-scene.js';
import { assess } from '../desired/assess.js';
import { desiredState } from '../desired/desired-state.js';
import { findScene } from '../desired/scenes.js';
import type { ReconcileOptions } from '../reconcile/outcome.js';
import { reconcile } from '../reconcile/reconcile.js';
import { type Diagnostic, note } from '../support/diagnostic.js';
import { gather, type Gathered } from './gather.js';
import { type CameraRun, type Run, runOf, runOn } from './run.js';

export interface ProfileRunOptions extends ReconcileOptions {
  readonly device?: string | undefined;
  /** For this run only. `null` is the base, whatever scene was chosen. */
  readonly scene?: string | null | undefined;
  /** No camera, or no profile for it, is no error. */
  readonly missingOk?: boolean | undefined;
}

export interface ProfileRun extends Run {
  readonly gathered: Gathered;
}

const isAbsence = ({ code }: Diagnostic): boolean => code === 'no-camera' || code === 'no-profile';

/** Reconciles each camera with the profiles that are for it, all cameras at once. */
export async function runGathered(
  gathered: Gathered,
  options: ProfileRunOptions,
): Promise<ProfileRun> {
  const { profiles, byCamera, unplaced, incomplete } = gathered;
  const found =
    typeof options.scene === 'string' && profiles.length > 0
      ? findScene(profiles, options.scene)
      : undefined;
  const diagnostics = gathered.diagnostics.filter(
    (each) => !(options.missingOk && isAbsence(each)),
  );
  if (typeof found === 'object') {
    // The scene may well be in a file that cannot be read, and that has its own error.
    const mayBeUnread = diagnostics.some(({ code }) => code === 'syntax');
    return { ...runOf([], mayBeUnread ? diagnostics : [...diagnostics, found]), gathered };
  }

  const runs = [...byCamera].map(async ([camera, own]): Promise<CameraRun> => {
    // A file whose `match` cannot be read may have been meant for this camera.
    const isUnsafe = incomplete || unplaced.length > 0 || own.some(({ broken }) => broken);
    const isBlocked = options.mode === 'apply' && isUnsafe && !options.keepGoing;
    const desired = desiredState(
      own.filter((profile) => !options.keepGoing || !unplaced.includes(profile)),
      options.scene === undefined ? chosenScene(camera) : found,
      profiles,
    );
    const mode = isBlocked ? 'dry-run' : options.mode;
    const run = await runOn(camera, (session) =>
      mode === 'apply'
        ? reconcile(session, desired, options)
        : assess(camera, session, desired, { ...options, mode }),
    );
    const isUntouched = options.mode === 'apply' && (isBlocked || run.invalid) && !run.wrote;
    const untouched = `nothing was written to ${camera.path}; --keep-going writes the valid settings`;
    const notes = isUntouched ? [note('skipped', untouched)] : [];
    return {
      ...run,
      scene: desired.scene,
      invalid: run.invalid || isUnsafe,
      diagnostics: [...desired.diagnostics, ...run.diagnostics, ...notes],
    };
  });
  return { ...runOf(await Promise.all(runs), diagnostics), gathered };
}

export async function runProfiles(
  args: readonly string[],
  options: ProfileRunOptions,
): Promise<ProfileRun> {
  return runGathered(await gather(args, options.device), options);
}
