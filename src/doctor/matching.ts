/** Whether each profile finds the camera that it was meant for, and is not overridden there. */
import { type Camera, cameraTitle } from '../camera/camera.js';
import { chosenScene } from '../runtime-state/chosen-scene.js';
import { principal } from '../camera/discover.js';
import { matches, matchRuleFor } from '../camera/match.js';
import { overrides } from '../desired/overrides.js';
import { MATCH_KEYS, type Profile } from '../profile/profile.js';
import { matchLines, yamlComment } from '../profile/write-yaml.js';
import type { Gathered } from '../operations/gather.js';
import { type Diagnostic, error, note, warning } from '../support/diagnostic.js';
import { shellWord } from '../install/quoting.js';
import { type Check, withFix } from './finding.js';

const matchOf = (camera: Camera, all: readonly Camera[], remark = ''): string[] => [
  yamlComment(`${cameraTitle(camera)}${remark}`),
  ...matchLines(matchRuleFor(camera, all)),
];

/** The keys that keep the nearest of a profile's rules from fitting a camera. */
function failedKeys({ match }: Profile, camera: Camera): string[] {
  const { kind } = camera.identity;
  const failures = (typeof match === 'string' ? [] : match).map((rule) =>
    MATCH_KEYS.filter(
      (key) => (key === 'kind' || key in rule) && !matches([{ kind, [key]: rule[key] }], camera),
    ),
  );
  return failures.sort((a, b) => a.length - b.length)[0] ?? [];
}

function matchesNothing(profile: Profile, cameras: readonly Camera[]): Diagnostic {
  const wayOut =
    cameras.length > 0 ? 'plug its camera in, or use one of these:' : 'plug its camera in';
  return withFix(
    error('no-match', `this profile matches no camera; ${wayOut}`, profile.at),
    ...principal(cameras).flatMap((camera) =>
      matchOf(camera, cameras, ` differs in ${failedKeys(profile, camera).join(', ')}`),
    ),
  );
}

function areTwins({ identity: a }: Camera, { identity: b }: Camera): boolean {
  const isSameModel = a.usb ? a.usb === b.usb : a.name === b.name;
  return isSameModel && (a.port !== b.port || a.bus !== b.bus);
}

/** One profile for a whole model may be meant; a serial number, or a rival profile, shows that it is not. */
function twinFindings({ byCamera, profiles, selection }: Gathered): Diagnostic[] {
  const cameras = [...byCamera.keys()];
  const twinsOf = ({ match }: Profile): { twins: Camera[]; bySerial: boolean }[] =>
    (typeof match === 'string' ? [] : match)
      .filter((rule) => Object.keys(rule).length > 0)
      .map((rule) => {
        const fitting = cameras.filter((camera) => matches([rule], camera));
        const twins = fitting.filter((a) => fitting.some((b) => areTwins(a, b)));
        return { twins, bySerial: /^[^*?[]+$/.test(rule.serial ?? '') };
      })
      .filter(({ twins }) => twins.length > 0);
  return profiles.flatMap((profile) =>
    twinsOf(profile).map(({ twins, bySerial }) => {
      const rivals = profiles.filter((other) =>
        twinsOf(other).some((theirs) => theirs.twins.some((it) => twins.includes(it))),
      );
      const isMistake = bySerial || overrides(rivals).length > 0;
      const paths = twins.map(({ path }) => path).join(' and ');
      const message = `this "match" cannot tell ${paths} apart, which are of one model${bySerial ? ' and have the same serial number' : ''}; unless it is meant for all of them, use one of these:`;
      return withFix(
        (isMistake ? error : warning)('several-cameras', message, profile.at),
        ...twins.flatMap((camera) => matchOf(camera, selection.cameras)),
      );
    }),
  );
}

function layerFindings(camera: Camera, own: readonly Profile[]): Diagnostic[] {
  return overrides(own, chosenScene(camera)).map(({ message, at }) =>
    warning(
      'override',
      `${message}, because the later file wins; if that is not meant, remove one of the two, or narrow a "match"`,
      at,
    ),
  );
}

/** `isNarrowed`: --device left cameras out, so their profiles are expected to go unused. */
export function checkProfiles(gathered: Gathered, isNarrowed: boolean): Check {
  const { profiles, byCamera, unmatched, selection, diagnostics } = gathered;
  const unused = isNarrowed && byCamera.size > 0 ? [] : unmatched;
  const bare = principal(selection.cameras).filter((camera) => !byCamera.has(camera));
  const isTold = ({ code, at }: Diagnostic): boolean =>
    code === 'no-camera' || unmatched.some((profile) => profile.at === at);
  return {
    topic: 'profiles',
    summary: profiles.map(({ file }) => file).join(', ') || 'none',
    findings: [
      ...diagnostics.filter((each) => !isTold(each)),
      ...unused.map((profile) => matchesNothing(profile, selection.cameras)),
      ...twinFindings(gathered),
      ...[...byCamera].flatMap(([camera, own]) => layerFindings(camera, own)),
      ...(profiles.length > 0 ? bare : []).map((camera) =>
        note(
          'no-profile',
          `no profile is for ${cameraTitle(camera)}; "camprofile save -d ${shellWord(camera.path)} -o FILE" makes one`,
        ),
      ),
    ],
  };
}
