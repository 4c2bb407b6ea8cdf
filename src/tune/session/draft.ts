import { structuredPatch } from 'diff';
import { parseProfile } from '../../profile/parse-profile.js';
import type { Profile, Setting } from '../../profile/profile.js';
import { yamlValue } from '../../profile/write-yaml.js';
import { keyFor } from '../../authoring/save.js';
import { hasErrors } from '../../support/diagnostic.js';
import { Source } from '../../support/source.js';
import type { Bench } from './bench.js';
import { type Edit, editYaml } from '../../authoring/edit-yaml.js';
import type { Held } from './values.js';
import type { Hunk } from '../view.js';
import { isMet, wishesOf } from './wishes.js';

type Camera = Pick<Bench, 'now' | 'index'>;

/** A profile with another text in its own file, and what that extends as it was. */
export function withText(file: string, text: string, profile?: Profile): Profile {
  const { match, at, part, diagnostics } = parseProfile(new Source(file, text));
  const parts = [...(profile?.parts.slice(0, -1) ?? []), part];
  return { file, named: true, match, at, parts, files: [file], broken: hasErrors(diagnostics) };
}

function editOf(
  { control, value }: Held,
  old: Setting | undefined,
  scene: string | undefined,
  { index }: Camera,
): Edit {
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
    options: [
      ...(old?.optional ? [['optional', 'true'] as const] : []),
      ...(old?.tolerance ? [['tolerance', old.tolerance.toString()] as const] : []),
    ],
  };
}

/** A key that we add can hide a whole map that a merge key brought in. */
function losesSettings(before: Profile, after: Profile): boolean {
  const [old, now] = [before, after].map(({ parts }) =>
    parts
      .slice(-1)
      .flatMap(({ controls, scenes }) =>
        [[null, controls] as const, ...scenes].flatMap(([scene, layer]) =>
          layer.map(({ name }) => JSON.stringify([scene, name])),
        ),
      ),
  );
  const kept = new Set(now);
  return old?.some((each) => !kept.has(each)) ?? false;
}

/**
 * The profile's text with these values in the scene. The validator reads the result back, and it is
 * undefined unless that finds those values there and every other as it was.
 */
export function draftOf(
  profile: Profile,
  scene: string | undefined,
  changes: readonly Held[],
  camera: Camera,
): string | undefined {
  const before = wishesOf(profile, scene, camera).byId;
  const wanted = new Map<number, Held>();
  for (const [id, { desired: value }] of before) {
    const control = camera.now.controls.get(id);
    if (control && value !== undefined) wanted.set(id, { control, value });
  }
  for (const change of changes) wanted.set(change.control.id, change);

  let { text } = profile.at.source;
  let amiss = changes.filter(({ control, value }) => !isMet(before.get(control.id), value));
  // A second round pins the controls that shared an edited value through an anchor.
  for (let round = 0; round < 2 && amiss.length > 0; round++) {
    for (const each of amiss)
      text = editYaml(text, editOf(each, before.get(each.control.id)?.setting, scene, camera));
    const edited = withText(profile.file, text, profile);
    if (edited.broken || losesSettings(profile, edited)) return undefined;
    const after = wishesOf(edited, scene, camera).byId;
    amiss = [...wanted.values()].filter(
      ({ control, value }) => !isMet(after.get(control.id), value),
    );
  }
  return amiss.length === 0 ? text : undefined;
}

export function diffOf(before: string, after: string): Hunk[] {
  return structuredPatch('', '', before, after, '', '', { context: 2 }).hunks.map(
    ({ newStart, lines }) => ({ line: newStart, lines: lines.filter((line) => line[0] !== '\\') }),
  );
}
