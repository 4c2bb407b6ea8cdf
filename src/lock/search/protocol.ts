/** What the search and its driver say to each other. The search knows no camera, clock or file. */
import type { Measurement } from '../../frames/measure.js';

export const PARTS = ['white-balance', 'exposure', 'focus'] as const;

/** One automatic mode, with the manual controls that replace it. */
export type Part = (typeof PARTS)[number];

/** The manual controls. `longFrames` lets the camera lower its frame rate. */
export const KNOBS = {
  'white-balance': ['temperature', 'red', 'blue'],
  exposure: ['exposure', 'gain', 'longFrames'],
  focus: ['focus'],
} as const;

export type Knob = (typeof KNOBS)[Part][number];

export type Values = Readonly<Partial<Record<Knob, number>>>;

/** `max` is on a step. */
export interface Range {
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

/** What is known before the first frame. */
export interface Setup {
  readonly parts: readonly Part[];
  readonly ranges: Readonly<Partial<Record<Knob, Range>>>;
  /** In the exposure control's units. Absent where they, or the frame rate, are unknown. */
  readonly frameInterval?: number | undefined;
  /** Half the period of the mains, in the same units. */
  readonly flickerPeriod?: number | undefined;
}

export interface Request {
  readonly stage: 'settle' | Part | 'verify';
  /** Put this part's controls back as they were found. */
  readonly release?: Part;
  /** Write these, with their automatic modes off, even if the camera seems to have them. */
  readonly write?: Values;
  /** Ask the camera for its values. */
  readonly read?: boolean;
  /** Pass over the frames that are younger than this. */
  readonly age?: number;
}

/** The next frame. Frames are counted at 30 a second at most, and dropped ones count too. */
export interface Observation {
  readonly measurement: Measurement;
  readonly frame: number;
  /** 1 for the first frame that was taken after the last write. Frames from before it have less. */
  readonly age: number;
  /** If the request was to read. */
  readonly reported?: Values | undefined;
}

/** A step of the search. It begins with the automatic modes just turned on. */
export type Search<Result> = Generator<Request, Result, Observation>;

export type Failure =
  | { readonly kind: 'dark' | 'white' | 'changing' }
  /** `error` is the natural logarithm of the nearest picture against the automatic one. */
  | { readonly kind: 'unmatched'; readonly part: Part; readonly error: number };

export interface Locked {
  readonly kind: 'locked';
  readonly values: Values;
  /** The parts on which the picture does not depend. They were released, and have no values. */
  readonly withoutEffect: readonly Part[];
  /** The final picture against the automatic one, as natural logarithms. */
  readonly difference: Readonly<Record<'level' | 'red' | 'blue' | 'sharpness', number>>;
}
