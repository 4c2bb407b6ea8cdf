import type { FaultKind } from '../../camera/camera-error.js';
import type { Activity, Reading } from '../../camera/camera.js';
import type { Control } from '../../control/control.js';
import type { Change } from '../../control/value.js';
import type { DesiredState } from '../../desired/desired-state.js';
import type { Desired, Policies } from '../../profile/profile.js';
import type { Outcome, Reconciled } from '../../reconcile/outcome.js';
import type { Diagnostic } from '../../support/diagnostic.js';
import type { Reason } from './reason.js';
import type { LastGood, Plan, Review } from './state.js';

/** How to write. */
export interface Manner {
  readonly force?: boolean;
  readonly skipMissing?: boolean;
  /** Write each picture control one step away first. */
  readonly nudges?: boolean;
  /** Leave out a control that another program has just written. */
  readonly yields?: boolean;
  /** Write nothing unless every query is answered. */
  readonly needsAnswers?: boolean;
  readonly isStreaming?: boolean;
  /** Has been sent already. */
  readonly replayed?: readonly Change[] | undefined;
}

/** Gives the camera a whole desired state. */
export interface ApplyJob extends Manner {
  readonly do: 'apply';
  readonly desired: DesiredState;
  readonly setsFormat: boolean;
  readonly reasons: readonly Reason[];
}

/** Writes some settings of the state in force again. */
export interface RewriteJob extends Manner {
  readonly do: 'rewrite';
  readonly desired: Desired;
  readonly reason: Reason;
  /** Find out whether writing these raises events. */
  readonly triesEvents: readonly number[];
}

/** Each job ends in one event: its result, or `failed`. */
export type Job =
  | { readonly do: 'review' }
  /** Sends a plan as it is, with no query and no read. */
  | ({ readonly do: 'replay'; readonly plan: Plan } & Manner)
  | ApplyJob
  | RewriteJob
  | { readonly do: 'subscribe'; readonly ids: readonly number[] }
  /** Reads these controls, and then asks for events and the stream's state. */
  | {
      readonly do: 'look';
      readonly reads: readonly Control[];
      readonly isProbe: boolean;
      readonly trace?: 'start' | 'take' | undefined;
    }
  /** Compares, then looks, and then reviews: `scene` and `tune` announce themselves before they write. */
  | { readonly do: 'check'; readonly desired: Desired; readonly isWhole: boolean }
  | { readonly do: 'close' };

export type JobOf<Kind extends Job['do']> = Extract<Job, { do: Kind }>;

/** What can happen at any time. */
export type Trigger =
  | { readonly type: 'asked'; readonly reason: 'start' | 'plug' | 'resume' | 'reload' }
  /** The profiles, or what they are matched by, may have changed. */
  | { readonly type: 'reassigned' }
  /** Another program opened or closed the node. */
  | { readonly type: 'opened'; readonly isHeld: boolean }
  /** A USB camera that is awake, and that we do not have open, makes this many transfers a second. */
  | { readonly type: 'traffic'; readonly rate: number }
  /** A control event waits. */
  | { readonly type: 'signalled' }
  | { readonly type: 'interval' }
  | { readonly type: 'timer' };

export type Result =
  | { readonly type: 'reviewed'; readonly review: Review }
  | { readonly type: 'replayed'; readonly sent: readonly Change[] }
  | {
      readonly type: 'wrote';
      readonly job: ApplyJob | RewriteJob;
      readonly result: Reconciled;
      /** What other programs wrote meanwhile. */
      readonly heard: readonly number[];
      /** Those of `triesEvents` that did. */
      readonly raised: readonly number[];
    }
  | {
      readonly type: 'subscribed';
      readonly asked: readonly number[];
      readonly ids: readonly number[];
    }
  | {
      readonly type: 'looked';
      readonly job: JobOf<'look'>;
      readonly readings: ReadonlyMap<number, Reading>;
      readonly seen: Activity;
      readonly missedStream: boolean;
    }
  | {
      readonly type: 'checked';
      readonly job: JobOf<'check'>;
      readonly result: Reconciled;
      readonly seen: Activity;
      readonly review: Review;
    }
  | { readonly type: 'closed' }
  /** The handle is closed too. */
  | {
      readonly type: 'failed';
      readonly job: Job;
      readonly kind: FaultKind;
      readonly message: string;
    };

export type Event = Trigger | Result;
export type EventOf<Type extends Event['type']> = Extract<Event, { type: Type }>;

/** What there is to tell the user. */
export type Notice = { readonly reason?: Reason | undefined } & (
  | {
      readonly about: 'written';
      readonly result: Reconciled;
      readonly isWhole: boolean;
      readonly isRoutine: boolean;
      readonly hasFailures: boolean;
    }
  | { readonly about: 'drift'; readonly outcomes: readonly Outcome[] }
  | {
      readonly about: 'backoff';
      readonly outcome: Outcome;
      readonly cause: 'program' | 'firmware';
      readonly milliseconds: number;
    }
  | { readonly about: 'scene'; readonly scene: string | undefined }
  /** All that is wrong now with the profile, with whose the camera is, or with the camera. */
  | { readonly about: 'profile' | 'claim' | 'camera'; readonly diagnostics: readonly Diagnostic[] }
);

export type Effect =
  | Job
  | { readonly do: 'log'; readonly notice: Notice }
  | { readonly do: 'remember'; readonly lastGood: LastGood | undefined }
  | { readonly do: 'claim'; readonly policies: Policies; readonly controls: readonly string[] }
  | { readonly do: 'release' }
  /** Nothing is left to do before `until`, or with `listens` before a control event. */
  | { readonly do: 'sleep'; readonly until: number; readonly listens: boolean };

/** One call of next(): its time, and the effects so far. */
export interface Turn {
  readonly now: number;
  readonly effects: Effect[];
}

export function log({ effects }: Turn, notice: Notice): void {
  effects.push({ do: 'log', notice });
}
