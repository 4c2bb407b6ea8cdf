import { type DesiredState, desiredState, isSameDesired } from '../../desired/desired-state.js';
import { nameOf } from '../../reconcile/outcome.js';
import { log, type Turn } from './messages.js';
import { owe } from './owed.js';
import {
  AT_REST,
  type InForce,
  inForceOf,
  type LastGood,
  type Offer,
  type Phase,
  type Review,
  type State,
} from './state.js';

/** A process that is killed drops its claim without a word, so we look this often. */
const STANDBY_MS = 1000;

export const sameItems = <T>(a: readonly T[], b: readonly T[]): boolean =>
  a.length === b.length && a.every((item, i) => item === b[i]);

/** The first that the camera has not refused: what is wanted, the last good profiles in the chosen scene, or in their own. */
export function candidate({
  wanted,
  refused,
  review: { lastGood, scene },
}: Offer): DesiredState | undefined {
  if (refused.length === 0) return wanted;
  const fallbacks = lastGood
    ? [desiredState(lastGood.desired.profiles, scene), lastGood.desired]
    : [];
  return [wanted, ...fallbacks].find(
    (each) => !refused.some(({ desired }) => isSameDesired(desired, each)),
  );
}

export function remember(offer: Offer, lastGood: LastGood, { effects }: Turn): Offer {
  effects.push({ do: 'remember', lastGood });
  return { ...offer, review: { ...offer.review, lastGood } };
}

export function claim({ desired, latest }: InForce, { effects }: Turn): void {
  const controls = latest.outcomes.filter(({ control }) => control).map(nameOf);
  effects.push({ do: 'claim', policies: desired.policies, controls });
}

/** When the camera is ours again, it is brought to its desired state as after an edit. */
function letGo(state: State, phase: Phase, turn: Turn): State {
  if ('offer' in state.phase) {
    turn.effects.push({ do: 'release' });
    for (const about of ['profile', 'camera'] as const) log(turn, { about, diagnostics: [] });
    if (phase.kind === 'unmanaged') turn.effects.push({ do: 'remember', lastGood: undefined });
  }
  const activity = { ...AT_REST, isHeld: state.activity.isHeld };
  return {
    ...state,
    phase,
    activity,
    health: { kind: 'sound' },
    owed: [],
    replayed: undefined,
    followUps: [],
  };
}

/** An edit that asks nothing new of the camera may still have changed another scene, or moved a line. */
function adopt(offer: Offer, inForce: InForce, turn: Turn): Phase {
  const {
    wanted,
    review: { lastGood },
  } = offer;
  log(turn, { about: 'profile', diagnostics: wanted.diagnostics, reason: 'edit' });
  const isGood = lastGood && isSameDesired(lastGood.desired, wanted);
  return {
    kind: 'keeping',
    offer: isGood ? remember(offer, { ...lastGood, desired: wanted }, turn) : offer,
    inForce: { ...inForce, desired: wanted },
  };
}

export function reviewed(before: State, review: Review, turn: Turn): State {
  // A trigger may have come since it was taken.
  const state: State = before.review === 'due' ? before : { ...before, review: 'fresh' };
  const { phase } = state;
  const { profiles, scene } = review;
  const objection = profiles.length > 0 ? review.objection : undefined;
  if (objection ?? phase.kind === 'standby')
    log(turn, { about: 'claim', diagnostics: objection ? [objection] : [] });
  if (profiles.length === 0) return letGo(state, { kind: 'unmanaged' }, turn);
  if (objection)
    return letGo(state, { kind: 'standby', objection, reviewAt: turn.now + STANDBY_MS }, turn);

  const inForce = inForceOf(state);
  if (inForce) claim(inForce, turn);
  const earlier = 'offer' in phase ? phase.offer : undefined;
  if (earlier && scene === earlier.review.scene && sameItems(profiles, earlier.review.profiles))
    return state;

  const wanted = desiredState(profiles, scene, review.everyProfile);
  // Where the wanted state is refused, the chosen scene still selects among the last good ones.
  const isSame =
    earlier &&
    isSameDesired(wanted, earlier.wanted) &&
    (earlier.refused.length === 0 || scene === earlier.review.scene);
  const offer = { review, wanted, refused: isSame ? earlier.refused : [] };
  if (isSame && 'offer' in phase) {
    const isInForce = inForce && isSameDesired(wanted, inForce.desired);
    return { ...state, phase: isInForce ? adopt(offer, inForce, turn) : { ...phase, offer } };
  }
  const offered: State = {
    ...state,
    phase: inForce ? { kind: 'keeping', offer, inForce } : { kind: 'pending', offer },
  };
  if (!earlier && state.owed.length > 0) return offered;
  return owe(offered, inForce && scene !== earlier?.review.scene ? 'scene' : 'edit', turn.now);
}
