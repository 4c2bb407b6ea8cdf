import { needsMatch } from '../desired/assign.js';
import type { Camera } from '../camera/camera.js';
import { matches } from '../camera/match.js';
import { orList } from '../control/spelling.js';
import { assess } from '../desired/assess.js';
import { desiredOf } from '../desired/layering.js';
import { sceneNames } from '../desired/scenes.js';
import { evidentConflicts } from '../profile/conflicts.js';
import { loadProfiles } from '../profile/load-profiles.js';
import { MATCH_KEYS, type Profile } from '../profile/profile.js';
import { nameOf, type Outcome } from '../reconcile/outcome.js';
import { type Diagnostic, distinct, hasErrors, warning } from '../support/diagnostic.js';
import { gather, noProfiles } from './gather.js';
import { about, type CameraRun, describedNotes, runOn } from './run.js';

export interface Validation {
  readonly profiles: readonly Profile[];
  readonly byCamera: ReadonlyMap<Camera, readonly Profile[]>;
  readonly diagnostics: readonly Diagnostic[];
}

/** Settings that the profiles leave without effect, since none of them switches the automatic mode off. */
function inactiveWarnings(camera: Camera, outcomes: readonly Outcome[]): Diagnostic[] {
  const warnings = outcomes
    .filter(({ reason }) => reason === 'inactive')
    .map((outcome) =>
      warning(
        'skipped',
        `${nameOf(outcome)} will be skipped: ${outcome.message ?? 'it is inactive'}`,
        outcome.setting.nameAt,
      ),
    );
  return about(camera, warnings);
}

/** The profiles layered in this order: in the base, and then in each of `scenes`. */
async function assessScenes(
  camera: Camera,
  profiles: readonly Profile[],
  scenes: readonly string[],
): Promise<CameraRun[]> {
  const runs: CameraRun[] = [];
  for (const scene of [undefined, ...scenes]) {
    const desired = desiredOf(profiles, scene);
    runs.push(await runOn(camera, (session) => assess(camera, session, desired)));
  }
  return runs;
}

/** A value that a later profile overrides is wrong if it is so both alone and with the others' modes. */
async function overriddenMistakes(
  camera: Camera,
  profiles: readonly Profile[],
  layered: readonly CameraRun[],
): Promise<Diagnostic[]> {
  const inForce = new Set([
    ...layered.flatMap(({ outcomes }) =>
      outcomes.flatMap(({ setting }) => [setting.nameAt, setting.valueAt]),
    ),
    ...Object.values(desiredOf(profiles).format?.at ?? {}),
  ]);
  const mistakes: Diagnostic[] = [];
  for (const profile of profiles.slice(0, -1)) {
    const hiddenIn = async (layers: readonly Profile[]): Promise<Diagnostic[]> =>
      (await assessScenes(camera, layers, sceneNames([profile])))
        .flatMap(({ diagnostics }) => diagnostics)
        .filter(({ at }) => !inForce.has(at));
    const alone = await hiddenIn([profile]);
    if (alone.length === 0) continue;
    const onTop = await hiddenIn([...profiles.filter((other) => other !== profile), profile]);
    const places = new Set(onTop.map(({ at }) => at));
    mistakes.push(...alone.filter(({ at }) => places.has(at)));
  }
  return mistakes;
}

/** All that is wrong with a camera's profiles, layered as `apply` layers them, in every scene. */
export async function validateOn(
  camera: Camera,
  profiles: readonly Profile[],
): Promise<Diagnostic[]> {
  const layered = await assessScenes(camera, profiles, sceneNames(profiles));
  const found = [
    ...layered.flatMap(({ diagnostics }) => diagnostics),
    ...(await overriddenMistakes(camera, profiles, layered)),
  ];
  // A scene may well switch to automatic over the base's values.
  const inBase = new Set(
    desiredOf(profiles).layers.flatMap((layer) => layer.map(({ nameAt }) => nameAt)),
  );
  const ownOutcomes = layered.flatMap(({ outcomes }, i) =>
    outcomes.filter(({ setting }) => i === 0 || !inBase.has(setting.nameAt)),
  );
  return distinct([
    // What a control holds at present does not bear on a profile.
    ...found.filter(({ code, severity }) => code !== 'read-failed' || severity === 'error'),
    ...inactiveWarnings(camera, ownOutcomes),
  ]);
}

/** A listing has no USB ids, for one, so a wrong `usb` passes with it. */
function unprovenMatches(camera: Camera, profiles: readonly Profile[]): Diagnostic[] {
  return profiles.flatMap(({ match, at }) => {
    const rules = typeof match === 'string' ? [] : match.filter((rule) => matches([rule], camera));
    const unanswered = rules.map((rule) =>
      MATCH_KEYS.filter(
        (key) => key !== 'path' && key in rule && camera.identity[key] === undefined,
      ),
    );
    const [keys] = unanswered.sort((a, b) => a.length - b.length);
    if (!keys?.length) return [];
    const message = `${camera.path} does not give the camera's ${orList(keys)}, so this "match" is not checked; describe the camera with "camprofile show --json"`;
    return [warning('description', message, at)];
  });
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
  const { byCamera, selection, diagnostics } = await gather(args, device, loaded);
  const found = await Promise.all([...byCamera].map(([camera, own]) => validateOn(camera, own)));
  return {
    profiles,
    byCamera,
    diagnostics: distinct([
      ...describedNotes([...byCamera.keys()]),
      ...diagnostics,
      ...(selection.isInventory ? [...byCamera].flatMap((each) => unprovenMatches(...each)) : []),
      ...found.flat(),
    ]),
  };
}
