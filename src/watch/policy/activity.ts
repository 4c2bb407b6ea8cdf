import { CameraError } from '../../camera/camera-error.js';
import type { Activity as Seen } from '../../camera/camera.js';
import { type Control, has } from '../../control/control.js';
import { AUTO_SWITCHES, isMode } from '../../control/roles.js';
import { sameValue } from '../../control/value.js';
import { probeOutcome } from '../../reconcile/probe-control.js';
import { tryNow } from './health.js';
import type { EventOf } from './messages.js';
import { owe } from './owed.js';
import { inForceOf, NEVER, type State, withActivity } from './state.js';

/** No event marks a stream's start, so while the camera is in use we ask the driver this often. */
const LOOK_MS = { expectant: 10, held: 40, streaming: 200 };
/** For this long after an open, a close or a stream's end, a stream may be about to start. */
const EXPECTANT_MS = 2000;
/** During a stream, how often the firmware is asked whether it has forgotten. */
export const PROBE_MS = 1250;

/** A microphone makes steady traffic. Each visit that finds no stream puts the next off, unless the rate jumps. */
const TRAFFIC = { freeVisits: 3, longestMs: 60_000, quietMs: 2500, jump: 20, jitter: 1.05 };

/** The control to read in order to see whether the firmware has forgotten, if we would act on it. */
function probeOf(state: State): Control | undefined {
  const inForce = inForceOf(state);
  if (!state.isUvc || !inForce || inForce.desired.policies.onStreamStart === 'ignore')
    return undefined;
  const telling = inForce.latest.outcomes.filter(
    ({ control }) => state.raisesEvents.get(control?.id ?? 0) !== false,
  );
  return probeOutcome(telling)?.control;
}

/** What is read on a timer while others use the camera: the probe, and what can change without an event. */
export function timedReads(state: State): Control[] {
  const { isStreaming, isHeld } = state.activity;
  if (!state.isUvc || !(isStreaming || isHeld)) return [];
  const eventless = (inForceOf(state)?.latest.outcomes ?? []).flatMap(({ control, status }) =>
    control &&
    status !== 'skipped' &&
    (has(control, 'volatile') || state.raisesEvents.get(control.id) === false)
      ? control
      : [],
  );
  const probe = isStreaming ? probeOf(state) : undefined;
  return probe && !eventless.includes(probe) ? [probe, ...eventless] : eventless;
}

function pauseOf(state: State, now: number): number {
  const { isStreaming, isHeld, expectantUntil } = state.activity;
  const isExpectant = now < expectantUntil;
  if (!isStreaming) return isHeld ? LOOK_MS[isExpectant ? 'expectant' : 'held'] : LOOK_MS.streaming;
  if (isExpectant) return LOOK_MS.held;
  return probeOf(state) ? PROBE_MS : LOOK_MS.streaming;
}

export function lookingAt(state: State, lookAt: number): State {
  const { handle } = state;
  return {
    ...state,
    handle: handle.kind === 'closed' ? { kind: 'open', lookAt } : { ...handle, lookAt },
  };
}

/** Others were at the camera, so its controls are read. */
function visited(state: State, by: 'anybody' | 'unseen-program', now: number): State {
  const unheard = state.handle.kind === 'subscribed' ? state.activity.unheard : by;
  return withActivity(tryNow(state, now), { unheard, readAt: now, visitedAt: now });
}

export function opened(state: State, isHeld: boolean, now: number): State {
  return withActivity(visited(state, 'anybody', now), {
    isHeld,
    expectantUntil: now + EXPECTANT_MS,
  });
}

