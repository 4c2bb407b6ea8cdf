import { quote } from '../control/spelling.js';
import { suggest } from '../control/suggest.js';
import type { Layer, Part, Profile } from '../profile/profile.js';
import { type Diagnostic, error } from '../support/diagnostic.js';

/** Letter case tells two scenes apart only where `names` has both. */
function spellingIn(names: readonly string[], typed: string): string | undefined {
  const lower = typed.toLowerCase();
  return names.includes(typed) ? typed : names.find((name) => name.toLowerCase() === lower);
}

/** What one file sets in a scene. */
export function sceneLayer({ scenes }: Part, scene: string): Layer {
  return scenes.get(spellingIn([...scenes.keys()], scene) ?? scene) ?? [];
}

/** Each scene once, as the first file that has it spells it. */
export function sceneNames(profiles: readonly Profile[]): string[] {
  const names = new Set<string>();
  for (const { scenes } of profiles.flatMap(({ parts }) => parts)) {
    const spellings = new Map<string, string[]>();
    for (const name of scenes.keys())
      spellings.set(name.toLowerCase(), [...(spellings.get(name.toLowerCase()) ?? []), name]);
    const known = new Set([...names].map((name) => name.toLowerCase()));
    for (const [lower, alike] of spellings) {
      if (alike.length > 1 || !known.has(lower)) for (const name of alike) names.add(name);
    }
  }
  return [...names];
}

/** The scene as the profiles spell it, if one has it. */
export function sceneIn(profiles: readonly Profile[], typed: string): string | undefined {
  return spellingIn(sceneNames(profiles), typed);
}

/** The scene as the profiles spell it, or the error that none has it. */
export function findScene(profiles: readonly Profile[], typed: string): string | Diagnostic {
  const names = sceneNames(profiles);
  const found = spellingIn(names, typed);
  if (found !== undefined) return found;
  const wayOut = names.length > 0 ? suggest(typed, names) : 'add it under "scenes:" in a profile';
  return error('unknown-scene', `no profile has the scene ${quote(typed)}; ${wayOut}`);
}
