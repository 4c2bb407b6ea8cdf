import { isMotor } from '../control/roles.js';
import { distance, sameValue, type Value } from '../control/value.js';
import { nameOf, type Outcome } from '../reconcile/outcome.js';

/** More changes to one control within the window mean that somebody else wants it otherwise. */
const FIGHT = { changes: 8, changesAfterTruce: 1, windowMs: 15_000 };
const TRUCE_MS = { first: 5_000, longest: 60_000 };
/** How long a motor that we sent somewhere may take, and how long it must stand to count as stopped. */
const MOTOR_MS = { travel: 15_000, still: 250 };

interface History {
  /** Where the camera put it when we last wrote it. */
  settled?: Value | undefined;
  /** Or where another program did, just before our read-back. Only a second write can tell. */
  isInDoubt?: boolean;
  /** Until when a motor may still be on its way from our write. */
  travellingUntil?: number;
  /** Whether it has stopped since our write. A slow one may only have been between two steps. */
  hasStopped?: boolean;
  /** Its value at the last look, since when it has had that, and the last one that was reported. */
  seen?: Value | undefined;
  seenSince?: number;
  reported?: Value | undefined;
  changes: number[];
  truce?: { readonly until: number; readonly length: number };
}

export interface DriftVerdict {
  /** What somebody else changed, and has not been dealt with. */
  readonly changed: readonly Outcome[];
  /** What we leave alone from now on, and for how long. */
  readonly contested: readonly { readonly outcome: Outcome; readonly milliseconds: number }[];
  /** When to look again, if something is undecided. */
  readonly lookAgainIn: number | undefined;
}

/** Whether a motor stands where it does because of our write. */
function isOnOurErrand(history: History, { actual, desired }: Outcome, now: number): boolean {
  const { travellingUntil = 0, hasStopped, settled } = history;
  if (now >= travellingUntil) return false;
  if (!hasStopped) return true;
  if (actual === undefined || settled === undefined || desired === undefined) return false;
  return (distance(actual, desired) ?? 0n) < (distance(settled, desired) ?? 0n);
}

/** Tells another program's change from our own, the camera's, and one that is already known. */
export class DriftMemory {
  readonly #histories = new Map<string, History>();

  #historyOf(outcome: Outcome): History {
    const history = this.#histories.get(nameOf(outcome)) ?? { changes: [] };
    this.#histories.set(nameOf(outcome), history);
    return history;
  }

  /** The profile has changed, so what was learnt about its values is void. */
  forget(): void {
    this.#histories.clear();
  }

  /** Takes note of what our own write came to. `wasShared`: another program had the camera meanwhile. */
  wrote(outcomes: readonly Outcome[], now: number, wasShared: boolean): void {
    for (const outcome of outcomes.filter(({ control }) => control)) {
      const isAdjusted = outcome.status === 'adjusted';
      const isTravelling = isAdjusted && outcome.control && isMotor(outcome.control);
      const history = this.#historyOf(outcome);
      const isNewlyAdjusted = isAdjusted && !sameValue(outcome.actual, history.settled);
      Object.assign(history, {
        settled: isAdjusted ? outcome.actual : undefined,
        isInDoubt: wasShared && isNewlyAdjusted && !isTravelling,
        travellingUntil: isTravelling ? now + MOTOR_MS.travel : 0,
        hasStopped: false,
        seen: undefined,
        reported: undefined,
      });
    }
  }

  /** Sorts a check's outcomes. With `corrects`, a change counts again each time that it is seen. */
  judge(outcomes: readonly Outcome[], corrects: boolean, now: number): DriftVerdict {
    const changed: Outcome[] = [];
    const contested: { outcome: Outcome; milliseconds: number }[] = [];
    const waits: number[] = [];
    for (const outcome of outcomes.filter(({ control }) => control)) {
      const history = this.#historyOf(outcome);
      const { actual, control } = outcome;
      if (!sameValue(actual, history.seen)) [history.seen, history.seenSince] = [actual, now];
      const stillMs = now - (history.seenSince ?? now);
      const isSettled = sameValue(actual, history.settled) && !(corrects && history.isInDoubt);
      if (outcome.status !== 'drift' || isSettled) {
        history.reported = undefined;
        if (outcome.status === 'ok') history.travellingUntil = 0;
      } else if (control && isMotor(control) && stillMs < MOTOR_MS.still) {
        waits.push(MOTOR_MS.still - stillMs);
      } else if (isOnOurErrand(history, outcome, now)) {
        Object.assign(history, { settled: actual, hasStopped: true });
      } else if (history.truce && now < history.truce.until) {
        waits.push(history.truce.until - now);
      } else if (corrects || !sameValue(actual, history.reported)) {
        const milliseconds = this.#truceAfterChange(history, now);
        if (milliseconds === undefined) {
          history.reported = actual;
          changed.push(outcome);
        } else {
          contested.push({ outcome, milliseconds });
          waits.push(milliseconds);
        }
      }
    }
    return { changed, contested, lookAgainIn: waits.length > 0 ? Math.min(...waits) : undefined };
  }

  #truceAfterChange(history: History, now: number): number | undefined {
    history.changes = [...history.changes.filter((time) => now - time < FIGHT.windowMs), now];
    const last =
      history.truce && now - history.truce.until < TRUCE_MS.longest ? history.truce.length : 0;
    if (history.changes.length <= (last ? FIGHT.changesAfterTruce : FIGHT.changes))
      return undefined;
    const length = Math.min(Math.max(2 * last, TRUCE_MS.first), TRUCE_MS.longest);
    Object.assign(history, { changes: [], truce: { until: now + length, length } });
    return length;
  }
}
