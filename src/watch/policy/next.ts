import { closed, looked, opened, sawTraffic, subscribed } from './activity.js';
import { checked } from './check.js';
import { chooseJob, wakeTime } from './choose-job.js';
import { failed, tryNow } from './health.js';
import type { Effect, Event, Result, Trigger, Turn } from './messages.js';
import { owe } from './owed.js';
import { reviewed } from './review.js';
import { inForceOf, type State, withActivity } from './state.js';
import { wrote } from './wrote.js';

function afterTrigger(state: State, event: Trigger, { now }: Turn): State {
  const reviewing: State = { ...state, review: 'due' };
  switch (event.type) {
    case 'asked':
      return owe(reviewing, event.reason, now);
    case 'reassigned':
      return reviewing;
    case 'opened':
      return opened(reviewing, event.isHeld, now);
    case 'traffic':
      return sawTraffic(state, event.rate, now);
    case 'interval':
      return withActivity(tryNow(reviewing, now), { checkAt: now });
    case 'signalled':
      return state.handle.kind === 'closed'
        ? state
        : { ...state, handle: { ...state.handle, lookAt: now } };
    case 'timer':
      return state;
  }
}

function afterResult(state: State, event: Result, turn: Turn): State {
  switch (event.type) {
    case 'reviewed':
      return reviewed(state, event.review, turn);
    case 'replayed':
      // A reason that came during the replay has cleared this, and is owed a write of its own.
      return state.replayed ? { ...state, replayed: event.sent } : state;
    case 'wrote':
      return wrote(state, event, turn);
    case 'subscribed':
      return subscribed(state, event, turn.now);
    case 'looked':
      return looked(state, event, turn.now);
    case 'checked':
      return checked(state, event, turn);
    case 'closed':
      return closed(state);
    case 'failed':
      return failed(closed(state), event, turn);
  }
}

const TRIGGERS = new Set<Event['type']>([
  'asked',
  'reassigned',
  'opened',
  'traffic',
  'signalled',
  'interval',
  'timer',
]);
const isTrigger = (event: Event): event is Trigger => TRIGGERS.has(event.type);

/** The whole policy for one camera: what an event means, and what to do next. */
export function next(
  before: State,
  event: Event,
  now: number,
): { state: State; effects: readonly Effect[] } {
  const turn: Turn = { now, effects: [] };
  const aged: State = before.review === 'fresh' ? { ...before, review: 'old' } : before;
  const state = isTrigger(event)
    ? afterTrigger(aged, event, turn)
    : afterResult({ ...aged, isBusy: false }, event, turn);
  if (state.isBusy) return { state, effects: turn.effects };
  const chosen = chooseJob(state, turn);
  if (chosen)
    return { state: { ...chosen.state, isBusy: true }, effects: [...turn.effects, chosen.job] };
  // Waiting for events wakes a thread at each frame, which only a correction is worth.
  const listens =
    state.handle.kind === 'subscribed' && inForceOf(state)?.desired.policies.onDrift === 'correct';
  return { state, effects: [...turn.effects, { do: 'sleep', until: wakeTime(state), listens }] };
}
