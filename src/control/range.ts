import { type Control, type Limits, TYPE_LIMITS } from './control.js';
import type { Value } from './value.js';

/** The limits that can be trusted, or undefined where the firmware's make no sense. */
export function rangeOf(control: Control, current?: Value): Limits | undefined {
  const { limits, type } = control;
  const typeLimits = TYPE_LIMITS.get(type);
  if (type === 'bool') return typeLimits;
  if (!limits || limits.min > limits.max) return undefined;
  const isZero = (value: Value | undefined): boolean =>
    Array.isArray(value) ? value.every(isZero) : !value;
  if (limits.min === 0n && limits.max === 0n && !(isZero(current) && isZero(control.default))) {
    return undefined;
  }
  // Some drivers give a byte array the maximum of a 32-bit one.
  const max = typeLimits && typeLimits.max < limits.max ? typeLimits.max : limits.max;
  const min = typeLimits && typeLimits.min > limits.min ? typeLimits.min : limits.min;
  return min > max ? undefined : { min, max, step: limits.step > 0n ? limits.step : 1n };
}

/** The greatest valid value: the maximum itself may be off the step. */
export function highest({ min, max, step }: Limits): bigint {
  return max - ((max - min) % step);
}

export function isWithin(value: bigint, { min, max, step }: Limits): boolean {
  return value >= min && value <= max && (value - min) % step === 0n;
}

/** The one or two valid values next to an invalid one. */
export function neighbours(value: bigint, range: Limits): bigint[] {
  if (value <= range.min) return [range.min];
  if (value >= highest(range)) return [highest(range)];
  const below = value - ((value - range.min) % range.step);
  return [below, below + range.step];
}

/** The valid value nearest to `numerator / denominator` of the way from min to max. */
export function fractionOf(range: Limits, numerator: bigint, denominator: bigint): bigint {
  const perStep = denominator * range.step;
  const steps = (2n * (range.max - range.min) * numerator + perStep) / (2n * perStep);
  const value = range.min + steps * range.step;
  return value > range.max ? highest(range) : value;
}

/** The valid value nearest to any number. */
export function nearestValid(number: number, range: Limits): bigint {
  if (number <= range.min) return range.min;
  if (number >= highest(range)) return highest(range);
  const floor = BigInt(Math.floor(number));
  const below = floor - ((floor - range.min) % range.step);
  return 2 * (number - Number(below)) < range.step ? below : below + range.step;
}

/** `0..250, step 5` */
export function rangeText({ min, max, step }: Limits, unit = ''): string {
  return `${min}..${max}${unit}${step > 1n ? `, step ${step}` : ''}`;
}
