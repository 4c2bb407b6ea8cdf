import { isMotor, switchesOver } from '../../control/roles.js';
import { sameValue } from '../../control/value.js';
import { nameOf, type Outcome } from '../../reconcile/outcome.js';
import { probesIn } from '../../reconcile/probe-control.js';
import { PROBE_MS, streamStarted } from './activity.js';
import { historyOf, isAtDefault, isMovingToTarget, revised } from './drift-memory.js';
import { log, type Turn } from './messages.js';
import { isHeld } from './plan.js';
import { type InForce, type State, withActivity } from './state.js';

/**
 * So many losses in a row, with no reading between that held, put the next probe off. A program can
 * restart its stream as fast as we write, so a return to the default is believed for longer.
 */
const LOSSES = { most: 3, mostToDefault: 30, longestPauseMs: 600_000 };

/** Firmware that knows only whole stops lands within one of them. */
function mayBeRounding(outcome: Outcome): boolean {
  const { actual, desired } = outcome;
  if (typeof actual !== 'bigint' || typeof desired !== 'bigint' || isAtDefault(outcome))
    return false;
  return actual <= 2n * desired && desired <= 2n * actual;
}

/** Of a check's outcomes, those that the firmware changed by itself. No program can write without an event. */
export function forgotten(
  state: State,
  { latest, memory }: InForce,
  outcomes: readonly Outcome[],
  now: number,
): Outcome[] {
  const { handle, activity } = state;
  if (!state.isUvc) return [];
  const earlier = new Map(latest.outcomes.map((each) => [nameOf(each), each]));
  const hasMoved = (each: Outcome): boolean =>
    !sameValue(each.actual, earlier.get(nameOf(each))?.actual);
  const wereProbes = probesIn(latest.outcomes).map(nameOf);
  const probes = probesIn(outcomes).filter((each) => wereProbes.includes(nameOf(each)));
  const isSilent = (id: number): boolean =>
    handle.kind === 'subscribed' &&
    handle.ids.includes(id) &&
    ![id, ...switchesOver(id).map((mode) => mode.id)].some((each) => activity.heard.includes(each));
  // A snapshot can be over before we listen, and a container's always is. A program that resets a camera
  // moves cached controls too, and one that we saw may have set a single control to its default.
  const atDefault = probes.filter((each) => isAtDefault(each) && hasMoved(each)).length;
  const mayBeSnapshot =
    atDefault >= (activity.unheard === 'unseen-program' ? 1 : 2) &&
    !outcomes.some(
      (each) =>
        each.control &&
        !probes.includes(each) &&
        !isMotor(each.control) &&
        each.status === 'drift' &&
        hasMoved(each),
    );

  return probes.filter((each) => {
    if (!each.control || each.status !== 'drift') return false;
    const history = historyOf(memory, each);
    if (sameValue(each.actual, history.rounded) || isMovingToTarget(history, each, now))
      return false;
    // It can forget between our write and its read-back too.
    if (!hasMoved(each) && !(history.doubt && isAtDefault(each))) return false;
    const raisesEvents = state.raisesEvents.get(each.control.id) ?? isAtDefault(each);
    if (activity.unheard === 'nobody') return raisesEvents && isSilent(each.control.id);
    return mayBeSnapshot && isAtDefault(each) && !activity.heard.includes(each.control.id);
  });
}

/** Whether a write found a probe back at its default. */
export function hadForgotten(
  { isUvc }: State,
  { desired, latest }: InForce,
  written: readonly Outcome[],
): boolean {
  if (!isUvc || desired.policies.onStreamStart === 'ignore') return false;
  const wasElsewhere = (outcome: Outcome): boolean =>
    latest.outcomes.some(
      (each) =>
        nameOf(each) === nameOf(outcome) &&
        isHeld(each) &&
        !sameValue(each.desired, each.control?.default),
    );
  return probesIn(written).some(
    (each) => sameValue(each.before, each.control?.default) && wasElsewhere(each),
  );
}

/** Writes everything again now, but for other programs' changes. */
export function followingUp(state: State, now: number): State {
  const reason = state.activity.isStreaming ? undefined : state.followUps[0]?.reason;
  return { ...state, followUps: [{ at: now, reason: reason ?? 'stream' }, ...state.followUps] };
}

/** What to do about a camera that has forgotten. `state` is in the phase `keeping`, with `inForce`. */
export function afterForgetting(
  state: State,
  inForce: InForce,
  lost: readonly Outcome[],
  turn: Turn,
): { state: State; inForce: InForce } {
  const { now } = turn;
  const isIgnored =
    inForce.desired.policies.onStreamStart === 'ignore' && state.followUps.length === 0;
  const isBelieved = (each: Outcome): boolean => {
    const { strayed, isForeign } = historyOf(inForce.memory, each);
    return (
      !isAtDefault(each) &&
      (sameValue(each.actual, strayed) || (isForeign === true && mayBeRounding(each)))
    );
  };
  const memory = revised(inForce.memory, lost, ({ isForeign }, each) => {
    if (isIgnored) return { settled: each.actual, doubt: undefined };
    if (isBelieved(each)) return isForeign ? { reported: each.actual } : { rounded: each.actual };
    // Whatever another program had set is gone too.
    return { strayed: each.actual, isForeign: false };
  });
  const result = { state, inForce: { ...inForce, memory } };
  const [first, ...others] = lost.filter((each) => !isBelieved(each));
  if (isIgnored || !first) return result;

  const losses = state.activity.losses + 1;
  const excess = losses - (isAtDefault(first) ? LOSSES.mostToDefault : LOSSES.most);
  const milliseconds = Math.min(
    excess > 0 ? 5000 * 2 ** (excess - 1) : PROBE_MS,
    LOSSES.longestPauseMs,
  );
  if (excess === 1)
    log(turn, {
      about: 'backoff',
      cause: 'firmware',
      outcome: first,
      milliseconds,
      reason: 'stream',
    });
  const counted = withActivity(state, { losses, probeAt: now + milliseconds });
  // A follow-up leaves other programs' changes alone, and a stream start does not.
  const isBooting = !state.activity.isStreaming && state.followUps.length > 0;
  if (!isBooting && excess <= 0 && ![first, ...others].every(mayBeRounding))
    return { ...result, state: streamStarted(counted, now) };
  return { ...result, state: followingUp(counted, now) };
}
