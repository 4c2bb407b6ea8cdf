import { assign, type Assignment } from '../desired/assign.js';
import {
  NONE_PLUGGED_IN,
  noCamera,
  principal,
  selectCameras,
  type Selection,
} from '../camera/discover.js';
import { hiddenMatchErrors } from '../camera/match.js';
import { searchPath } from '../profile/find-profiles.js';
import { evidentConflicts } from '../profile/conflicts.js';
import { type LoadedProfiles, loadProfiles } from '../profile/load-profiles.js';
import type { Profile } from '../profile/profile.js';
import {
  type Diagnostic,
  diagnosticsOf,
  distinct,
  error,
  hasErrors,
  note,
} from '../support/diagnostic.js';

/** Profiles, cameras, and which are for which. */
export interface Gathered extends Assignment {
  readonly profiles: readonly Profile[];
  readonly selection: Selection;
  /** A file could not even be found, so any camera may lack one of its layers. */
  readonly incomplete: boolean;
}

export function noProfiles(args: readonly string[]): Diagnostic {
  const places = (args.length > 0 ? args : searchPath()).join(' or ');
  return error(
    'no-profile',
    `there is no profile in ${places}; name one, or make one with "camprofile save -o FILE"`,
  );
}

async function select(
  device: string | undefined,
): Promise<{ selection: Selection; diagnostics: readonly Diagnostic[] }> {
  try {
    return { selection: await selectCameras(device), diagnostics: [] };
  } catch (caught) {
    return { selection: { cameras: [], isInventory: false }, diagnostics: diagnosticsOf(caught) };
  }
}

function unmatchedDiagnostics(
  { byCamera, unmatched }: Assignment,
  { cameras, isInventory }: Selection,
  device: string | undefined,
): readonly Diagnostic[] {
  if (isInventory) {
    const wayOut = 'correct its "match", or add its camera with "camprofile show --json"';
    return unmatched.map(({ at }) =>
      error(
        'no-match',
        `this profile matches none of the descriptions in ${device ?? ''}; ${wayOut}`,
        at,
      ),
    );
  }
  const [first] = unmatched;
  if (!first) return [];
  const unidentified = unmatched.flatMap(({ match }) =>
    typeof match === 'string' ? [] : hiddenMatchErrors(match, cameras),
  );
  if (unidentified.length > 0) return distinct(unidentified);
  if (byCamera.size > 0) {
    // With --device, the other cameras' profiles are expected to go unused.
    return device === undefined
      ? unmatched.map(({ file }) =>
          note('no-camera', `${file} matches no camera that is plugged in`),
        )
      : [];
  }
  if (cameras.length === 0) return noCamera(NONE_PLUGGED_IN).diagnostics;
  const subject = unmatched.length === 1 ? first.file : `any of the ${unmatched.length} profiles`;
  return noCamera(
    `no camera matches ${subject}; compare "match" with "camprofile list"`,
    principal(cameras),
  ).diagnostics;
}

/** Loads the profiles, finds the cameras, and reports all that is wrong with either. */
export async function gather(
  args: readonly string[],
  device: string | undefined,
  loaded: LoadedProfiles = loadProfiles(args),
): Promise<Gathered> {
  const { profiles } = loaded;
  const { selection, diagnostics: selectionErrors } = await select(device);
  const assignment = assign(profiles, selection.cameras);
  const isEmpty = profiles.length === 0 && !hasErrors(loaded.diagnostics);
  const diagnostics = [
    ...loaded.diagnostics,
    ...(isEmpty ? [noProfiles(args)] : []),
    ...assignment.diagnostics,
    // A profile that meets a camera has its conflicts found there, where every name is known.
    ...assignment.unmatched.flatMap(evidentConflicts),
    ...(selectionErrors.length > 0
      ? selectionErrors
      : unmatchedDiagnostics(assignment, selection, device)),
  ];
  return { ...assignment, profiles, selection, diagnostics, incomplete: loaded.incomplete };
}
