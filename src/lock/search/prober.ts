import type { Measurement } from '../../frames/measure.js';
import { type Difference, meanDifference, type Quantity, seriesOf } from './compare.js';
import type { Part, Search, Values } from './protocol.js';
import type { Reference } from './settle.js';
import { clamp, spanOf } from './statistics.js';

/** In frames: how long a write may take to show, and how long the picture may then take to rest. */
const [LONGEST_LAG, LONGEST_TRANSITION] = [24, 15];
/** A picture that has not changed may be an old one, so it is watched this much longer. */
const GRACE = 3;
const JUMP = 0.1;
const BLACK = 0.0005;

/** What a part's controls move, and the least change of it that matters. */
const WATCHED: Record<Part, readonly (readonly [Quantity, number])[]> = {
  'white-balance': [
    ['red', 0.005],
    ['blue', 0.005],
  ],
  exposure: [['level', 0.012]],
  focus: [['sharpness', 0.02]],
};

/** Tries values of one part's controls. It learns how late a write shows from the first that does. */
export class Prober {
  /** What was last written. */
  values: Values = {};
  /** The age of the first frame that shows a write in full. */
  lag: number | undefined;
  /** The picture with `values`. */
  picture: Difference;
  /** The level has jumped between two frames, by more than their focus explains. */
  sawJump = false;

  constructor(
    readonly part: Part,
    readonly reference: Reference,
    picture: Difference,
  ) {
    this.picture = picture;
  }

  /** From here on, gives each write as long as the slowest camera needs. */
  bePatient(): void {
    this.lag = LONGEST_LAG;
  }

  /** The least difference that this many frames can show. */
  resolution(quantity: Quantity): number {
    return (2 * this.reference.noise[quantity]) / Math.sqrt(this.#frames);
  }

  /** Takes one frame as the present picture. */
  see(measurement: Measurement): Difference {
    const [before, now] = [this.picture, this.reference.compare(measurement)];
    const explained = Math.abs(now.sharpness - before.sharpness) / 4;
    const limit = Math.max(JUMP, explained, 6 * this.reference.noise.level);
    this.sawJump ||= Math.abs(now.level - before.level) > limit;
    return (this.picture = now);
  }

  /** Writes those of the values that are new, and returns the picture once it has come to rest. */
  *probe(values: Values): Search<Difference> {
    const known = new Map(Object.entries(this.values));
    const fresh = Object.entries(values).filter(([knob, value]) => known.get(knob) !== value);
    if (fresh.length === 0) return this.picture;
    // Until an automatic mode that wavers is off, its changes would pass for the write's.
    const mayBeAutomatic = this.reference.wavers && known.size === 0;
    this.values = { ...this.values, ...values };
    const frames = Math.max(this.#frames, this.lag === undefined ? 3 : 2);
    const surelyShown = this.lag === undefined ? LONGEST_LAG : this.lag + GRACE;
    const seen: { picture: Difference; age: number }[] = [];
    const before = this.picture;
    let write: Values | undefined = Object.fromEntries(fresh);
    for (; ; write = undefined) {
      const { measurement, age } = yield { stage: this.part, write, age: this.lag ?? 1 };
      // Some cameras send black frames while they change a setting.
      const isBlack = measurement.zones.every(({ level }) => level < BLACK);
      if (isBlack && age < surelyShown) continue;
      seen.push({ picture: this.see(measurement), age });
      if (seen.length < frames) continue;
      const pictures = seen.slice(-frames).map(({ picture }) => picture);
      const hasChanged =
        !mayBeAutomatic && pictures.every((each) => this.#differ([each, before], 2));
      const isAtRest = !this.#differ(pictures, 1);
      const isDone = isAtRest && (hasChanged || age >= surelyShown);
      if (!isDone && age < surelyShown + LONGEST_TRANSITION) continue;
      if (isAtRest && hasChanged) this.lag ??= seen.at(-frames)?.age;
      return (this.picture = meanDifference(pictures));
    }
  }

  /** How many frames make one reading. */
  get #frames(): number {
    const needed = WATCHED[this.part].map(
      ([quantity, matters]) => ((2 * this.reference.noise[quantity]) / matters) ** 2,
    );
    return clamp(Math.ceil(Math.max(...needed)), 2, 6);
  }

  /** A picture that is far from the reference need not be read so exactly, and may be noisier. */
  #differ(pictures: readonly Difference[], factor: number): boolean {
    return WATCHED[this.part].some(([quantity, matters]) => {
      const series = seriesOf(pictures, quantity);
      const distance = Math.min(...series.map(Math.abs));
      const limit = Math.max(matters, 4 * this.reference.noise[quantity]) + 0.015 * distance;
      return spanOf(series) > factor * limit;
    });
  }
}
