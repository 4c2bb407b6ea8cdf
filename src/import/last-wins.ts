import { nameKey } from '../control/names.js';
import type { Location } from '../support/source.js';
import type { Finding } from './finding.js';

export interface Settled {
  /** One finding for each control, and everything that is left out. */
  readonly findings: readonly Finding[];
  /** For a finding, the different value that it came after. */
  readonly replaced: ReadonlyMap<Finding, Finding>;
}

/** Whether `outer` holds whenever `inner` does. */
function encloses(outer: Finding, inner: Finding): boolean {
  const place = (at: Location | undefined): number | undefined => at?.offset;
  return (outer.conditions ?? []).every((at, i) => place(at) === place(inner.conditions?.[i]));
}

function agree({ meaning: a, typed }: Finding, { meaning: b, typed: other }: Finding): boolean {
  return 'literal' in a && 'literal' in b ? a.literal.text === b.literal.text : typed === other;
}

/** Of values in branches that may not be taken, only one that holds in spite of them can stay. */
function decide(candidates: readonly Finding[]): Finding[] {
  const [first, ...rest] = candidates;
  if (!first) return [];
  const rivals = rest.filter((each) => !agree(first, each));
  const meaning = {
    leftOut: 'it depends on a condition that cannot be known without running the script',
  };
  const stays = rivals.every((each) => encloses(first, each));
  return [stays ? first : { ...first, meaning }, ...rivals.map((each) => ({ ...each, meaning }))];
}

/** What is in force once all of one camera's findings have been applied in turn. */
export function lastWins(findings: readonly Finding[]): Settled {
  const candidates = new Map<unknown, Finding[]>();
  const replaced = new Map<Finding, Finding>();
  for (const finding of findings) {
    const { kind, name } = finding;
    const key = kind === 'other' ? finding : `${kind} ${nameKey(name)}`;
    const earlier = candidates.get(key) ?? [];
    const last = earlier.findLast((each) => encloses(finding, each));
    const loser = last && agree(last, finding) ? replaced.get(last) : last;
    if (loser) replaced.set(finding, loser);
    candidates.set(key, [...earlier.filter((each) => !encloses(finding, each)), finding]);
  }
  return { findings: [...candidates.values()].flatMap(decide), replaced };
}
