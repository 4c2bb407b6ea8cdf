import { isMotor } from '../../control/roles.js';
import { distance, sameValue, type Value } from '../../control/value.js';
import { nameOf, type Outcome } from '../../reconcile/outcome.js';

/** More changes to one control within the window mean that somebody else wants it otherwise. */
const CONTEST = { changes: 8, changesAfterBackoff: 1, windowMs: 15_000 };
const BACKOFF_MS = { first: 5_000, longest: 60_000 };
/** How long a motor that we sent somewhere may take, and how long it must stand to count as stopped. */
const MOTOR_MS = { travel: 15_000, still: 250 };

export interface History {
  /** Where the camera put it when we last wrote it. */
  readonly settled?: Value | undefined;
  /** Or where somebody did just before our read-back, if `shared` with others. Only a second write can tell. */
  readonly doubt?: 'alone' | 'shared' | undefined;
  /** It has read back as we wrote it during a stream, so the camera does not just ignore our writes. */
  readonly hasHeld?: boolean;
  /** Where it went by itself after our write, and where it did so twice: some firmware rounds late. */
  readonly strayed?: Value | undefined;
  readonly rounded?: Value | undefined;
  /** Until when a motor may still be on its way from our write. */
  readonly travellingUntil?: number;
  /** Whether it has stopped since our write. A slow one may only have been between two steps. */
  readonly hasStopped?: boolean;
  /** Its value at the last look, since when it has had that, and the last one that was reported. */
  readonly seen?: Value | undefined;
  readonly seenSince?: number;
  readonly reported?: Value | undefined;
  /** Its value is another program's. */
  readonly isForeign?: boolean;
  readonly changes?: readonly number[];
  readonly backoff?: { readonly until: number; readonly length: number };
}

/** What tells another program's change from our own, the camera's, and one that is already known. */
export type DriftMemory = ReadonlyMap<string, History>;

export const historyOf = (memory: DriftMemory, outcome: Outcome): History =>
  memory.get(nameOf(outcome)) ?? {};

export const isAtDefault = ({ control, actual }: Outcome): boolean =>
  sameValue(actual, control?.default);

export function revised(
  memory: DriftMemory,
  outcomes: readonly Outcome[],
  revise: (history: History, outcome: Outcome) => History,
): DriftMemory {
  const copy = new Map(memory);
  for (const outcome of outcomes) {
    const history = historyOf(memory, outcome);
    if (outcome.control) copy.set(nameOf(outcome), { ...history, ...revise(history, outcome) });
  }
  return copy;
}

/** Takes note of what our own write came to. `wasShared`: another program had the camera meanwhile. */
export function afterWrite(
  memory: DriftMemory,
  outcomes: readonly Outcome[],
  now: number,
  { wasShared = false, isStreaming = false } = {},
): DriftMemory {
  return revised(memory, outcomes, ({ settled, rounded, hasHeld = false }, outcome) => {
    const { status, control, actual } = outcome;
    const isAdjusted = status === 'adjusted';
    const isTravelling = isAdjusted && control && isMotor(control);
    const isExpected =
      (sameValue(actual, settled) || sameValue(actual, rounded)) &&
      !(hasHeld && isAtDefault(outcome));
    const isNew = isAdjusted && !isTravelling && !isExpected;
    return {
      hasHeld: hasHeld || (isStreaming && status === 'changed'),
      settled: isAdjusted ? actual : undefined,
      doubt: isNew ? (wasShared ? 'shared' : 'alone') : undefined,
      travellingUntil: isTravelling ? now + MOTOR_MS.travel : 0,
      hasStopped: false,
      seen: undefined,
      reported: undefined,
      isForeign: false,
    };
  });
}

/** Whether a motor stands where it does because of our write. */
export function isMovingToTarget(
  history: History,
  { actual, desired }: Outcome,
  now: number,
): boolean {
  const { travellingUntil = 0, hasStopped, settled } = history;
  if (now >= travellingUntil) return false;
  if (!hasStopped) return true;
  if (actual === undefined || settled === undefined || desired === undefined) return false;
  return (distance(actual, desired) ?? 0n) < (distance(settled, desired) ?? 0n);
}

function afterChange({ changes = [], backoff }: History, now: number): History {
  const recent = [...changes.filter((time) => now - time < CONTEST.windowMs), now];
  const last = backoff && now - backoff.until < BACKOFF_MS.longest ? backoff.length : 0;
  if (recent.length <= (last ? CONTEST.changesAfterBackoff : CONTEST.changes))
    return { changes: recent };
  const length = Math.min(Math.max(2 * last, BACKOFF_MS.first), BACKOFF_MS.longest);
  return { changes: [], backoff: { until: now + length, length } };
}

export interface DriftVerdict {
  readonly memory: DriftMemory;
  /** What somebody else changed, and has not been dealt with. */
  readonly changed: readonly Outcome[];
  /** What we leave alone from now on, and for how long. */
  readonly contested: readonly { readonly outcome: Outcome; readonly milliseconds: number }[];
  /** When to look again, if something is undecided. */
  readonly lookAgainIn: number;
}

/**
 * Sorts a check's outcomes. With `corrects`, a change counts again each time that it is seen. `heard`
 * has the controls that another program is known to have written.
 */
export function judgeDrift(
  before: DriftMemory,
  outcomes: readonly Outcome[],
  now: number,
  { corrects, heard = [] }: { corrects: boolean; heard?: readonly number[] },
): DriftVerdict {
  const changed: Outcome[] = [];
  const contested: { outcome: Outcome; milliseconds: number }[] = [];
  const waits: number[] = [];
  const memory = revised(before, outcomes, (history, outcome) => {
    const { actual, control, status } = outcome;
    const seenSince = sameValue(actual, history.seen) ? (history.seenSince ?? now) : now;
    const seen = { seen: actual, seenSince };
    const isHeard = control !== undefined && heard.includes(control.id);
    const isInDoubt = history.doubt && (isHeard || (corrects && history.doubt === 'shared'));
    const isSettled =
      sameValue(actual, history.rounded) || (sameValue(actual, history.settled) && !isInDoubt);
    if (status !== 'drift' || isSettled)
      return {
        ...seen,
        reported: undefined,
        isForeign: false,
        ...(status === 'ok' && { travellingUntil: 0 }),
      };
    if (control && isMotor(control) && now - seenSince < MOTOR_MS.still) {
      waits.push(MOTOR_MS.still - (now - seenSince));
      return {
        ...seen,
        ...(isHeard && { isForeign: true, travellingUntil: 0, settled: undefined }),
      };
    }
    if (isMovingToTarget(history, outcome, now))
      return { ...seen, settled: actual, hasStopped: true };

    const foreign = {
      ...seen,
      isForeign: true,
      ...(isInDoubt && !corrects && { settled: undefined }),
    };
    if (history.backoff && now < history.backoff.until) {
      waits.push(history.backoff.until - now);
      return foreign;
    }
    if (!corrects && sameValue(actual, history.reported)) return foreign;
    const { backoff, ...counted } = afterChange(history, now);
    if (!backoff) {
      changed.push(outcome);
      return { ...foreign, ...counted, reported: actual };
    }
    contested.push({ outcome, milliseconds: backoff.length });
    waits.push(backoff.length);
    return { ...foreign, ...counted, backoff };
  });
  return { memory, changed, contested, lookAgainIn: Math.min(...waits) };
}
