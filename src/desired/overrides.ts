import { formatText } from '../control/format.js';
import { nameKey } from '../control/names.js';
import { agree } from '../profile/conflicts.js';
import type { Profile, Setting } from '../profile/profile.js';
import { type Diagnostic, note } from '../support/diagnostic.js';
import { fileAndLine, type Location } from '../support/source.js';
import { formatOf, partsOf } from './layering.js';
import { sameStructure } from './same-structure.js';
import { sceneLayer } from './scenes.js';

function overrideNote(name: string, winner: Location, loser: Location): Diagnostic {
  return note(
    'override',
    `${name} in ${fileAndLine(winner)} overrides ${fileAndLine(loser)}`,
    winner,
  );
}

function formatOverrides(profiles: readonly Profile[]): Diagnostic[] {
  const formats = partsOf(profiles).flatMap((parts) => formatOf(parts) ?? []);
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
    for (const parts of partsOf(profiles)) {
      const settings = parts.flatMap((part) =>
        inScene === undefined ? part.controls : sceneLayer(part, inScene),
      );
      for (const [key, setting] of new Map(settings.map((each) => [nameKey(each.name), each]))) {
        const loser = winners.get(key);
        winners.set(key, setting);
        if (
          loser?.nameAt &&
          setting.nameAt &&
          !(agree(loser, setting) ?? sameStructure(loser.value, setting.value))
        ) {
          notes.push(overrideNote(setting.name, setting.nameAt, loser.nameAt));
        }
      }
    }
  }
  return notes;
}
