import { existsSync } from 'node:fs';
import { faultDiagnostics } from '../camera/camera-error.js';
import { type Camera, withSession } from '../camera/camera.js';
import { chooseScene, chosenScene, type SceneScope } from '../runtime-state/chosen-scene.js';
import { watchClaims } from '../runtime-state/claims.js';
import { liveCameras, selectCameras } from '../camera/discover.js';
import { matchRuleFor } from '../camera/match.js';
import { recordKey } from '../runtime-state/records.js';
import { findScene } from '../desired/scenes.js';
import { verdictOf } from '../desired/verdict.js';
import {
  type Diagnostic,
  DiagnosticError,
  distinct,
  hasErrors,
  note,
} from '../support/diagnostic.js';
import { gather, type Gathered } from './gather.js';
import { runGathered } from './run-profiles.js';
import type { Run } from './run.js';

/** The profiles that were named; else those of the daemon that keeps the cameras; else the usual ones. */
export async function gatherForScenes(
  named: readonly string[],
  device: string | undefined,
): Promise<Gathered> {
  if (named.length > 0 || process.env.CAMPROFILE_PATH) return gather(named, device);
  const cameras = await selectCameras(device).then(({ cameras: found }) => found);
  const places = cameras.flatMap((camera) => watchClaims(camera)[0]?.profiles ?? []);
  return gather(
    [...new Set(places)].filter((place) => existsSync(place)),
    device,
  );
}

/** Without --device, the choice is also for cameras that are plugged in later. */
async function scopesFor(
  cameras: readonly Camera[],
  device: string | undefined,
): Promise<[Camera, SceneScope][]> {
  if (device === undefined) return cameras.slice(0, 1).map((camera) => [camera, { all: true }]);
  const all = cameras.some(({ described }) => described) ? [] : await liveCameras();
  return cameras.map((camera) => [
    camera,
    camera.described ? { description: recordKey(camera) } : { match: matchRuleFor(camera, all) },
  ]);
}

/** Only somebody who may open every camera concerned may switch them. */
async function requireAccess(cameras: readonly Camera[]): Promise<void> {
  const refusals = await Promise.all(
    cameras.map((camera) =>
      withSession(camera, () => Promise.resolve([])).catch((caught: unknown) =>
        faultDiagnostics(caught, camera.path),
      ),
    ),
  );
  if (refusals.flat().length > 0) throw new DiagnosticError(refusals.flat());
}

async function choose(
  scene: string | undefined,
  cameras: readonly Camera[],
  device: string | undefined,
): Promise<Diagnostic[]> {
  const scopes = await scopesFor(cameras, device);
  return scopes.flatMap(([camera, scope]) => chooseScene(scene, scope, camera));
}

/** Returns each camera to the scene that it had, after a switch that only the writes showed to be wrong. */
async function switchBack(
  gathered: Gathered,
  former: ReadonlyMap<Camera, string | undefined>,
  device: string | undefined,
): Promise<Run> {
  const [first] = former.values();
  await choose(first, [...former.keys()], device);
  for (const [camera, scene] of former)
    if (scene !== first) await choose(scene, [camera], camera.path);
  return runGathered(gathered, { mode: 'apply' });
}

/** Makes a scene, or with none the base, the lasting choice, and applies it. */
export async function switchScene(
  gathered: Gathered,
  typed: string | undefined,
  device: string | undefined,
): Promise<Run> {
  const scene =
    typed === undefined || gathered.profiles.length === 0
      ? undefined
      : findScene(gathered.profiles, typed);
  if (typeof scene === 'object') throw new DiagnosticError([...gathered.diagnostics, scene]);
  const options = { scene: scene ?? null };
  const matched = [...gathered.byCamera.keys()];
  // A choice can be cleared even when the profile that had the scene is gone or broken.
  const cameras =
    typed === undefined
      ? gathered.selection.cameras.filter((camera) => chosenScene(camera) !== undefined)
      : matched;
  await requireAccess([...new Set([...matched, ...cameras])]);

  const notSwitched = note('skipped', 'the scene was not switched');
  if (typed !== undefined) {
    const { diagnostics } = await runGathered(gathered, { ...options, mode: 'dry-run' });
    // A control that fails for the moment is no fault of the scene.
    if (hasErrors(diagnostics.filter(({ code }) => code !== 'read-failed')))
      throw new DiagnosticError([...diagnostics, notSwitched]);
  }
  const former = new Map(matched.map((camera) => [camera, chosenScene(camera)]));
  // Stored first, or a daemon would take our writes for drift.
  const warnings = await choose(scene, cameras.length > 0 ? cameras : matched, device);
  const run = await runGathered(gathered, { ...options, mode: 'apply' });
  if (typed === undefined || !run.cameras.some((each) => verdictOf(each) === 'invalid'))
    return { ...run, diagnostics: distinct([...run.diagnostics, ...warnings]) };
  const back = await switchBack(gathered, former, device);
  const errors = back.diagnostics.filter(({ severity }) => severity === 'error');
  throw new DiagnosticError(distinct([...run.diagnostics, ...errors, notSwitched]));
}
