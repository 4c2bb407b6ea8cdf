import { isSameDesired } from '../../desired/desired-state.js';
import { FORMATTING, type Reason } from './reason.js';
import type { Offer, State } from './state.js';

/**
 * Users report firmware that is still booting, and forgets up to 5 s after the plug; and firmware that
 * forgets 0.25 to 2.5 s into a stream. A read does not always show it, so everything is written again.
 */
const AFTER_POWER_MS = [2000, 5500];
const AFTER_STREAM_START_MS = [900, 2700];

function followUpTimes({ connectedAt }: State, reason: Reason, now: number): number[] {
  if (reason === 'stream') return AFTER_STREAM_START_MS.map((delay) => now + delay);
  if (reason === 'resume') return AFTER_POWER_MS.map((delay) => now + delay);
  if (reason !== 'start' && reason !== 'plug') return [];
  return AFTER_POWER_MS.map((delay) => connectedAt + delay).filter((at) => at > now);
}

/** The refusals that still stand when there is a new reason to write. */
function standing({ refused, review: { lastGood } }: Offer, reason: Reason): Offer['refused'] {
  if (FORMATTING.includes(reason)) return [];
  return refused.filter(
    ({ desired, result }) =>
      !(lastGood && isSameDesired(desired, lastGood.desired)) &&
      // A control can appear later: uvcdynctrl adds some from a udev rule.
      result.diagnostics.some(
        ({ severity, code }) => severity === 'error' && code !== 'unknown-control',
      ),
  );
}

/** A new reason to write. It also gives a failing camera a full set of tries again. */
export function owe(state: State, reason: Reason, now: number): State {
  const { phase, health } = state;
  const added = state.isUvc ? followUpTimes(state, reason, now).map((at) => ({ at, reason })) : [];
  const kept = state.followUps.filter((each) => each.reason !== reason);
  return {
    ...state,
    phase:
      'offer' in phase
        ? { ...phase, offer: { ...phase.offer, refused: standing(phase.offer, reason) } }
        : phase,
    health:
      health.kind === 'sound'
        ? health
        : { ...health, tries: 0, at: reason === 'plug' ? health.at : now },
    owed: state.owed.includes(reason) ? state.owed : [...state.owed, reason],
    replayed: undefined,
    followUps: [...kept, ...added].sort((a, b) => a.at - b.at),
  };
}
