import { distance } from 'fastest-levenshtein';
import { orList, squash } from './spelling.js';

/** The choices that `typed` may be a slip for, or a part of, nearest first. */
export function nearest(typed: string, choices: readonly string[], most = 3): string[] {
  const wanted = squash(typed.slice(0, 80));
  const allowed = Math.max(2, Math.floor(wanted.length / 3));
  const scored = choices.flatMap((choice) => {
    const key = squash(choice);
    const edits = distance(wanted, key);
    if (edits <= allowed && edits < key.length) return [{ choice, score: edits }];
    const [shorter, longer] = key.length < wanted.length ? [key, wanted] : [wanted, key];
    return shorter.length >= 3 && longer.includes(shorter) ? [{ choice, score: allowed + 1 }] : [];
  });
  scored.sort((a, b) => a.score - b.score);
  const best = scored[0]?.score ?? 0;
  return scored
    .filter(({ score }) => score <= best + 1)
    .slice(0, most)
    .map(({ choice }) => choice);
}

/** The way out for a mistyped word: a guess if there is one, else `otherwise` or all the choices. */
export function suggest(typed: string, choices: readonly string[], otherwise?: string): string {
  const near = nearest(typed, choices);
  return near.length > 0
    ? `did you mean ${orList(near)}?`
    : (otherwise ?? `use ${orList(choices)}`);
}
