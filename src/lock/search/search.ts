import { type Difference, eachQuantity, meanDifference, seriesOf } from './compare.js';
import { ExposureSearch } from './exposure.js';
import { FocusSearch } from './focus.js';
import { Prober } from './prober.js';
import type { Failure, Knob, Locked, Part, Range, Search, Setup, Values } from './protocol.js';
import { isLevel, LEAST_PICTURES, MOST_SCATTER, type Reference, settle } from './settle.js';
import { mean, spanOf } from './statistics.js';
import { colourError, matchColour } from './white-balance.js';

/** The most that the locked picture may differ from the automatic one. */
const MOST_ERROR = { exposure: 0.07, 'white-balance': 0.04, focus: 0.15 };
/** The picture moved by this much with nothing written: the scene or the camera is not to be trusted. */
const SURPRISE = { exposure: 0.04, 'white-balance': 0.015, focus: 0.02 };
/** In frames: how long the result is watched, and how long after a surprise. */
const [HOLD, LONG_HOLD] = [18, 90];
const ATTEMPTS = 3;

/** Whether a reported value can be written, and is near the one that was asked for: a stop, or one step of focus. */
function isRounding(
  asked: number,
  reported: number,
  { min, max, step }: Range,
  isFocus: boolean,
): boolean {
  const isValid = reported >= min && reported <= max && (reported - min) % step === 0;
  const reach = isFocus ? step : Math.max(Math.min(asked, reported) * 1.1, (max - min) / 10);
  return isValid && reported !== asked && Math.abs(reported - asked) <= reach;
}

class LockSearch {
  /** The parts that are being locked. */
  readonly #probers = new Map<Part, Prober>();
  readonly #withoutEffect: Part[] = [];
  #picture = eachQuantity(() => 0);
  #isWary: boolean;

  constructor(
    private readonly setup: Setup,
    private readonly reference: Reference,
    private readonly guess: Values,
  ) {
    this.#isWary = reference.wavers;
    for (const part of setup.parts)
      this.#probers.set(part, new Prober(part, reference, this.#picture));
  }

