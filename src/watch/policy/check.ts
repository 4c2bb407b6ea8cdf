import { isMotor } from '../../control/roles.js';
import { nameOf, type Outcome } from '../../reconcile/outcome.js';
import { saw } from './activity.js';
import { judgeDrift } from './drift-memory.js';
import { afterForgetting, forgotten } from './forgetting.js';
import { answered } from './health.js';
import { type EventOf, log, type Turn } from './messages.js';
import { reviewed } from './review.js';
import { NEVER, type State, withActivity } from './state.js';
import { renewed } from './wrote.js';

/** A comparison has come back: whose is each difference, and what is to be done about it. */
export function checked(
  before: State,
  { job, result, seen, review }: EventOf<'checked'>,
  turn: Turn,
): State {
  const { now } = turn;
  const state = reviewed(saw(before, seen, now), review, turn);
  const { phase, activity } = state;
  if (phase.kind !== 'keeping') return state;
  // A new scene or a stream start has overtaken it.
  if (state.owed.length > 0) return withActivity(state, { checkAt: now });

  // A write that failed stays failed: the driver may believe that it took.
  const known = new Map(phase.inForce.latest.outcomes.map((each) => [nameOf(each), each]));
  const outcomes = result.outcomes.map((each): Outcome => {
    const earlier = known.get(nameOf(each));
    return earlier && (earlier.fault ?? !earlier.control) ? earlier : each;
  });
  const lost = forgotten(state, phase.inForce, outcomes, now);
  const isLost = (each: Outcome): boolean =>
    lost.includes(each) ||
    (lost.length > 0 &&
      !!each.control &&
      isMotor(each.control) &&
      !activity.heard.includes(each.control.id));
  const corrects = phase.inForce.desired.policies.onDrift === 'correct';
  const verdict = judgeDrift(
    phase.inForce.memory,
    outcomes.filter((each) => !isLost(each)),
    now,
    { corrects, heard: activity.heard },
  );
  for (const each of verdict.contested)
    log(turn, { about: 'backoff', cause: 'program', ...each, reason: 'drift' });
  if (verdict.changed.length > 0 && !corrects)
    log(turn, { about: 'drift', outcomes: verdict.changed, reason: 'drift' });

  const isHearing = state.handle.kind === 'subscribed' && activity.readAt === NEVER;
  const judged = withActivity(state, {
    // What was written during the comparison may or may not be in it.
    heard: seen.changed,
    checkAt: Math.min(activity.checkAt, now + verdict.lookAgainIn),
    ...(job.isWhole && isHearing && { unheard: 'nobody' }),
  });
  const latest = renewed(phase.inForce.latest, outcomes);
  const inForce = {
    ...phase.inForce,
    latest,
    memory: verdict.memory,
    toCorrect: corrects ? verdict.changed : [],
  };
  const after =
    lost.length > 0 ? afterForgetting(judged, inForce, lost, turn) : { state: judged, inForce };
  return answered({ ...after.state, phase: { ...phase, inForce: after.inForce } }, false, turn);
}
