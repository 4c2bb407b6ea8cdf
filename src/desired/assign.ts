import type { Profile } from '../profile/profile.js';
import { matchLines, yamlComment } from '../profile/write-yaml.js';
import { type Diagnostic, error } from '../support/diagnostic.js';
import { type Camera, cameraTitle } from '../camera/camera.js';
import { principal } from '../camera/discover.js';
import { matches, matchRuleFor } from '../camera/match.js';

/** The error for a profile that must say which camera it is for, with a `match` for each to paste. */
export function needsMatch(
  profile: Profile,
  cameras: readonly Camera[],
  why = profile.named
    ? 'there are several cameras; name one with --device, or add'
    : 'it is not named on the command line; add',
): Diagnostic {
  const choices = principal(cameras).map((camera) => ({
    camera,
    rule: matchRuleFor(camera, cameras),
  }));
  const details = choices
    .filter(({ rule }) => Object.keys(rule).length > 0)
    .flatMap(({ camera, rule }) => [yamlComment(cameraTitle(camera)), ...matchLines(rule)]);
  const what =
    details.length > 0
      ? 'one of these, or "match: any" for every camera'
      : 'a "match" as "camprofile save" writes it, or "match: any" for every camera';
  return {
    ...error('no-match', `this profile has no "match", and ${why} ${what}`, profile.at),
    details,
  };
}

export interface Assignment {
  /** Each camera that some profile is for, with those profiles in the order of their layers. */
  readonly byCamera: ReadonlyMap<Camera, readonly Profile[]>;
  /** Profiles whose camera is not here. */
  readonly unmatched: readonly Profile[];
  /** Profiles of which nobody can tell what camera they are for. */
  readonly unplaced: readonly Profile[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Which profiles are for which of the cameras. */
export function assign(profiles: readonly Profile[], cameras: readonly Camera[]): Assignment {
  const lists = new Map<Camera, Profile[]>(cameras.map((camera) => [camera, []]));
  const [unmatched, unplaced]: [Profile[], Profile[]] = [[], []];
  const diagnostics: Diagnostic[] = [];
  const candidates = principal(cameras);
  for (const profile of profiles) {
    const { match } = profile;
    const isForTheOne = profile.named && candidates.length <= 1;
    if (typeof match === 'string' && !isForTheOne) {
      unplaced.push(profile);
      if (match === 'absent') diagnostics.push(needsMatch(profile, cameras));
      continue;
    }
    // A broken `match` may have been meant for another camera, so it is checked but never written.
    if (match === 'unknown') unplaced.push(profile);
    const own =
      typeof match === 'string' ? candidates : cameras.filter((camera) => matches(match, camera));
    for (const camera of own) lists.get(camera)?.push(profile);
    if (own.length === 0 && match !== 'unknown') unmatched.push(profile);
  }
  return {
    byCamera: new Map([...lists].filter(([, list]) => list.length > 0)),
    unmatched,
    unplaced,
    diagnostics,
  };
}
