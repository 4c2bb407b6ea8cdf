import type { Measurement, Zone } from '../../frames/measure.js';
import { mean, midmean, quantile } from './statistics.js';

/** A picture against a reference, as natural logarithms: 0 is equal, and 0.05 is 5% more. */
export interface Difference {
  readonly level: number;
  /** Each against green. */
  readonly red: number;
  readonly blue: number;
  /** Red against blue, which is what a colour temperature moves. */
  readonly warmth: number;
  readonly sharpness: number;
  /** How much the zones disagree about the level. It grows when the scene is another. */
  readonly scatter: number;
}

export type Quantity = keyof Difference;

export function eachQuantity(valueOf: (quantity: Quantity) => number): Difference {
  return {
    level: valueOf('level'),
    red: valueOf('red'),
    blue: valueOf('blue'),
    warmth: valueOf('warmth'),
    sharpness: valueOf('sharpness'),
    scatter: valueOf('scatter'),
  };
}

export const seriesOf = (differences: readonly Difference[], quantity: Quantity): number[] =>
  differences.map((each) => each[quantity]);

export const meanDifference = (differences: readonly Difference[]): Difference =>
  eachQuantity((quantity) => mean(seriesOf(differences, quantity)));

/** About one step of eight bits above black. It keeps the logarithm of black finite. */
const BLACK = 0.0003;
/** Outside these, a zone is mostly clipped or noise, and says little about a setting. */
const [DARKEST, BRIGHTEST] = [0.005, 0.85];
const LEAST_ZONES = 4;

const logRatio = (a: number, b: number): number => Math.log((a + BLACK) / (b + BLACK));
const isInRange = (value: number): boolean => value > DARKEST && value < BRIGHTEST;

/** A function that compares pictures with this one. */
export function comparer(reference: Measurement): (picture: Measurement) => Difference {
  const all = reference.zones.map((zone, index) => ({ zone, index }));
  const where = (isUseful: (zone: Zone) => boolean): typeof all => {
    const useful = all.filter(({ zone }) => isUseful(zone));
    return useful.length >= LEAST_ZONES ? useful : all;
  };
  const forLevel = where(({ level }) => isInRange(level));
  const forColour = where(({ red, green, blue }) => [red, green, blue].every(isInRange));
  return ({ zones, sharpness }) => {
    const ratios = (among: typeof all, key: keyof Zone): number[] =>
      among.map(({ zone, index }) => logRatio(zones[index]?.[key] ?? 0, zone[key]));
    const [levels, greens] = [ratios(forLevel, 'level'), ratios(forColour, 'green')];
    const againstGreen = (key: keyof Zone): number =>
      midmean(ratios(forColour, key).map((ratio, i) => ratio - (greens[i] ?? 0)));
    const [red, blue] = [againstGreen('red'), againstGreen('blue')];
    return {
      level: midmean(levels),
      red,
      blue,
      warmth: red - blue,
      sharpness: Math.log(sharpness / reference.sharpness) || 0,
      scatter: quantile(levels, 0.75) - quantile(levels, 0.25),
    };
  };
}

export function meanMeasurement(pictures: readonly Measurement[]): Measurement {
  const zones = (pictures[0]?.zones ?? []).map((_, index) => {
    const of = (key: keyof Zone): number => mean(pictures.map((p) => p.zones[index]?.[key] ?? 0));
    return { level: of('level'), red: of('red'), green: of('green'), blue: of('blue') };
  });
  return { zones, sharpness: mean(pictures.map(({ sharpness }) => sharpness)) };
}

/** Why a picture shows nothing, if that is so. Full gain lifts a covered lens to an even, dark grey. */
export function blankness({ zones }: Measurement): 'dark' | 'white' | undefined {
  const levels = zones.map(({ level }) => level);
  const [low, high] = [quantile(levels, 0.05), quantile(levels, 0.95)];
  if (high < 0.004 || (high < 0.015 && high < 1.25 * low)) return 'dark';
  return low > 0.97 ? 'white' : undefined;
}
