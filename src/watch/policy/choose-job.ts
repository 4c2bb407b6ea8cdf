import { isReadable } from '../../control/control.js';
import { isAction, mayAffect, switchesOver } from '../../control/roles.js';
import { isSameDesired } from '../../desired/desired-state.js';
import type { Desired } from '../../profile/profile.js';
import type { Outcome } from '../../reconcile/outcome.js';
import { probesIn } from '../../reconcile/probe-control.js';
import { PROBE_MS, timedReads } from './activity.js';
import { historyOf, isAtDefault, isMovingToTarget } from './drift-memory.js';
import { triesOf } from './health.js';
import type { Job, Manner, Turn } from './messages.js';
import { idsToHear, isHeld } from './plan.js';
import { FORCING, FORMATTING, type Reason } from './reason.js';
import { candidate, sameItems } from './review.js';
import { type InForce, inForceOf, NEVER, type Offer, type State, withActivity } from './state.js';

/** The job, and the state in which what it takes care of is no longer due. */
type Choice = { readonly state: State; readonly job: Job } | undefined;

/** An edit waits for this many tries for a camera to answer its queries, and is then written without. */
const TRIES_FOR_ANSWERS = 4;

/** The winning settings of these outcomes, and no others. */
const only = (outcomes: readonly Outcome[]): Desired => ({
  layers: outcomes.map(({ setting }) => [setting]),
});

/** An open handle keeps a USB camera awake, so it stays open only for these. */
const isInUse = ({ activity, followUps }: State): boolean =>
  activity.isHeld || activity.isStreaming || followUps.length > 0;

/** Another process may have claimed the camera or chosen a scene since the last review. */
const afterReview = (state: State, choice: Choice): Choice =>
  state.review === 'fresh' ? choice : { state, job: { do: 'review' } };

function mannerOf(
  state: State,
  { policies }: InForce['desired'],
  reasons: readonly Reason[],
): Manner {
  return {
    isStreaming: state.activity.isStreaming,
    nudges: reasons.includes('stream') && policies.onStreamStart === 'nudge',
  };
}

function subscribe(state: State, ids: readonly number[]): Choice {
  const { handle } = state;

  const isDone = !isInUse(state) || (handle.kind === 'subscribed' && sameItems(handle.asked, ids));
  return isDone ? undefined : { state, job: { do: 'subscribe', ids } };
}

function write(state: State, offer: Offer): Choice {
  const { owed, replayed } = state;
  const desired = candidate(offer);
  if (owed.length === 0 || !desired) return undefined;
  const { lastGood } = offer.review;
  const isKnown = lastGood !== undefined && isSameDesired(desired, lastGood.desired);
  const force = owed.some((reason) => FORCING.includes(reason));
  const manner = mannerOf(state, desired, owed);
  const unheard = force && !replayed ? withActivity(state, { heard: [] }) : state;

  // Write first and verify afterwards: each query would cost a frame with the wrong settings.
  if (force && isKnown && !replayed && lastGood.plan.length > 0)
    return {
      state: { ...unheard, replayed: [] },
      job: { do: 'replay', plan: lastGood.plan, ...manner },
    };
  const listening =
    replayed &&
    state.handle.kind !== 'subscribed' &&
    subscribe(
      state,
      idsToHear(
        replayed.map(({ control }) => control),
        state.isUvc,
      ),
    );
  if (listening) return listening;
  const inForce = inForceOf(state);
  const isEdited =
    !inForce ||
    !(
      sameItems(desired.profiles, inForce.desired.profiles) ||
      isSameDesired(desired, inForce.desired)
    );
  const job: Job = {
    do: 'apply',
    desired,
    reasons: [
      ...FORCING.filter((each) => owed.includes(each)),
      ...owed.filter((each) => !FORCING.includes(each)),
    ],
    setsFormat: isEdited || owed.some((reason) => FORMATTING.includes(reason)),
    force,
    replayed,
    // Where nothing better is known, most of a profile is better than none.
    skipMissing: isKnown || !lastGood?.isWhole,
    needsAnswers: lastGood !== undefined && !isKnown && triesOf(state.health) < TRIES_FOR_ANSWERS,
    ...manner,
  };
  return afterReview(state, { state: { ...unheard, owed: [], replayed: undefined }, job });
}

