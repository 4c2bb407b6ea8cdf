import { formatText } from '../control/format.js';
import type { Literal } from '../control/literal.js';
import { nameKey } from '../control/names.js';
import { parseValue } from '../control/parse-value.js';
import { quote } from '../control/spelling.js';
import { assumedControl } from '../control/standard.js';
import { suggest } from '../control/suggest.js';
import { ValueProblem } from '../control/value-problem.js';
import { sameValue } from '../control/value.js';
import { type Diagnostic, error, note } from '../support/diagnostic.js';
import { fileAndLine, type Location } from '../support/source.js';
import type { FormatSetting, Layer, Policies, Profile, Setting } from './profile.js';

/** All that one camera should have. Later layers win. */
export interface Desired {
  readonly layers: readonly Layer[];
  readonly format?: FormatSetting | undefined;
}

/** Layers the profiles that match a camera. A scene goes on top of every profile's base. */
export function desiredOf(profiles: readonly Profile[], scene?: string): Desired {
  const parts = profiles.flatMap((profile) => profile.parts);
  const sceneLayers = parts.map(({ scenes }) =>
    scene === undefined ? [] : (scenes.get(scene) ?? []),
  );
  let format: FormatSetting | undefined;
  for (const { format: next } of parts) {
    if (next)
      format = { value: { ...format?.value, ...next.value }, at: { ...format?.at, ...next.at } };
  }
  return { layers: [...parts.map(({ controls }) => controls), ...sceneLayers], format };
}

export function policiesOf(profiles: readonly Profile[]): Policies {
  const defaults: Policies = { onDrift: 'report', onStreamStart: 'reapply' };
  return profiles
    .flatMap(({ parts }) => parts)
    .reduce((all, { policies }) => ({ ...all, ...policies }), defaults);
}

export function sceneNames(profiles: readonly Profile[]): string[] {
  return [
    ...new Set(profiles.flatMap(({ parts }) => parts.flatMap(({ scenes }) => [...scenes.keys()]))),
  ];
}

/** The scene as the profiles spell it, or the error that none has it. */
export function findScene(profiles: readonly Profile[], typed: string): string | Diagnostic {
  const names = sceneNames(profiles);
  const found =
    names.find((name) => name === typed) ??
    names.find((name) => name.toLowerCase() === typed.toLowerCase());
  const wayOut = names.length > 0 ? suggest(typed, names) : 'add it under "scenes:" in a profile';
  return found ?? error('unknown-scene', `no profile has the scene ${quote(typed)}; ${wayOut}`);
}

/** Whether two settings of one control agree; undefined where only a camera could tell. */
function agree(a: Setting, b: Setting): boolean | undefined {
  const key = nameKey(a.name);
  const control = assumedControl(typeof key === 'number' ? key : -1);
  const [left, right] = [parseValue(control, a.value), parseValue(control, b.value)];
  return left instanceof ValueProblem || right instanceof ValueProblem
    ? undefined
    : sameValue(left, right);
}

export function conflict(first: Setting, second: Setting): Diagnostic {
  const place = first.nameAt ? ` (${fileAndLine(first.nameAt)})` : '';
  const subject =
    first.name === second.name
      ? `${quote(first.name)}${place} is set twice`
      : `${quote(second.name)} and ${quote(first.name)}${place} are the same control`;
  const message = `${subject}, with different values; keep one of the two`;
  return error('conflict', message, second.nameAt);
}

/** Two spellings of one control that disagree within one map, as far as shows without a camera. */
export function evidentConflicts({ parts }: Profile): Diagnostic[] {
  return parts
    .flatMap(({ controls, scenes }) => [controls, ...scenes.values()])
    .flatMap((layer) => {
      const seen = new Map<number | string, Setting>();
      return layer.flatMap((setting) => {
        const first = seen.get(nameKey(setting.name));
        if (!setting.merged) seen.set(nameKey(setting.name), setting);
        return first && agree(first, setting) === false ? [conflict(first, setting)] : [];
      });
    });
}

function sameLiteral(a: Literal, b: Literal): boolean {
  const spelled = (literal: Literal): string =>
    JSON.stringify(literal, ['text', 'items', 'entries', 'key', 'value']);
  return spelled(a) === spelled(b);
}

function overrideNote(name: string, winner: Location, loser: Location): Diagnostic {
  return note(
    'override',
    `${name} in ${fileAndLine(winner)} overrides ${fileAndLine(loser)}`,
    winner,
  );
}

function formatOverrides(profiles: readonly Profile[]): Diagnostic[] {
  const formats = profiles.flatMap((profile) => desiredOf([profile]).format ?? []);
  return (['pixelFormat', 'size', 'fps'] as const).flatMap((key) => {
    const given = formats.flatMap(({ value, at }) =>
      at[key] ? [{ text: formatText({ [key]: value[key] }).toUpperCase(), at: at[key] }] : [],
    );
    return given.flatMap(({ text, at }, i) => {
      const loser = given[i - 1];
      return loser && loser.text !== text ? [overrideNote('format', at, loser.at)] : [];
    });
  });
}

/** Notes where one of a camera's profiles replaces the value that another gave. */
export function overrides(profiles: readonly Profile[], scene?: string): Diagnostic[] {
  if (profiles.length < 2) return [];
  const notes = formatOverrides(profiles);
  for (const inScene of scene === undefined ? [undefined] : [undefined, scene]) {
    const winners = new Map<number | string, Setting>();
    for (const { parts } of profiles) {
      const settings = parts.flatMap(({ controls, scenes }) =>
        inScene === undefined ? controls : (scenes.get(inScene) ?? []),
      );
      for (const [key, setting] of new Map(settings.map((each) => [nameKey(each.name), each]))) {
        const loser = winners.get(key);
        winners.set(key, setting);
        if (
          loser?.nameAt &&
          setting.nameAt &&
          !(agree(loser, setting) ?? sameLiteral(loser.value, setting.value))
        ) {
          notes.push(overrideNote(setting.name, setting.nameAt, loser.nameAt));
        }
      }
    }
  }
  return notes;
}
