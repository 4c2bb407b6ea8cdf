import type { Camera } from '../camera/camera.js';
import { liveCameras, selectCameras } from '../camera/discover.js';
import { assign, needsMatch } from '../desired/assign.js';
import { overrides } from '../desired/overrides.js';
import { isCameraFault } from '../desired/verdict.js';
import { validateOn } from '../operations/validate-profiles.js';
import { evidentConflicts } from '../profile/conflicts.js';
import type { LoadedProfiles } from '../profile/load-profiles.js';
import type { Profile } from '../profile/profile.js';
import { type Diagnostic, distinct, note } from '../support/diagnostic.js';
import { activeName } from './lay-out.js';

/** A camera that fails at the moment is no reason to refuse its profile. */
function lenient(diagnostic: Diagnostic): Diagnostic {
  return isCameraFault(diagnostic) ? { ...diagnostic, severity: 'warning' } : diagnostic;
}

/** The cameras that `device` names; else those plugged in, if the profiles are for this machine. */
export async function camerasToVetOn(
  device: string | undefined,
  isForHere: boolean,
): Promise<readonly Camera[]> {
  if (device !== undefined) return (await selectCameras(device)).cameras;
  return isForHere && process.platform === 'linux' ? liveCameras() : [];
}

/** In one folder, profiles are layered by name, whatever order they were installed in. */
function asInstalled(profiles: readonly Profile[]): Profile[] {
  const byName = new Map(profiles.map((profile) => [activeName(profile.file), profile]));
  return [...byName.keys()].sort().flatMap((name) => byName.get(name) ?? []);
}

/**
 * All that is wrong with profiles that are to run unattended, layered with those `staying` in the
 * folder. Each needs a `match`.
 */
export async function vetProfiles(
  { profiles, diagnostics }: LoadedProfiles,
  staying: readonly Profile[],
  cameras: readonly Camera[],
  isForHere: boolean,
): Promise<Diagnostic[]> {
  const layers = asInstalled([...staying.filter(({ broken }) => !broken), ...profiles]);
  const assignment = assign(
    layers.filter(({ match }) => typeof match !== 'string'),
    cameras,
  );
  const isNamed = (profile: Profile): boolean => profiles.includes(profile);
  const affected = [...assignment.byCamera].filter(([, own]) => own.some(isNamed));
  const unmatched = assignment.unmatched.filter(isNamed);
  const found = await Promise.all(affected.map(([camera, own]) => validateOn(camera, own)));
  const unchecked = 'matches no camera here now, so its names and values are not checked yet';
  return distinct([
    ...diagnostics,
    ...profiles
      .filter(({ match }) => match === 'absent')
      .map((profile) => needsMatch(profile, cameras, 'an installed profile needs one; add')),
    ...unmatched.flatMap(evidentConflicts),
    ...found.flat().map(lenient),
    ...affected.flatMap(([, own]) => overrides(own)),
    ...(isForHere ? unmatched.map(({ file }) => note('no-camera', `${file} ${unchecked}`)) : []),
  ]);
}