function rewrite(
  state: State,
  inForce: InForce,
  outcomes: readonly Outcome[],
  reason: Reason,
): Job {
  const manner = mannerOf(state, inForce.desired, [reason]);
  const yields = reason !== 'drift' && inForce.desired.policies.onDrift === 'report';
  const probes = state.isUvc && reason !== 'drift' ? probesIn(outcomes) : [];
  const triesEvents = probes
    .flatMap(({ control }) => control?.id ?? [])
    .filter((id) => !state.raisesEvents.has(id));
  return {
    do: 'rewrite',
    triesEvents,
    desired: only(outcomes),
    reason,
    force: reason !== 'drift',
    skipMissing: true,
    yields,
    ...manner,
  };
}

/** The driver may believe that a failed write took, so nothing is compared. */
function retry(state: State, inForce: InForce): Choice {
  const { outcomes } = inForce.latest;
  // A setting whose query failed has never been validated, so the profile is offered as a whole.
  if (outcomes.some(({ control, fault }) => fault && !control) && 'offer' in state.phase) {
    const whole = write({ ...state, owed: ['retry'] }, state.phase.offer);
    if (whole) return whole.job.do === 'apply' ? whole : { ...whole, state };
  }
  const failed = outcomes.filter(({ fault, reason }) => fault ?? reason === 'inactive');
  // The firmware may have forgotten a mode that the driver still shows.
  const modes = failed.flatMap(({ control, fault }) =>
    control && fault === 'wrong-state' ? switchesOver(control.id) : [],
  );
  const again = outcomes.filter(
    (each) =>
      failed.includes(each) ||
      (modes.some(({ id }) => id === each.control?.id) &&
        !historyOf(inForce.memory, each).isForeign),
  );
  return afterReview(state, { state, job: rewrite(state, inForce, again, 'retry') });
}

function followUp(state: State, inForce: InForce, reason: Reason, now: number): Choice {
  const isOurs = (each: Outcome): boolean => {
    const history = historyOf(inForce.memory, each);
    // A motor that is still at its default may have forgotten, and not be on its way.
    const isMoving = isMovingToTarget(history, each, now) && !isAtDefault(each);
    if (history.isForeign === true || isMoving) return false;
    // Another program may have written it just before our read-back.
    if (
      history.doubt === 'shared' &&
      inForce.desired.policies.onDrift === 'report' &&
      !isAtDefault(each)
    )
      return false;
    // Nothing shows whether another program has changed what cannot be read.
    return each.status !== 'unverifiable' || inForce.writtenAt >= state.activity.visitedAt;
  };
  const isMissing = ({ control, fault }: Outcome): boolean => !control && !fault;
  const outcomes = inForce.latest.outcomes.filter(
    (each) => (isHeld(each) && isOurs(each)) || isMissing(each),
  );
  const followUps = state.followUps.filter(({ at }) => at > now);
  return afterReview(state, {
    state: { ...state, followUps },
    job: rewrite(state, inForce, outcomes, reason),
  });
}

function look(state: State, inForce: InForce, now: number): Choice {
  const { handle, activity } = state;
  const isTraced = handle.kind === 'subscribed' && handle.isTraced;
  const wantsTrace =
    handle.kind === 'subscribed' && state.isUvc && activity.isHeld && !activity.hadStream;
  const trace =
    wantsTrace && !isTraced ? 'start' : isTraced && !activity.isHeld ? 'take' : undefined;
  if (now >= activity.readAt) {
    const reads = inForce.latest.outcomes.flatMap(({ control }) =>
      control && isReadable(control) && !isAction(control) ? control : [],
    );
    return {
      state: withActivity(state, { readAt: NEVER }),
      job: { do: 'look', reads, isProbe: false, trace },
    };
  }
  if (!trace && (handle.kind === 'closed' || now < handle.lookAt)) return undefined;
  const reads = now >= activity.probeAt ? timedReads(state) : [];
  if (reads.length === 0) return { state, job: { do: 'look', reads: [], isProbe: false, trace } };
  return {
    state: withActivity(state, { probeAt: now + PROBE_MS / 2 }),
    job: { do: 'look', reads, isProbe: true, trace },
  };
}

