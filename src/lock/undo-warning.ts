import { quote } from 'shell-quote';
import { ProfileStack } from '../authoring/profile-stack.js';
import { type CameraState, isMet, resolveSettings } from '../authoring/resolved-settings.js';
import type { Camera } from '../camera/camera.js';
import type { Change } from '../control/value.js';
import { assign } from '../desired/assign.js';
import { desiredState } from '../desired/desired-state.js';
import { loadProfiles } from '../profile/load-profiles.js';
import { chosenScene } from '../runtime-state/chosen-scene.js';
import type { WatchClaim } from '../runtime-state/claims.js';
import { type Diagnostic, warning } from '../support/diagnostic.js';

export interface Lock extends CameraState {
  readonly camera: Camera;
  readonly changes: readonly Change[];
  /** Where they were saved, if at all. */
  readonly path: string | undefined;
  readonly scene: string | undefined;
}

const command = (...words: string[]): string => `"camprofile ${quote(words)}"`;

/** If the daemon wants other values than the locked ones, says so, and names the command that keeps them. */
export function undoWarning(daemon: WatchClaim, lock: Lock): Diagnostic[] {
  const { camera, changes, path, scene } = lock;
  const profiles = assign(loadProfiles(daemon.profiles).profiles, [camera]).byCamera.get(camera);
  const desired = desiredState(profiles ?? [], chosenScene(camera));
  const { byId } = resolveSettings(desired, lock);
  // We may not be allowed to read the daemon's profiles.
  const undone = changes.filter(({ control, value }) =>
    profiles?.length
      ? byId.has(control.id) && !isMet(byId.get(control.id), value)
      : daemon.controls.includes(control.name),
  );
  const [first] = undone;
  if (!first) return [];

  const isRead = path !== undefined && new ProfileStack(path, daemon.profiles).readsFile();
  const culprit = byId.get(first.control.id)?.setting.nameAt?.source.file;
  const inScene = desired.scene === undefined ? [] : ['--scene', desired.scene];
  let remedy = `run ${command('lock', '-o', culprit ?? profiles?.at(-1)?.file ?? 'PROFILE', ...inScene)}`;
  if (isRead && scene?.toLowerCase() !== desired.scene?.toLowerCase())
    remedy = `run ${command('scene', scene ?? '--clear')}`;
  else if (!isRead && path !== undefined)
    remedy = `${remedy}, or if it is the service, ${command('install', path)} with sudo`;
  const names = undone.map(({ control }) => control.name).join(', ');
  const message = `"camprofile watch" (pid ${daemon.pid}) will put ${names} back; to keep this picture, ${remedy}`;
  return [warning('daemon', message)];
}
