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
import type { Failure, Search } from './protocol.js';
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

/** In frames. An automatic mode may take most of a second to make its first move. */
const [EARLIEST, WINDOW] = [27, 18];
/** From this frame on, a picture that swings evenly through the long window will do. */
const [WAVERING_FROM, LONG_WINDOW] = [105, 72];
const [BLANK_UNTIL, LATEST] = [150, 270];

/** The most that the means of a window's thirds may differ. */
type Limits = readonly (readonly [Quantity, number])[];
const STILL: Limits = [
  ['level', 0.008],
  ['warmth', 0.004],
  ['sharpness', 0.1],
];
const EVEN: Limits = [
  ['level', 0.06],
  ['warmth', 0.03],
];
/** An automatic mode that pumps stays within this. More is the scene's doing. */
const WIDEST_SWING = 0.35;
export const MOST_SCATTER = 0.2;

/** Whether a series goes nowhere, as far as its noise lets one tell. */
export function isLevel(series: readonly number[], limit: number): boolean {
  const third = Math.floor(series.length / 3);
  const means = [0, 1, 2].map((i) => mean(series.slice(i * third, (i + 1) * third)));
  return spanOf(means) <= limit + (3 * noiseOf(series)) / Math.sqrt(third);
}

function isSteady(differences: readonly Difference[], limits: Limits): boolean {
  return (
    limits.every(([quantity, limit]) => isLevel(seriesOf(differences, quantity), limit)) &&
    spanOf(seriesOf(differences, 'level')) < WIDEST_SWING &&
    quantile(seriesOf(differences, 'scatter'), 0.75) < MOST_SCATTER
  );
}

function referenceFrom(pictures: readonly Measurement[], wavers: boolean): Reference | undefined {
  const compare = comparer(meanMeasurement(pictures));
  const differences = pictures.map(compare);
  if (!isSteady(differences, wavers ? EVEN : STILL)) return undefined;
  const noise = eachQuantity((quantity) => noiseOf(seriesOf(differences, quantity)));
  return { kind: 'settled', compare, noise, wavers };
}

/** Watches the automatic modes until they have come to rest. */
export function* settle(): Search<Reference | Failure> {
  const pictures: Measurement[] = [];
  for (;;) {
    const { measurement, age } = yield { stage: 'settle', age: EARLIEST - WINDOW };
    // A clipped picture stands still while the exposure is on its way.
    const blank = blankness(measurement);
    pictures.push(measurement);
    if (blank && age >= BLANK_UNTIL && pictures.slice(-WINDOW).every(blankness))
      return { kind: blank };
    if (pictures.length < WINDOW || pictures.length % 3 > 0) continue;
    const mayWaver = age >= WAVERING_FROM && pictures.length % 9 === 0;
    const reference = blank
      ? undefined
      : (referenceFrom(pictures.slice(-WINDOW), false) ??
        (mayWaver ? referenceFrom(pictures.slice(-LONG_WINDOW), true) : undefined));
    if (reference) return reference;
    if (age >= LATEST) return { kind: 'changing' };
  }
}
