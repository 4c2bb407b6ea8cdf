import { assign, needsMatch } from '../camera/assign.js';
import { liveCameras, selectCameras } from '../camera/discover.js';
import { evidentConflicts } from '../profile/layering.js';
import type { LoadedProfiles } from '../profile/load-profiles.js';
import { validateOn } from '../run/validate-profiles.js';
import { type Diagnostic, distinct, note } from '../support/diagnostic.js';

/** A camera that is unwell now is no reason to refuse its profile. */
function lenient(diagnostic: Diagnostic): Diagnostic {
  const isCamerasFault = diagnostic.code === 'camera' || diagnostic.code === 'permission';
  return isCamerasFault ? { ...diagnostic, severity: 'warning' } : diagnostic;
}

/**
 * All that is wrong with profiles that are to run unattended, on the cameras that `device` names, or
 * else on those plugged in if they are for this machine. Each needs a `match`.
 */
export async function vetProfiles(
  { profiles, diagnostics }: LoadedProfiles,
  device: string | undefined,
  isForHere: boolean,
): Promise<Diagnostic[]> {
  const usesLive = isForHere && process.platform === 'linux';
  const named = device === undefined ? undefined : (await selectCameras(device)).cameras;
  const cameras = named ?? (usesLive ? await liveCameras() : []);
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
