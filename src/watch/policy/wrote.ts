import { type DesiredState, isSameDesired } from '../../desired/desired-state.js';
import { verdictOf } from '../../desired/verdict.js';
import { nameOf, type Outcome, type Reconciled } from '../../reconcile/outcome.js';
import { note } from '../../support/diagnostic.js';
import { heard, lookingAt } from './activity.js';
import { afterWrite, historyOf } from './drift-memory.js';
import { followingUp, hadForgotten } from './forgetting.js';
import { answered } from './health.js';
import { type ApplyJob, type EventOf, log, type Turn } from './messages.js';
import { idsToHear, isHeld, planOf } from './plan.js';
import { candidate, claim, remember } from './review.js';
import { type InForce, inForceOf, NEVER, type Offer, type State, withActivity } from './state.js';

export function renewed(latest: Reconciled, outcomes: readonly Outcome[]): Reconciled {
  // By the name as it was typed: a control that was missing may have appeared under another.
  const byName = new Map(outcomes.map((each) => [each.setting.name, each]));
  return {
    ...latest,
    outcomes: latest.outcomes.map((each) => byName.get(each.setting.name) ?? each),
  };
}

/** The profile's fault, which is final. The same reasons go on to the next candidate, if there is one. */
function refused(
  state: State,
  before: Offer,
  job: ApplyJob,
  result: Reconciled,
  turn: Turn,
): State {
  const offer = { ...before, refused: [...before.refused, { desired: job.desired, result }] };
  const [fallback, inForce] = [candidate(offer), inForceOf(state)];
  if (before.refused.length === 0) {
    const outcome = fallback
      ? 'the last good profile stays in force'
      : 'nothing is written until that is fixed';
    log(turn, {
      about: 'profile',
      diagnostics: [...result.diagnostics, note('skipped', outcome)],
      reason: job.reasons[0],
    });
  }
  const isInForce = !job.force && fallback && inForce && isSameDesired(fallback, inForce.desired);
  const phase: State['phase'] = inForce
    ? { kind: 'keeping', offer, inForce }
    : { kind: fallback ? 'pending' : 'refused', offer };
  const owed = fallback ? [...new Set([...(isInForce ? [] : job.reasons), ...state.owed])] : [];
  return answered(
    { ...state, phase, owed, replayed: state.owed.length > 0 ? undefined : job.replayed },
    false,
    turn,
  );
}

/** The camera has taken a desired state, but for any control that failed or is missing. */
function accepted(
  state: State,
  offer: Offer,
  desired: DesiredState,
  result: Reconciled,
  turn: Turn,
): Offer {
  const { lastGood } = offer.review;
  const isKnown =
    verdictOf(result) === 'valid' ||
    !result.outcomes.some(({ control, fault }) => fault && !control);
  const isSame = lastGood && isSameDesired(lastGood.desired, desired);
  if (!isKnown && lastGood && !isSame) return offer;
  const isWhole =
    (isSame && lastGood.isWhole) === true ||
    (isKnown && result.outcomes.every(({ control, status }) => control ?? status !== 'failed'));
  return remember(
    offer,
    { desired, isWhole, plan: state.isUvc ? planOf(result.outcomes) : [] },
    turn,
  );
}

/** After a replay, the reconciler's first reading is of our own write. */
function withEarlierValues(
  result: Reconciled,
  job: ApplyJob,
  inForce: InForce | undefined,
): Reconciled {
  const isReplayed = ({ control }: Outcome): boolean =>
    job.replayed?.some((each) => each.control.id === control?.id) === true;
  const earlier = (outcome: Outcome): Outcome | undefined =>
    inForce?.latest.outcomes.find((each) => nameOf(each) === nameOf(outcome));
  return {
    ...result,
    outcomes: result.outcomes.map((each) =>
      isReplayed(each) ? { ...each, before: earlier(each)?.actual } : each,
    ),
  };
}

