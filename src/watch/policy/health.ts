import type { FaultKind } from '../../camera/camera-error.js';
import { error } from '../../support/diagnostic.js';
import { type EventOf, log, type Turn } from './messages.js';
import { type Health, inForceOf, NEVER, type State, withActivity } from './state.js';

/** Retries double from the first pause to the longest, and end so that a dead control is left in peace. */
const RETRY = { firstMs: 250, longestMs: 30_000, most: 12 };
const RETRIED: readonly (FaultKind | undefined)[] = [
  'transient',
  'timeout',
  'busy',
  'not-ready',
  'wrong-state',
];

export const triesOf = (health: Health): number => (health.kind === 'sound' ? 0 : health.tries);

function nextTry(
  { health }: State,
  faults: readonly (FaultKind | undefined)[],
  now: number,
): { tries: number; at: number } {
  const tries = triesOf(health);
  const isWorthIt = tries < RETRY.most && faults.some((fault) => RETRIED.includes(fault));
  const pause = Math.min(RETRY.firstMs * 2 ** tries, RETRY.longestMs);
  return { tries: tries + 1, at: isWorthIt ? now + pause : NEVER };
}

/** Somebody else has used the camera: so it may answer again, and what was in use may be free. */
export function tryNow(state: State, now: number): State {
  const { health } = state;
  const mayWork =
    health.kind === 'failing'
      ? health.fault
      : inForceOf(state)?.latest.outcomes.some(({ fault }) => fault === 'busy');
  return mayWork && health.kind !== 'sound' ? { ...state, health: { ...health, at: now } } : state;
}

/** The camera has answered. `hasTried`: the job wrote the controls that had failed. */
export function answered(state: State, hasTried: boolean, turn: Turn): State {
  const { health } = state;
  if (health.kind === 'failing' && health.fault) log(turn, { about: 'camera', diagnostics: [] });
  const faults = inForceOf(state)?.latest.outcomes.flatMap(({ fault }) => fault ?? []) ?? [];
  if (faults.length === 0) return { ...state, health: { kind: 'sound' } };
  if (health.kind === 'retrying' && !hasTried && health.at !== NEVER) return state;
  return { ...state, health: { kind: 'retrying', ...nextTry(state, faults, turn.now) } };
}

/** The whole camera failed. Whatever was owed still is, and its controls are checked once it is back. */
export function failed(state: State, { job, kind, message }: EventOf<'failed'>, turn: Turn): State {
  const owed = [...new Set([...(job.do === 'apply' ? job.reasons : []), ...state.owed])];
  const fault =
    kind === 'gone' ? undefined : error(kind === 'permission' ? 'permission' : 'camera', message);
  const reason = owed[0] ?? (job.do === 'rewrite' ? job.reason : 'drift');
  if (fault) log(turn, { about: 'camera', diagnostics: [fault], reason });
  const isFollowUp = job.do === 'rewrite' && job.reason !== 'retry' && job.reason !== 'drift';
  return {
    ...withActivity(state, { checkAt: turn.now, unheard: 'unseen-program' }),
    owed,
    replayed: undefined,
    followUps: isFollowUp ? [{ at: turn.now, reason }, ...state.followUps] : state.followUps,
    health: { kind: 'failing', ...nextTry(state, [kind], turn.now), ...(fault && { fault }) },
  };
}
