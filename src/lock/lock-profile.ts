import { draftProfile } from '../authoring/draft-profile.js';
import type { ProfileFile } from '../authoring/profile-file.js';
import { profileText } from '../authoring/save.js';
import type { Camera } from '../camera/camera.js';
import { matchRuleFor } from '../camera/match.js';
import { desiredState } from '../desired/desired-state.js';
import { tryClaimForTuning, watchClaims } from '../runtime-state/claims.js';
import { type Diagnostic, fail } from '../support/diagnostic.js';
import { changesOf, type LockOptions, lockPicture, type LockResult } from './lock-picture.js';
import { undoWarning } from './undo-warning.js';

export interface ProfileLockOptions extends Pick<LockOptions, 'parts' | 'signal' | 'onStage'> {
  readonly camera: Camera;
  /** Those from which a new profile's `match` must tell this one. */
  readonly cameras: readonly Camera[];
  /** Without one, nothing is saved. */
  readonly file: ProfileFile | undefined;
  readonly scene: string | undefined;
}

export interface LockedProfile extends LockResult {
  readonly text: string;
}

async function save(
  result: LockResult,
  { camera, cameras, file, scene }: ProfileLockOptions,
): Promise<{ text: string; warnings: readonly Diagnostic[] }> {
  const { now, index } = result;
  if (!file)
    return { ...profileText(camera, matchRuleFor(camera, cameras), now, index, {}), warnings: [] };
  const request = { camera, cameras, now, index, scene, changes: changesOf(result) };
  const { text = '', obstacle, warnings } = await draftProfile(file, request);
  if (obstacle !== undefined) fail('unwritable-file', obstacle);
  file.save(text);
  return { text, warnings };
}

/** Locks the picture into a profile, while a running `watch` pauses. Rejects with a DiagnosticError. */
export async function lockProfile(options: ProfileLockOptions): Promise<LockedProfile> {
  const { camera, file, scene } = options;
  const obstacle = file?.obstacle();
  if (obstacle !== undefined) fail('unwritable-file', obstacle);
  const desired = file?.profile && desiredState(file.stackFor(camera, file.profile), scene);
  // While it is paused, a daemon says nothing of itself.
  const [daemon] = watchClaims(camera);
  const claim = tryClaimForTuning(camera);
  try {
    const lock = { ...options, layers: desired?.layers, format: desired?.format?.value };
    const { result, text, warnings } = await lockPicture(camera, lock, async (locked) => ({
      result: locked,
      ...(await save(locked, options)),
    }));
    const undone = daemon
      ? undoWarning(daemon, {
          ...result,
          camera,
          changes: changesOf(result),
          path: file?.path,
          scene,
        })
      : [];
    return { ...result, text, diagnostics: [...result.diagnostics, ...warnings, ...undone] };
  } finally {
    claim?.remove();
  }
}
