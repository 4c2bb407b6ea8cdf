import { cameraTitle } from '../../camera/camera.js';
import { NONE_PLUGGED_IN, noCamera, principal, selectCameras } from '../../camera/discover.js';
import { loadProfiles } from '../../profile/load-profiles.js';
import { describedNotes } from '../../operations/run.js';
import { type Diagnostic, note } from '../../support/diagnostic.js';
import { isFor } from '../../authoring/profile-stack.js';
import { ProfileFile, profilePath } from '../../authoring/profile-file.js';
import { TuneSession } from './tune-session.js';

export interface Prepared {
  readonly session: TuneSession;
  readonly file: ProfileFile;
  readonly notes: readonly Diagnostic[];
}

/** Finds the profile and its camera. Throws a DiagnosticError. */
export async function prepare(
  arg: string | undefined,
  device: string | undefined,
): Promise<Prepared> {
  const file = new ProfileFile(profilePath(arg));
  const { cameras } = await selectCameras(device);
  if (cameras.length === 0) throw noCamera(NONE_PLUGGED_IN);
  const own = principal(cameras.filter((camera) => isFor(file.profile, camera)));
  const first = own.find(({ fault }) => !fault) ?? own[0];
  if (!first) {
    const message = `no camera matches ${file.path}; compare "match" with "camprofile list"`;
    throw noCamera(message, principal(cameras));
  }
  const installed = (arg === undefined ? loadProfiles([]).profiles : [])
    .filter((profile) => typeof profile.match !== 'string' && isFor(profile, first))
    .map(({ file: path }) =>
      note('override', `${path} is for this camera too; name it to edit it`),
    );
  const purpose = `${file.profile ? 'Save edits' : 'Save makes the new profile'} ${file.path}`;
  return {
    session: new TuneSession({ file, cameras, first, takesArrivals: device === undefined }),
    file,
    notes: [
      ...describedNotes(cameras),
      ...installed,
      note('camera', `tuning ${cameraTitle(first)}; ${purpose}, and Ctrl-C ends this`),
    ],
  };
}