  *run(): Search<Locked | Failure> {
    let doubted = this.setup.parts;
    let failure: Failure = { kind: 'changing' };
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      // The others stay automatic meanwhile, and keep the picture fit to judge each part by.
      for (const part of doubted) yield* this.#find(part);
      const found = new Map([...this.#probers].map(([part, { picture }]) => [part, picture]));
      this.#isWary ||= this.#probers.get('focus')?.sawJump === true;
      if (doubted.includes('focus')) yield* this.#trim();
      const isSteady = yield* this.#hold(this.#values());
      doubted = [...this.#probers.keys()].filter((part) => !this.#isGood(part, found.get(part)));
      const [part] = doubted;
      if (isSteady && !part) return yield* this.#finish();
      const isAsFound = part && part !== 'focus' && !this.#hasMoved(part, found.get(part));
      failure =
        isSteady && isAsFound
          ? { kind: 'unmatched', part, error: this.#errorOf(part, this.#picture) }
          : { kind: 'changing' };
      if ((this.#isWary && !isSteady) || (attempt > 1 && isAsFound)) break;
      this.#isWary = true;
      if (!isAsFound) for (const prober of this.#probers.values()) prober.bePatient();
    }
    return failure;
  }

  #values(): Values {
    return [...this.#probers.values()].reduce((all, { values }) => ({ ...all, ...values }), {});
  }

  #errorOf(part: Part, picture: Difference): number {
    if (part === 'white-balance') return colourError(picture, this.setup);
    return part === 'exposure' ? picture.level : picture.sharpness;
  }

  #hasMoved(part: Part, from: Difference = this.#picture): boolean {
    const moved = this.#errorOf(part, this.#picture) - this.#errorOf(part, from);
    return Math.abs(moved) > SURPRISE[part] + 4 * this.reference.noise.level;
  }

  /** Focus has no reference: it must be as sharp as when it was found. */
  #isGood(part: Part, found: Difference | undefined): boolean {
    const wanted = part === 'focus' ? (found?.sharpness ?? 0) : 0;
    return Math.abs(this.#errorOf(part, this.#picture) - wanted) <= MOST_ERROR[part];
  }

  *#find(part: Part): Search<void> {
    const { setup, guess } = this;
    const prober = this.#probers.get(part);
    if (!prober) return;
    prober.picture = this.#picture;
    let hasEffect;
    if (part === 'white-balance') hasEffect = yield* matchColour(prober, setup, guess);
    else if (part === 'exposure') hasEffect = yield* new ExposureSearch(prober, setup).match(guess);
    else
      hasEffect = setup.ranges.focus && (yield* new FocusSearch(prober, setup.ranges.focus).find());
    this.#picture = prober.picture;
    if (hasEffect) return;
    this.#probers.delete(part);
    this.#withoutEffect.push(part);
    const { measurement } = yield { stage: part, release: part, age: HOLD };
    this.#picture = this.reference.compare(measurement);
  }

  /** The focus moves the level a little. */
  *#trim(): Search<void> {
    const prober = this.#probers.get('exposure');
    if (!prober || !this.#hasMoved('exposure', prober.picture)) return;
    this.#isWary = true;
    prober.picture = this.#picture;
    yield* new ExposureSearch(prober, this.setup).trim();
  }

  /** Writes the values again, as a profile would, and watches the picture. Returns whether it stands still. */
  *#hold(values: Values): Search<boolean> {
    const age = Math.max(...[...this.#probers.values()].map(({ lag }) => lag ?? 0), 1);
    const pictures: Difference[] = [];
    const end = age + (this.#isWary ? LONG_HOLD : HOLD);
    for (let seenUntil = 0; seenUntil < end || pictures.length < LEAST_PICTURES;) {
      const write = pictures.length === 0 ? values : undefined;
      const seen = yield { stage: 'verify', write, age };
      pictures.push(this.reference.compare(seen.measurement));
      seenUntil = seen.age + 1;
    }
    this.#picture = meanDifference(pictures);
    const levels = seriesOf(pictures, 'level');
    const isLocked = (part: Part): boolean => this.#probers.has(part);
    const isLevelSteady =
      isLevel(levels, 0.025) && spanOf(levels) < 0.1 + 6 * this.reference.noise.level;
    return (
      (!isLocked('exposure') || isLevelSteady) &&
      (!isLocked('white-balance') || isLevel(seriesOf(pictures, 'warmth'), 0.025)) &&
      mean(seriesOf(pictures, 'scatter')) < MOST_SCATTER
    );
  }

  /**
   * A camera that rounds a value would never read back the one that was asked for, which is drift
   * for ever. So the values that it reports are taken instead, if they give the same picture.
   */
  *#finish(): Search<Locked> {
    let values = this.#values();
    const { reported = {} } = yield { stage: 'verify', read: true };
    const rounded = Object.entries(reported).filter(([knob, value]) => {
      const asked = values[knob as Knob];
      const range = this.setup.ranges[knob as Knob];
      return (
        asked !== undefined &&
        range !== undefined &&
        isRounding(asked, value, range, knob === 'focus')
      );
    });
    if (rounded.length > 0) {
      const [before, held] = [this.#picture, { ...values, ...Object.fromEntries(rounded) }];
      this.#isWary = false;
      yield* this.#hold(held);
      if ([...this.#probers.keys()].some((part) => this.#hasMoved(part, before)))
        yield* this.#hold(values);
      else values = held;
    }
    return {
      kind: 'locked',
      values,
      withoutEffect: this.#withoutEffect,
      difference: this.#picture,
    };
  }
}

/** Finds the manual values that give the picture of the automatic modes. */
export function* search(setup: Setup): Search<Locked | Failure> {
  const reference = yield* settle();
  if (reference.kind !== 'settled') return reference;
  const { reported = {} } = yield { stage: 'settle', read: true };
  return yield* new LockSearch(setup, reference, reported).run();
}
