/** What saving a set of values would write, and whether that is safe. For `tune` and `lock`. */
import { type Camera, cameraTitle } from '../camera/camera.js';
import { DescribedSession } from '../camera/described/described-camera.js';
import { matchRuleFor } from '../camera/match.js';
import { valueIn } from '../camera/snapshot.js';
import { isMode, isSetting, mayMoveRange } from '../control/roles.js';
import { quote } from '../control/spelling.js';
import type { Change } from '../control/value.js';
import { assess } from '../desired/assess.js';
import { desiredOf } from '../desired/layering.js';
import { sceneNames } from '../desired/scenes.js';
import type { Profile } from '../profile/profile.js';
import type { Outcome } from '../reconcile/outcome.js';
import { type Diagnostic, warning } from '../support/diagnostic.js';
import { fileAndLine } from '../support/source.js';
import { editProfile, withText } from './edit-profile.js';
import type { ProfileFile } from './profile-file.js';
import { isFor } from './profile-stack.js';
import {
  type CameraState,
  isMet,
  type ResolvedSettings,
  resolveSettings,
} from './resolved-settings.js';
import { profileText } from './save.js';

export interface DraftRequest extends CameraState {
  readonly camera: Camera;
  /** Those from which a new profile's `match` must tell this one. */
  readonly cameras: readonly Camera[];
  /** Undefined for the base. */
  readonly scene: string | undefined;
  /** As `now` has them. A new profile gets the rest of `now` too. */
  readonly changes: readonly Change[];
}

export interface Draft {
  /** The whole file, where it can be worked out. */
  readonly text?: string | undefined;
  /** Why it must not be saved. */
  readonly obstacle?: string | undefined;
  /** What will not have the effect that the user expects. */
  readonly warnings: readonly Diagnostic[];
}

/** The modes that set the range of a changed control, as the blanking does for the exposure. */
function rangeModes({ now, changes }: DraftRequest): Change[] {
  const isChanged = (id: number): boolean => changes.some(({ control }) => control.id === id);
  return [...now.controls.values()].flatMap((control) => {
    const value = valueIn(now, control.id);
    const isNeeded =
      isMode(control) &&
      isSetting(control) &&
      !isChanged(control.id) &&
      changes.some((change) => mayMoveRange(control, change.control));
    return isNeeded && value !== undefined ? { control, value } : [];
  });
}

/** What `apply` would refuse. A copy is asked, since this runs at each move of a slider. */
async function refusedIn(
  { camera, now }: DraftRequest,
  profiles: readonly Profile[],
  scene: string | undefined,
): Promise<Outcome[]> {
  const values = [...now.controls.keys()].flatMap((id) => {
    const value = valueIn(now, id);
    return value === undefined ? [] : [[id, value] as const];
  });
  const copy = new DescribedSession({
    identity: camera.identity,
    controls: [...now.controls.values()],
    values: new Map(values),
  });
  const { outcomes } = await assess(camera, copy, { layers: desiredOf(profiles, scene).layers });
  return outcomes.filter(({ status }) => status === 'failed');
}

/** The first setting of any scene that the camera takes before the edit, and refuses after it. */
async function brokenSetting(
  request: DraftRequest,
  before: readonly Profile[],
  after: readonly Profile[],
): Promise<string | undefined> {
  for (const scene of [undefined, ...sceneNames(after)]) {
    const failed = await refusedIn(request, after, scene);
    const known = failed.length > 0 ? await refusedIn(request, before, scene) : [];
    const broken = failed.find(
      ({ control }) => !known.some((it) => it.control?.id === control?.id),
    );
    if (!broken) continue;
    const place = scene === undefined ? 'the base' : `the scene ${quote(scene)}`;
    return `"apply" would refuse ${place} with these values (${broken.message ?? broken.setting.name}); give it a value that fits first`;
  }
  return undefined;
}

/** Names each file that comes later in the layers, and takes away the effect of a value in this one. */
function overridden(request: DraftRequest, own: Profile, stack: readonly Profile[]): Diagnostic[] {
  const resolved = (profiles: readonly Profile[]): ResolvedSettings['byId'] =>
    resolveSettings(desiredOf(profiles, request.scene), request).byId;
  const winners = resolved(stack);
  return [...resolved([own])].flatMap(([id, { setting, desired }]) => {
    const winner = winners.get(id);
    const at = winner?.setting.nameAt;
    if (!at || winner.setting === setting || isMet(winner, desired)) return [];
    if (setting.nameAt?.source !== own.at.source) return [];
    const message = `${setting.name} has no effect here, because ${fileAndLine(at)} overrides it; change or remove it there`;
    return warning('override', message, setting.nameAt);
  });
}

async function draftWith(
  file: ProfileFile,
  request: DraftRequest,
  profile: Profile,
  changes: readonly Change[],
): Promise<Draft> {
  const edited = editProfile(profile, request.scene, changes, request);
  if (!edited) {
    const obstacle = `${file.path} cannot be edited safely; write out the aliases around its controls, and try again`;
    return { obstacle, warnings: [] };
  }
  const before = file.stackFor(request.camera, profile);
  const after = file.stackFor(request.camera, edited);
  return {
    text: edited.at.source.text,
    obstacle: edited === profile ? undefined : await brokenSetting(request, before, after),
    warnings: overridden(request, edited, after),
  };
}

/** The file with these values in it: edited in place, or if it is new, as `save` would write it. */
export async function draftProfile(file: ProfileFile, request: DraftRequest): Promise<Draft> {
  const { camera, cameras, now, index, scene, changes } = request;
  if (!isFor(file.profile, camera)) {
    const obstacle = `${file.path} does not match ${cameraTitle(camera)}; choose its camera, or another profile`;
    return { obstacle, warnings: [] };
  }
  const fresh = file.profile
    ? undefined
    : profileText(camera, matchRuleFor(camera, cameras), now, index, {});
  const profile = file.profile ?? withText(file.path, fresh?.text ?? '');

  // After a power cycle, a mode that no profile names is at its default. One that a profile
  // names is changed only if the values cannot do without.
  const named = resolveSettings(desiredOf(file.stackFor(camera, profile), scene), request).byId;
  const modes = rangeModes(request).filter(({ control, value }) =>
    named.has(control.id) ? !isMet(named.get(control.id), value) : value !== control.default,
  );
  const unnamed = modes.filter(({ control }) => !named.has(control.id));
  let draft = await draftWith(file, request, profile, [...unnamed, ...changes]);
  if (draft.obstacle !== undefined && modes.length > unnamed.length)
    draft = await draftWith(file, request, profile, [...modes, ...changes]);
  return {
    text: draft.text,
    obstacle: file.obstacle(draft.text) ?? draft.obstacle,
    warnings: [...(fresh?.diagnostics ?? []), ...draft.warnings, ...file.warnings()],
  };
}
