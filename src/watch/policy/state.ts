import type { Change } from '../../control/value.js';
import type { DesiredState } from '../../desired/desired-state.js';
import type { Profile } from '../../profile/profile.js';
import type { Outcome, Reconciled } from '../../reconcile/outcome.js';
import type { Diagnostic } from '../../support/diagnostic.js';
import type { DriftMemory } from './drift-memory.js';
import type { Reason } from './reason.js';

/** Validated writes, in the order and the batches in which the camera takes them. */
export type Plan = readonly (readonly Change[])[];

/** The newest desired state that a camera took. */
export interface LastGood {
  readonly desired: DesiredState;
  /** The camera has every control that it names. */
  readonly isWhole: boolean;
  readonly plan: Plan;
}

/** What the profiles and the other camprofile processes say of one camera. */
export interface Review {
  readonly profiles: readonly Profile[];
  readonly everyProfile: readonly Profile[];
  readonly scene: string | undefined;
  /** Why the camera must be left to another process. */
  readonly objection: Diagnostic | undefined;
  readonly lastGood: LastGood | undefined;
}

/** What the camera should have, and what it has turned down. */
export interface Offer {
  readonly review: Review;
  readonly wanted: DesiredState;
  /** `wanted` comes first, if it is here at all. */
  readonly refused: readonly { readonly desired: DesiredState; readonly result: Reconciled }[];
}

/** What is in force, and how the camera holds it. */
export interface InForce {
  readonly desired: DesiredState;
  /** Where each setting stood when it was last looked at. */
  readonly latest: Reconciled;
  readonly memory: DriftMemory;
  /** When all of it was last written. */
  readonly writtenAt: number;
  /** The controls to hear of. */
  readonly ids: readonly number[];
  /** Other programs' changes that are to be put back. */
  readonly toCorrect: readonly Outcome[];
}

export type Phase =
  /** No profile is for the camera. */
  | { readonly kind: 'unmanaged' }
  /** Another daemon, or `tune`, has it. */
  | { readonly kind: 'standby'; readonly objection: Diagnostic; readonly reviewAt: number }
  /** It has yet to be given a profile. */
  | { readonly kind: 'pending'; readonly offer: Offer }
  /** It cannot take its profile, and there is no last good one. */
  | { readonly kind: 'refused'; readonly offer: Offer }
  | { readonly kind: 'keeping'; readonly offer: Offer; readonly inForce: InForce };

export type Health =
  | { readonly kind: 'sound' }
  /** Some controls failed. The rest are looked after as usual. */
  | { readonly kind: 'retrying'; readonly tries: number; readonly at: number }
  /** The whole camera failed, or is not ours to open yet. It is asked nothing before `at`. */
  | {
      readonly kind: 'failing';
      readonly tries: number;
      readonly at: number;
      readonly fault?: Diagnostic;
    };

export type Handle =
  | { readonly kind: 'closed' }
  | { readonly kind: 'open'; readonly lookAt: number }
  | {
      readonly kind: 'subscribed';
      readonly lookAt: number;
      /** The controls that we asked to hear of, and those of them that raise events. */
      readonly asked: readonly number[];
      readonly ids: readonly number[];
      /** Whether a stream that falls between two looks would leave a trace. */
      readonly isTraced: boolean;
    };

/** What is known of the other programs that use the camera. */
export interface Activity {
  readonly isHeld: boolean;
  readonly isStreaming: boolean;
  /** There has been a stream since the camera was last free. */
  readonly hadStream: boolean;
  readonly visitedAt: number;
  /** Until then a stream may start at any moment. */
  readonly expectantUntil: number;
  /** Who may have changed a control since the last reading, while we had no subscription. */
  readonly unheard: 'nobody' | 'anybody' | 'unseen-program';
  /** The controls that others have written since they were last checked. */
  readonly heard: readonly number[];
  /** When to read every control, to check them all, and to ask the firmware whether it has forgotten. */
  readonly readAt: number;
  readonly checkAt: number;
  readonly probeAt: number;
  /** How often in a row it had forgotten. */
  readonly losses: number;
  /** The USB traffic of programs whose opens we cannot see. */
  readonly traffic: {
    readonly seenAt: number;
    readonly rate: number;
    readonly visits: number;
    readonly visitAt: number;
  };
}

/** All that is known of one camera. Times are in milliseconds, and NEVER stands for no time. */
export interface State {
  /** Where the driver caches values, and the firmware may forget them. */
  readonly isUvc: boolean;
  readonly connectedAt: number;
  /** Whether a write raises an event, for the probe controls that have been tried. One that the camera calls asynchronous may not. */
  readonly raisesEvents: ReadonlyMap<number, boolean>;
  readonly phase: Phase;
  readonly health: Health;
  readonly handle: Handle;
  readonly activity: Activity;
  /** A job is under way. There is one at a time. */
  readonly isBusy: boolean;
  /** `due` holds up every job, and `old` those that write. */
  readonly review: 'fresh' | 'old' | 'due';
  /** Reasons to write that no job has yet honoured, and what a replay has already sent for them. */
  readonly owed: readonly Reason[];
  readonly replayed: readonly Change[] | undefined;
  /** When to write again, in case the firmware has forgotten meanwhile. Soonest first. */
  readonly followUps: readonly { readonly at: number; readonly reason: Reason }[];
}

export const NEVER = Infinity;

export const AT_REST: Activity = {
  isHeld: false,
  isStreaming: false,
  hadStream: false,
  visitedAt: -NEVER,
  expectantUntil: -NEVER,
  unheard: 'nobody',
  heard: [],
  readAt: NEVER,
  checkAt: NEVER,
  probeAt: 0,
  losses: 0,
  traffic: { seenAt: -NEVER, rate: 0, visits: 0, visitAt: 0 },
};

/** `notBefore` keeps us from a camera that is not worth trying yet. */
export function initialState(
  camera: Pick<State, 'isUvc' | 'connectedAt'>,
  notBefore?: number,
): State {
  return {
    ...camera,
    raisesEvents: new Map(),
    phase: { kind: 'unmanaged' },
    health:
      notBefore === undefined ? { kind: 'sound' } : { kind: 'failing', tries: 0, at: notBefore },
    handle: { kind: 'closed' },
    activity: AT_REST,
    isBusy: false,
    review: 'old',
    owed: [],
    replayed: undefined,
    followUps: [],
  };
}

export function withActivity(state: State, changes: Partial<Activity>): State {
  return { ...state, activity: { ...state.activity, ...changes } };
}

export function inForceOf({ phase }: State): InForce | undefined {
  return phase.kind === 'keeping' ? phase.inForce : undefined;
}