function withTried(
  { raisesEvents }: State,
  { job, result, heard: theirs, raised }: EventOf<'wrote'>,
): State['raisesEvents'] {
  if (job.do === 'apply') return raisesEvents;
  const wasSent = (id: number): boolean =>
    !theirs.includes(id) && result.outcomes.some((each) => each.control?.id === id && isHeld(each));
  return new Map([
    ...raisesEvents,
    ...job.triesEvents.filter(wasSent).map((id) => [id, raised.includes(id)] as const),
  ]);
}

export function wrote(before: State, event: EventOf<'wrote'>, turn: Turn): State {
  const { job } = event;
  const { now } = turn;
  // What another program wrote before we did is void.
  const isOverwritten = (id: number): boolean =>
    event.result.outcomes.some(
      ({ control, status }) =>
        control?.id === id && (status === 'changed' || status === 'adjusted'),
    );
  const standing = withActivity(before, {
    heard: before.activity.heard.filter((id) => !isOverwritten(id)),
  });
  const state = heard(lookingAt(standing, now), event.heard, now);
  const { phase, activity } = state;
  if (!('offer' in phase)) return state;
  const earlier = inForceOf(state);
  if (job.do === 'apply' && event.result.invalid)
    return refused(state, phase.offer, job, event.result, turn);

  const result = job.do === 'apply' ? withEarlierValues(event.result, job, earlier) : event.result;
  const reason = job.do === 'apply' ? job.reasons[0] : job.reason;
  const wasShared = activity.isHeld || activity.isStreaming || activity.readAt !== NEVER;
  let [offer, inForce] = [phase.offer, earlier];
  if (job.do === 'apply') {
    const { desired } = job;
    if (offer.refused.length === 0)
      log(turn, { about: 'profile', diagnostics: desired.diagnostics, reason });
    if (desired.scene !== earlier?.desired.scene)
      log(turn, { about: 'scene', scene: desired.scene, reason });
    // What was learnt about another profile's values is void.
    const memory = earlier && isSameDesired(desired, earlier.desired) ? earlier.memory : new Map();
    const latest = { ...result, format: result.format ?? earlier?.latest.format };
    [offer, inForce] = [
      accepted(state, offer, desired, result, turn),
      { desired, latest, memory, writtenAt: now, ids: [], toCorrect: [] },
    ];
  }
  if (!inForce) return state;
  const memory = afterWrite(inForce.memory, result.outcomes, now, {
    wasShared,
    isStreaming: activity.isStreaming,
  });
  const latest = renewed(inForce.latest, result.outcomes);
  inForce = {
    ...inForce,
    memory,
    latest,
    ids: idsToHear(
      latest.outcomes.map(({ control }) => control),
      state.isUvc,
    ),
  };

  const isWhole = job.do === 'apply';
  const isRoutine = !isWhole && reason !== 'retry' && reason !== 'drift';
  log(turn, {
    about: 'written',
    result,
    reason,
    isWhole,
    isRoutine,
    hasFailures: inForce.latest.outcomes.some(({ status }) => status === 'failed'),
  });
  claim(inForce, turn);
  const isInDoubt = result.outcomes.some((each) => historyOf(memory, each).doubt);
  const isHearing = state.handle.kind === 'subscribed';
  const kept = withActivity(
    { ...state, phase: { kind: 'keeping', offer, inForce }, raisesEvents: withTried(state, event) },
    {
      ...(isInDoubt && wasShared && { checkAt: now }),
      ...(isWhole && { unheard: isHearing || !wasShared ? 'nobody' : 'anybody' }),
    },
  );
  // A write of some controls puts the probe right, and would hide that the rest are forgotten too.
  const isPartial = !isRoutine && !(isWhole && job.force);
  const followed =
    isPartial && earlier && hadForgotten(state, earlier, result.outcomes)
      ? followingUp(kept, now)
      : kept;
  return answered(followed, isWhole || reason === 'retry', turn);
}
