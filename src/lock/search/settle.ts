import type { Measurement } from '../../frames/measure.js';
import {
  blankness,
  comparer,
  type Difference,
  eachQuantity,
  meanMeasurement,
  type Quantity,
  seriesOf,
} from './compare.js';
import type { Failure, Observation, Search } from './protocol.js';
import { mean, noiseOf, quantile, spanOf } from './statistics.js';

/** The picture that the automatic modes found. */
export interface Reference {
  readonly kind: 'settled';
  readonly compare: (picture: Measurement) => Difference;
  /** The standard deviation of one frame's reading. */
  readonly noise: Difference;
  /** It never stood still, and this is the middle of its swing. */
  readonly wavers: boolean;
}

/** From this age on, a picture will do if the means of the thirds of its last frames are within these limits. */
interface Criterion {
  readonly age: number;
  readonly frames: number;
  readonly limits: readonly (readonly [Quantity, number])[];
}

/** An automatic mode may take most of a second to make its first move. */
const STILL: Criterion = {
  age: 27,
  frames: 18,
  limits: [
    ['level', 0.008],
    ['warmth', 0.004],
    ['sharpness', 0.1],
  ],
};
/** One that pumps never comes to rest. Whether the scene does shows once it is off. */
const WAVERING: readonly Criterion[] = [
  {
    age: 105,
    frames: 72,
    limits: [
      ['level', 0.04],
      ['warmth', 0.02],
    ],
  },
  { age: 240, frames: 144, limits: [] },
];
const [BLANK_UNTIL, LATEST] = [150, 270];
/** A level that swings more than this, or jumps more from frame to frame, is the scene's doing. */
const [WIDEST_SWING, MOST_NOISE] = [0.5, 0.025];
export const LEAST_PICTURES = 9;
export const MOST_SCATTER = 0.2;

/** Whether a series goes nowhere, as far as its noise lets one tell. */
export function isLevel(series: readonly number[], limit: number): boolean {
  const third = series.length / 3;
  const means = [0, 1, 2].map((i) => mean(series.slice(i * third, (i + 1) * third)));
  return spanOf(means) <= limit + (3 * noiseOf(series)) / Math.sqrt(third);
}

function isSteady(differences: readonly Difference[], { limits }: Criterion): boolean {
  return (
    limits.every(([quantity, limit]) => isLevel(seriesOf(differences, quantity), limit)) &&
    spanOf(seriesOf(differences, 'level')) < WIDEST_SWING &&
    noiseOf(seriesOf(differences, 'level')) < MOST_NOISE &&
    quantile(seriesOf(differences, 'scatter'), 0.75) < MOST_SCATTER
  );
}

/** The pictures of the last frames. A slow processor drops many, so there may be few. */
function lastOf(seen: readonly Observation[], frames: number): Measurement[] {
  const since = (seen.at(-1)?.age ?? 0) - frames;
  const count = Math.max(seen.filter(({ age }) => age > since).length, LEAST_PICTURES);
  return seen.slice(-count).map(({ measurement }) => measurement);
}

function referenceFrom(seen: readonly Observation[], criterion: Criterion): Reference | undefined {
  const pictures = lastOf(seen, criterion.frames);
  const [first, last] = [pictures[0], pictures.at(-1)];
  // One comparison spares most of the full ones, which are costly.
  if (criterion === STILL && first && last && Math.abs(comparer(last)(first).level) > 0.05)
    return undefined;
  const compare = comparer(meanMeasurement(pictures));
  const differences = pictures.map(compare);
  if (!isSteady(differences, criterion)) return undefined;
  const noise = eachQuantity((quantity) => noiseOf(seriesOf(differences, quantity)));
  return { kind: 'settled', compare, noise, wavers: criterion !== STILL };
}

function isMostlyClipped({ zones }: Measurement): boolean {
  const clipped = zones.filter(({ red, green, blue }) => Math.max(red, green, blue) > 0.95);
  return clipped.length > 0.8 * zones.length;
}

/** Watches the automatic modes until they have come to rest. */
export function* settle(): Search<Reference | Failure> {
  const seen: Observation[] = [];
  for (let judgedAt = STILL.age - 3; ;) {
    const observation = yield { stage: 'settle', age: STILL.age - STILL.frames };
    const { measurement, age } = observation;
    if (seen.push(observation) < LEAST_PICTURES || age < judgedAt + 3) continue;
    judgedAt = age;
    // A clipped picture stands still while the exposure is on its way.
    if (age < BLANK_UNTIL && isMostlyClipped(measurement)) continue;
    const blank = blankness(measurement);
    if (blank && age >= BLANK_UNTIL && lastOf(seen, STILL.frames).every(blankness))
      return { kind: blank };
    const wavering = WAVERING.findLast((each) => age >= each.age && seen.length % 9 < 3);
    const reference = referenceFrom(seen, STILL) ?? (wavering && referenceFrom(seen, wavering));
    if (reference && !blank) return reference;
    if (age >= LATEST) return { kind: 'changing' };
  }
}