export function sawTraffic(state: State, rate: number, now: number): State {
  const last = state.activity.traffic;
  const isNew =
    now - last.seenAt > TRAFFIC.quietMs || rate > last.rate * TRAFFIC.jitter + TRAFFIC.jump;
  if (!isNew && now < last.visitAt)
    return withActivity(state, { traffic: { ...last, seenAt: now } });
  const visits = isNew ? 1 : last.visits + 1;
  const pause =
    visits < TRAFFIC.freeVisits ? 0 : Math.min(1000 * 2 ** (visits - 1), TRAFFIC.longestMs);
  const traffic = { seenAt: now, rate, visits, visitAt: now + pause };
  return withActivity(visited({ ...state, review: 'due' }, 'unseen-program', now), { traffic });
}

export function subscribed(
  state: State,
  { asked, ids }: EventOf<'subscribed'>,
  now: number,
): State {
  const handle = { kind: 'subscribed', asked, ids, lookAt: now, isTraced: false } as const;
  // Listening comes before reading, so that no change falls between the two.
  return withActivity(
    { ...state, handle },
    state.activity.unheard === 'nobody' ? {} : { readAt: now },
  );
}

export function closed(state: State): State {
  return withActivity({ ...state, handle: { kind: 'closed' } }, { unheard: 'anybody' });
}

export function streamStarted(state: State, now: number): State {
  const { phase } = state;
  const desired = inForceOf(state)?.desired ?? ('offer' in phase ? phase.offer.wanted : undefined);
  return desired?.policies.onStreamStart === 'ignore' ? state : owe(state, 'stream', now);
}

/** Other programs have written these controls. A mode's write can move any other. */
export function heard(state: State, ids: readonly number[], now: number): State {
  if (ids.length === 0) return state;
  const hasMode =
    AUTO_SWITCHES.some(({ id }) => ids.includes(id)) ||
    inForceOf(state)?.latest.outcomes.some(
      ({ control }) => control && ids.includes(control.id) && isMode(control),
    );
  return withActivity(state, {
    heard: [...new Set([...state.activity.heard, ...ids])],
    ...(hasMode && { checkAt: now }),
  });
}

/** Takes in the stream's state and the control events. */
export function saw(before: State, { isStreaming, changed, hasEvents }: Seen, now: number): State {
  let state = heard(before, changed, now);
  if (hasEvents && changed.length === 0) state = withActivity(state, { readAt: now });
  if (hasEvents) state = tryNow(state, now);
  if (isStreaming && !before.activity.isStreaming)
    state = streamStarted(
      withActivity(state, { isStreaming, hadStream: true, losses: 0, probeAt: now + PROBE_MS }),
      now,
    );
  if (!isStreaming && before.activity.isStreaming) {
    const followUps = state.followUps.filter(({ reason }) => reason !== 'stream');
    state = withActivity(tryNow({ ...state, followUps }, now), {
      isStreaming,
      expectantUntil: now + EXPECTANT_MS,
    });
  }
  return lookingAt(state, now + pauseOf(state, now));
}

export function looked(
  before: State,
  { job, readings, seen, missedStream }: EventOf<'looked'>,
  now: number,
): State {
  let state = saw(before, seen, now);
  if (job.trace && state.handle.kind === 'subscribed')
    state = { ...state, handle: { ...state.handle, isTraced: job.trace === 'start' } };
  // The trace cannot tell one stream's start from another's end, so it counts only if we saw none.
  if (job.trace === 'take' && missedStream && !state.activity.hadStream)
    state = streamStarted(state, now);
  if (job.reads.length === 0) return state;

  const differs = inForceOf(state)?.latest.outcomes.some(({ control, actual }) => {
    const reading = control && readings.get(control.id);
    if (reading === undefined) return false;
    return reading instanceof CameraError ? actual !== undefined : !sameValue(reading, actual);
  });
  if (differs) return withActivity(state, { checkAt: now });
  // A whole reading that was not overtaken by another visit.
  const isCertain = state.activity.readAt === NEVER && state.handle.kind === 'subscribed';
  return withActivity(state, {
    ...(job.isProbe && { losses: 0 }),
    ...(isCertain && !job.isProbe && { unheard: 'nobody' }),
  });
}
