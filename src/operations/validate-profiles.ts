import { needsMatch } from '../desired/assign.js';
import type { Camera } from '../camera/camera.js';
import { matches } from '../camera/match.js';
import { orList } from '../control/spelling.js';
import { desiredOf, evidentConflicts, sceneNames } from '../profile/layering.js';
import { loadProfiles } from '../profile/load-profiles.js';
import { MATCH_KEYS, type Profile } from '../profile/profile.js';
import { nameOf, type Outcome } from '../reconcile/outcome.js';
import { reconcile } from '../reconcile/reconcile.js';
import { type Diagnostic, distinct, hasErrors, warning } from '../support/diagnostic.js';
import { gather, noProfiles } from './gather.js';
import { about, type CameraRun, describedNotes, runOn } from './run.js';

export interface Validation {
  readonly profiles: readonly Profile[];
  readonly byCamera: ReadonlyMap<Camera, readonly Profile[]>;
  readonly diagnostics: readonly Diagnostic[];
}

/** Settings that the profiles leave without effect, since none of them switches the automatic mode off. */
function inactiveWarnings({ camera, outcomes }: CameraRun): Diagnostic[] {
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

/** Each profile alone, so that a value which another overrides is checked too, and in every scene. */
export async function validateOn(
  camera: Camera,
  profiles: readonly Profile[],
): Promise<Diagnostic[]> {
  // In memory a mode can really be switched, which settles the ranges that it moves.
  const mode = camera.described ? 'apply' : 'dry-run';
  async function inEveryScene(layers: readonly Profile[]): Promise<CameraRun[]> {
    const runs: CameraRun[] = [];
    for (const scene of [undefined, ...sceneNames(layers)]) {
      const desired = desiredOf(layers, scene);
      runs.push(
        await runOn(camera.afresh?.() ?? camera, (session) =>
          reconcile(session, desired, { mode }),
        ),
      );
    }
    return runs;
  }
  const alone: CameraRun[] = [];
  for (const profile of profiles) alone.push(...(await inEveryScene([profile])));
  const [base, ...scenes] = profiles.length > 1 ? await inEveryScene(profiles) : alone;
  // A scene may well switch to automatic over the base's values.
  const isScenesOwn = ({ setting }: Outcome): boolean =>
    !desiredOf(profiles).layers.some((layer) => layer.includes(setting));
  return [
    ...alone
      .flatMap(({ diagnostics }) => diagnostics)
      .filter(({ severity, code }) => severity !== 'note' && code !== 'read-failed'),
    ...(base ? inactiveWarnings(base) : []),
    ...scenes.flatMap((run) =>
      inactiveWarnings({ ...run, outcomes: run.outcomes.filter(isScenesOwn) }),
    ),
  ];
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
