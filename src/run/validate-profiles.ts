import { needsMatch } from '../camera/assign.js';
import type { Camera } from '../camera/camera.js';
import { desiredOf, evidentConflicts, sceneNames } from '../profile/layering.js';
import { loadProfiles } from '../profile/load-profiles.js';
import type { Profile } from '../profile/profile.js';
import { reconcile } from '../reconcile/reconcile.js';
import { type Diagnostic, distinct, hasErrors } from '../support/diagnostic.js';
import { gather, noProfiles } from './gather.js';
import { describedNotes, runOn } from './run.js';

export interface Validation {
  readonly profiles: readonly Profile[];
  readonly byCamera: ReadonlyMap<Camera, readonly Profile[]>;
  readonly diagnostics: readonly Diagnostic[];
}

/** Each profile alone, so that a value which another overrides is checked too, and in every scene. */
export async function validateOn(
  camera: Camera,
  profiles: readonly Profile[],
): Promise<Diagnostic[]> {
  // In memory a mode can really be switched, which settles the ranges that it moves.
  const mode = camera.described ? 'apply' : 'dry-run';
  const found: (readonly Diagnostic[])[] = [];
  for (const profile of profiles) {
    for (const scene of [undefined, ...sceneNames([profile])]) {
      const fresh = camera.afresh?.() ?? camera;
      found.push(
        (await runOn(fresh, (session) => reconcile(session, desiredOf([profile], scene), { mode })))
          .diagnostics,
      );
    }
  }
  return found.flat().filter(({ severity, code }) => severity !== 'note' && code !== 'read-failed');
}

/** Syntax and schema; with a device, names and values too. Never writes to a real camera. */
export async function validateProfiles(
  args: readonly string[],
  device: string | undefined,
): Promise<Validation> {
  const loaded = loadProfiles(args);
  const { profiles } = loaded;
  if (device === undefined) {
    const diagnostics = [
      ...loaded.diagnostics,
      ...(profiles.length === 0 && !hasErrors(loaded.diagnostics) ? [noProfiles(args)] : []),
      ...profiles
        .filter(({ match, named }) => match === 'absent' && !named)
        .map((profile) => needsMatch(profile, [])),
      ...profiles.flatMap(evidentConflicts),
    ];
    return { profiles, byCamera: new Map(), diagnostics: distinct(diagnostics) };
  }
  const { byCamera, diagnostics } = await gather(args, device, loaded);
  const found = await Promise.all([...byCamera].map(([camera, own]) => validateOn(camera, own)));
  return {
    profiles,
    byCamera,
    diagnostics: distinct([
      ...describedNotes([...byCamera.keys()]),
      ...diagnostics,
      ...found.flat(),
    ]),
  };
}