/** Looks after what is in force, the most urgent thing first. */
function keep(state: State, inForce: InForce, now: number): Choice {
  const {
    activity,
    health,
    phase,
    followUps: [due],
  } = state;
  const { outcomes } = inForce.latest;
  if (inForce.toCorrect.length > 0 && phase.kind === 'keeping') {
    const corrected = { ...state, phase: { ...phase, inForce: { ...inForce, toCorrect: [] } } };
    // What a mode has held may have moved meanwhile.
    const isUnder = ({ control }: Outcome): boolean =>
      inForce.toCorrect.some(
        ({ control: mode }) =>
          mode &&
          control &&
          (mayAffect(mode, control) || switchesOver(control.id).some(({ id }) => id === mode.id)),
      );
    const wrong = [...new Set([...inForce.toCorrect, ...outcomes.filter(isUnder)])];
    return afterReview(state, { state: corrected, job: rewrite(state, inForce, wrong, 'drift') });
  }
  const listening = subscribe(state, inForce.ids);
  if (listening) return listening;
  if (now >= activity.checkAt)
    return {
      state: withActivity(state, { checkAt: NEVER, readAt: NEVER }),
      job: { do: 'check', desired: { layers: inForce.desired.layers }, isWhole: true },
    };
  if (activity.heard.length > 0) {
    const desired = only(
      outcomes.filter(({ control }) => control && activity.heard.includes(control.id)),
    );
    return { state, job: { do: 'check', desired, isWhole: false } };
  }
  const looking = look(state, inForce, now);
  if (looking) return looking;
  if (health.kind === 'retrying' && now >= health.at) return retry(state, inForce);
  return due && now >= due.at ? followUp(state, inForce, due.reason, now) : undefined;
}

export function chooseJob(state: State, { now }: Turn): Choice {
  const { phase, health, handle, activity } = state;
  if (state.review === 'due' || (phase.kind === 'standby' && now >= phase.reviewAt))
    return { state: { ...state, review: 'old' }, job: { do: 'review' } };
  const close: Choice =
    handle.kind === 'closed'
      ? undefined
      : { state: withActivity(state, { hadStream: false }), job: { do: 'close' } };
  if (!('offer' in phase) || (health.kind === 'failing' && now < health.at)) return close;

  const inForce = inForceOf(state);
  // A stream that runs already is dealt with by the same write. A camera that has just come has none.
  const isDue =
    state.owed.length > 0
      ? !state.owed.includes('plug') && !state.replayed
      : inForce && now >= Math.min(activity.readAt, activity.checkAt);
  if (isDue && handle.kind === 'closed' && (inForce ?? candidate(phase.offer)))
    return { state, job: { do: 'look', reads: [], isProbe: false } };
  return (
    write(state, phase.offer) ??
    (inForce && keep(state, inForce, now)) ??
    (inForce && isInUse(state) ? undefined : close)
  );
}

/** When something falls due, for a state in which chooseJob() has found nothing to do. */
export function wakeTime({ phase, health, handle, activity, followUps }: State): number {
  if (phase.kind === 'standby') return phase.reviewAt;
  if (health.kind === 'failing')
    return phase.kind === 'pending' || phase.kind === 'keeping' ? health.at : NEVER;
  if (phase.kind !== 'keeping') return NEVER;
  return Math.min(
    health.kind === 'retrying' ? health.at : NEVER,
    handle.kind === 'closed' ? NEVER : handle.lookAt,
    activity.checkAt,
    followUps[0]?.at ?? NEVER,
  );
}
