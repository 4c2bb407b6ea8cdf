import type { Prober } from './prober.js';
import type { Range, Search, Setup, Values } from './protocol.js';
import {
  bestOf,
  hasEffect,
  nearestTo,
  type Problem,
  type Sample,
  solve,
  valuesIn,
} from './solve.js';
import { least } from './statistics.js';

const TOLERANCE = 0.012;
/** A level this near is not worth banding lamps, or a lower frame rate, to improve. */
const NEAR = 0.035;
/** Darker than this, a small change of exposure is lost in the rounding. */
const TOO_DARK_TO_TELL = -3.5;
/** A guess for the first step only: the whole range of gain is about three stops. */
const GAIN_SPAN = 2;

/** The search for exposure and gain. The level of a camera that lacks one is matched with the other. */
export class ExposureSearch {
  readonly #exposures: readonly number[];
  /** Those that keep the frame rate. */
  readonly #short: readonly number[];
  readonly #gains: readonly number[];
  readonly #tolerance: number;

  constructor(
    private readonly prober: Prober,
    private readonly setup: Setup,
  ) {
    const { ranges, frameInterval = Infinity } = setup;
    const all = (range: Range | undefined): number[] => (range ? valuesIn(range) : []);
    const marks = [...this.#multiples(), this.#onStep(frameInterval, Math.floor)];
    this.#exposures = [...new Set([...all(ranges.exposure), ...marks])]
      .filter((value) => value <= (ranges.exposure?.max ?? -Infinity))
      .sort((a, b) => a - b);
    this.#short = this.#exposures.filter((value, i) => i === 0 || value <= frameInterval);
    this.#gains = all(ranges.gain);
    this.#tolerance = Math.max(TOLERANCE, prober.resolution('level'));
  }

  /** Matches the automatic picture's level from the least gain up. False if the controls have no effect. */
  *match(guess: Values): Search<boolean> {
    const [leastGain] = this.#gains;
    const flickerFree = this.#flickerFree(this.#short);
    if (flickerFree.length === 0) {
      yield* this.prober.probe({ gain: leastGain });
      return yield* hasEffect(this.#gainProblem(), yield* this.#solveGain());
    }
    // Off the guess, so that the write shows: that tells how late it does.
    const start = 0.7 * (guess.exposure ?? flickerFree.at(-1) ?? 0);
    yield* this.prober.probe({
      exposure: nearestTo(start, flickerFree),
      ...(leastGain === undefined ? {} : { gain: leastGain }),
    });
    const problem = this.#exposureProblem(flickerFree);
    let samples = yield* solve(problem, [this.#present('exposure')]);
    let chosen = this.#longestNotTooBright(samples);
    const isLit = samples.some(({ error }) => error > TOO_DARK_TO_TELL);
    const isFine = yield* this.#movesFinely(chosen);
    if (isFine === false) {
      samples = yield* solve(this.#exposureProblem(this.#short), samples);
      chosen = this.#longestNotTooBright(samples);
    }
    if (isFine !== true && isLit && !(yield* hasEffect(problem, samples))) return false;
    yield* this.#makeUpWithGain(chosen, guess.gain);
    yield* this.#lengthen();
    return true;
  }

  /** Corrects a small error, and keeps the choice of exposure if it can. */
  *trim(): Search<void> {
    if (this.#isWithin(NEAR)) return;
    const { exposure = NaN, gain } = this.prober.values;
    if (gain !== this.#gains[0] || this.#multiples().includes(exposure)) yield* this.#solveGain();
    if (this.#isWithin(NEAR) || this.#short.length === 0) return;
    if (this.#short.includes(exposure)) yield* this.#solveExposure(this.#short);
    yield* this.#lengthen();
  }

  #isWithin(limit: number): boolean {
    return Math.abs(this.prober.picture.level) <= Math.max(limit, this.#tolerance);
  }

  #present(knob: 'exposure' | 'gain'): Sample {
    return { value: this.prober.values[knob] ?? 0, error: this.prober.picture.level };
  }

  #onStep(value: number, round: (steps: number) => number): number {
    const { min = 0, step = 1 } = this.setup.ranges.exposure ?? {};
    return min + step * Math.max(round((value - min) / step), 0);
  }

  /** The exposures that take in a whole number of a lamp's flickers, up to a second. */
  #multiples(): number[] {
    const { flickerPeriod: period } = this.setup;
    if (period === undefined) return [];
    return Array.from({ length: 120 }, (_, i) => this.#onStep((i + 1) * period, Math.round));
  }

  /** Below the first multiple, no exposure avoids banding, so any will do. */
  #flickerFree(exposures: readonly number[]): number[] {
    const multiples = new Set(this.#multiples());
    const [first = Infinity] = multiples;
    return exposures.filter((value) => value < first || multiples.has(value));
  }

  #exposureProblem(candidates: readonly number[]): Problem {
    const { prober } = this;
    const scale = (value: number): number => Math.log(Math.max(value, 0.5));
    return {
      candidates,
      scale,
      tolerance: this.#tolerance,
      *errorAt(exposure) {
        return (yield* prober.probe({ exposure })).level;
      },
      // No response curve is this steep: the camera moves in whole stops, and one ends here.
      isTight: (under, over) =>
        under.error > -1.5 &&
        over.error - under.error > 3.5 * (scale(over.value) - scale(under.value)),
    };
  }

  #gainProblem(also: Values = {}): Problem {
    const { prober } = this;
    const span = (this.#gains.at(-1) ?? 0) - (this.#gains[0] ?? 0);
    return {
      candidates: this.#gains,
      scale: (gain) => (GAIN_SPAN * gain) / span,
      tolerance: this.#tolerance,
      *errorAt(gain) {
        return (yield* prober.probe({ ...also, gain })).level;
      },
    };
  }

  /** Gain can only add light, so the exposure must not be too much by itself. */
  #longestNotTooBright(samples: readonly Sample[]): Sample {
    const best = bestOf(samples);
    if (Math.abs(best.error) <= this.#tolerance) return best;
    const multiples = this.#multiples();
    const usable = samples.filter(
      ({ value, error }) => error <= 0 || (error <= NEAR && multiples.includes(value)),
    );
    return usable.length > 0 ? least(usable, ({ value }) => -value) : best;
  }

  /**
   * Whether a tenth less exposure gives about a tenth less light, where that matters and can be told.
   * If not, the camera rounds what it is given, and a multiple of the flicker is none.
   */
  *#movesFinely({ value, error }: Sample): Search<boolean | undefined> {
    const isMultiple = this.#multiples().includes(value);
    if (!isMultiple || error < TOO_DARK_TO_TELL || error > -NEAR) return undefined;
    const { level } = yield* this.prober.probe({ exposure: this.#onStep(0.9 * value, Math.floor) });
    return error - level > 0.03 && error - level < 0.35;
  }

  *#makeUpWithGain({ value: exposure, error }: Sample, guess: number | undefined): Search<void> {
    const [leastGain] = this.#gains;
    if (leastGain === undefined) {
      yield* this.prober.probe({ exposure });
      return;
    }
    const problem = this.#gainProblem({ exposure });
    const samples = [{ value: leastGain, error }];
    const value = nearestTo(guess ?? leastGain, this.#gains);
    if (error < -0.5 && value > leastGain)
      samples.push({ value, error: yield* problem.errorAt(value) });
    yield* problem.errorAt(bestOf(yield* solve(problem, samples)).value);
  }

  *#solveFrom(problem: Problem, present: Sample): Search<Sample[]> {
    const samples = yield* solve(problem, [present]);
    if (problem.candidates.length > 0) yield* problem.errorAt(bestOf(samples).value);
    return samples;
  }

  #solveGain(): Search<Sample[]> {
    return this.#solveFrom(this.#gainProblem(), this.#present('gain'));
  }

  #solveExposure(candidates: readonly number[]): Search<Sample[]> {
    return this.#solveFrom(this.#exposureProblem(candidates), this.#present('exposure'));
  }

  /** Where gain could not make up the rest, gives up the flicker's multiple, and then the frame rate. */
  *#lengthen(): Search<void> {
    const [longest, mostGain] = [this.#short.at(-1) ?? 0, this.#gains.at(-1)];
    const isAtMostGain = (): boolean => this.prober.values.gain === mostGain;
    if (this.#isWithin(NEAR)) return;
    if (this.#present('exposure').value <= longest) {
      yield* this.#solveExposure(this.#short);
      if (this.#isWithin(NEAR)) return;
      // Whole stops of exposure, or coarse steps of gain, leave a gap that the other can close.
      if (this.prober.picture.level > 0 || !isAtMostGain()) yield* this.#closeGap();
    }
    if (!this.#isTooDark || !isAtMostGain()) return;
    yield* this.#slowDown();
    yield* this.#keepFrameRateIfEnough(longest, mostGain);
  }

  get #isTooDark(): boolean {
    return this.prober.picture.level < -1.5 * NEAR;
  }

  /** A write that showed later than usual can make enough light look too little, so a second look decides. */
  *#keepFrameRateIfEnough(exposure: number, gain: number | undefined): Search<void> {
    const slow = this.prober.values;
    if (this.#present('exposure').value <= exposure) return;
    yield* this.prober.probe({
      exposure,
      ...(gain !== undefined && { gain }),
      ...(slow.longFrames !== undefined && { longFrames: 0 }),
    });
    if (this.#isTooDark) yield* this.prober.probe(slow);
    else yield* this.#solveGain();
  }

  *#closeGap(): Search<void> {
    const samples = yield* this.#solveGain();
    const brighter = samples.filter(({ error }) => error > 0);
    if (this.#isWithin(NEAR) || brighter.length === 0 || this.#gains.length === 0) return;
    const [before, error] = [this.prober.values, this.prober.picture.level];
    yield* this.prober.probe({ gain: bestOf(brighter).value });
    yield* this.#solveExposure(this.#short);
    if (!this.#isWithin(Math.abs(error))) yield* this.prober.probe(before);
  }

  /** The shortest exposure beyond the frame interval that is bright enough, with the gain that it needs. */
  *#slowDown(): Search<void> {
    const { value: present, error } = this.#present('exposure');
    const longer = this.#exposures.filter((value) => value > present);
    const candidates = this.#gains.length > 0 ? this.#flickerFree(longer) : longer;
    if (candidates.length === 0) return;
    const also = this.setup.ranges.longFrames ? { longFrames: 1 } : {};
    const exposure = nearestTo(present * Math.exp(-error), candidates);
    yield* this.prober.probe({ ...also, exposure });
    const samples = yield* solve(this.#exposureProblem(candidates), [
      { value: present, error },
      this.#present('exposure'),
    ]);
    const enough = samples.filter((sample) => sample.error > -NEAR);
    const chosen = enough.length > 0 ? least(enough, ({ value }) => value) : bestOf(samples);
    yield* this.prober.probe({ exposure: chosen.value });
    yield* this.#solveGain();
  }
}
