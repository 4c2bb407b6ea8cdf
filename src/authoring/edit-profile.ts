import { unitText } from '../control/describe.js';
import type { ControlIndex } from '../control/names.js';
import type { Change } from '../control/value.js';
import { desiredOf } from '../desired/layering.js';
import { sameStructure } from '../desired/same-structure.js';
import { sceneIn, sceneLayer } from '../desired/scenes.js';
import { parseProfile } from '../profile/parse-profile.js';
import type { Layer, Profile } from '../profile/profile.js';
import { yamlValue } from '../profile/write-yaml.js';
import { hasErrors } from '../support/diagnostic.js';
import { Source } from '../support/source.js';
import { type Edit, editYaml } from './edit-yaml.js';
import { mayBeAbsent } from './optional-controls.js';
import {
  type CameraState,
  isMet,
  type ResolvedSetting,
  resolveSettings,
} from './resolved-settings.js';
import { keyFor } from './save.js';

/** A profile with another text in its own file, and what that extends as it was. */
export function withText(file: string, text: string, profile?: Profile): Profile {
  const { match, at, part, diagnostics } = parseProfile(new Source(file, text));
  const parts = [...(profile?.parts.slice(0, -1) ?? []), part];
  return { file, named: true, match, at, parts, files: [file], broken: hasErrors(diagnostics) };
}

function editOf(
  { control, value }: Change,
  old: ResolvedSetting | undefined,
  scene: string | undefined,
  index: ControlIndex,
): Edit {
  const { optional = mayBeAbsent(control), tolerance } = old?.setting ?? {};
  return {
    scene,
    key: keyFor(control, index),
    means: (key) => {
      const [found, another] = index.find(key);
      return found?.id === control.id && !another;
    },
    value: yamlValue(control, value)
      .replace(/,?\n *(?=])|(?<=\[)\n */g, '')
      .replace(/\n */g, ' '),
    amounts: { old: unitText(control, old?.desired), new: unitText(control, value) },
    options: [
      ...(optional ? [['optional', 'true'] as const] : []),
      ...(tolerance ? [['tolerance', tolerance.toString()] as const] : []),
    ],
  };
}

/** All that a file says, apart from the settings that the edits are meant for. */
function untouchedIn({ at }: Profile, scene: string | undefined, edits: readonly Edit[]): unknown {
  const { match, extends: extended, part } = parseProfile(at.source);
  const layers: [string | undefined, Layer][] = [[undefined, part.controls], ...part.scenes];
  const settings = layers.flatMap(([place, layer]) =>
    layer
      .filter(({ name }) => place !== scene || !edits.some(({ means }) => means(name)))
      .map((setting) => ({ ...setting, place, merged: undefined })),
  );
  return [match, extended, part.format, part.policies, settings];
}

/**
 * The profile with these values in a scene, or in its base. The result is read back, and is undefined
 * unless it has those values there, and every other key of every scene as it was.
 */
export function editProfile(
  profile: Profile,
  typedScene: string | undefined,
  changes: readonly Change[],
  camera: CameraState,
): Profile | undefined {
  const ownFile = { ...profile, parts: profile.parts.slice(-1) };
  const scene = typedScene && (sceneIn([ownFile], typedScene) ?? typedScene);
  const before = resolveSettings(desiredOf([profile], scene), camera).byId;
  const inScene = profile.parts.flatMap((part) => (scene ? sceneLayer(part, scene) : []));
  const edits = changes.flatMap((change) => {
    const old = before.get(change.control.id);
    // A scene that only inherits the value would lose it with the next change of the base.
    const isThere = old && isMet(old, change.value) && (!scene || inScene.includes(old.setting));
    return isThere ? [] : editOf(change, old, scene, camera.index);
  });
  if (edits.length === 0) return profile;

  const text = edits.reduce((all, edit) => editYaml(all, edit), profile.at.source.text);
  const edited = withText(profile.file, text, profile);
  const after = resolveSettings(desiredOf([edited], scene), camera).byId;
  const isAsMeant =
    !edited.broken &&
    changes.every(({ control, value }) => isMet(after.get(control.id), value)) &&
    sameStructure(untouchedIn(profile, scene, edits), untouchedIn(edited, scene, edits));
  return isAsMeant ? edited : undefined;
}
