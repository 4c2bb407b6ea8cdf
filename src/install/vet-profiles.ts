import { basename } from 'node:path';
import { assign, needsMatch } from '../desired/assign.js';
import type { Camera } from '../camera/camera.js';
import { liveCameras, selectCameras } from '../camera/discover.js';
import { evidentConflicts, overrides } from '../profile/layering.js';
import type { LoadedProfiles } from '../profile/load-profiles.js';
import type { Profile } from '../profile/profile.js';
import { validateOn } from '../operations/validate-profiles.js';
import { type Diagnostic, distinct, note } from '../support/diagnostic.js';

/** A camera that is unwell now is no reason to refuse its profile. */
function lenient(diagnostic: Diagnostic): Diagnostic {
  const isCamerasFault = diagnostic.code === 'camera' || diagnostic.code === 'permission';
  return isCamerasFault ? { ...diagnostic, severity: 'warning' } : diagnostic;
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
export function installedOverrides(
  profiles: readonly Profile[],
  cameras: readonly Camera[],
): Diagnostic[] {
  const byName = new Map(profiles.map((profile) => [basename(profile.file), profile]));
  const layers = [...byName.keys()].sort().flatMap((name) => byName.get(name) ?? []);
  return distinct([...assign(layers, cameras).byCamera.values()].flatMap((own) => overrides(own)));
}

/** All that is wrong with profiles that are to run unattended. Each needs a `match`. */
export async function vetProfiles(
  { profiles, diagnostics }: LoadedProfiles,
  cameras: readonly Camera[],
  isForHere: boolean,
): Promise<Diagnostic[]> {
  const { byCamera, unmatched } = assign(
    profiles.filter(({ match }) => typeof match !== 'string'),
    cameras,
  );
  const found = await Promise.all([...byCamera].map(([camera, own]) => validateOn(camera, own)));
  const unchecked = 'matches no camera here now, so its names and values are not checked yet';
  return distinct([
    ...diagnostics,
    ...profiles
      .filter(({ match }) => match === 'absent')
      .map((profile) => needsMatch(profile, cameras, 'it is to be installed; add')),
    ...unmatched.flatMap(evidentConflicts),
    ...found.flat().map(lenient),
    ...(isForHere ? unmatched.map(({ file }) => note('no-camera', `${file} ${unchecked}`)) : []),
  ]);
}
