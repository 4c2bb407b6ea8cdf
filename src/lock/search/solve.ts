import type { Range, Search } from './protocol.js';
import { least, spanOf } from './statistics.js';

export interface Sample {
  readonly value: number;
  readonly error: number;
}

/** To find the value of one control at which an error is zero. The error must rise or fall throughout. */
export interface Problem {
  /** Ascending. */
  readonly candidates: readonly number[];
  /** A rising scale on which the error is expected to grow one for one. Only the first step relies on it. */
  readonly scale: (value: number) => number;
  readonly tolerance: number;
  readonly errorAt: (value: number) => Search<number>;
  /** Whether the root's two neighbours, the negative one first, leave nothing worth trying between them. */
  readonly isTight?: (under: Sample, over: Sample) => boolean;
}

const MOST_PROBES = 12;
const MOST_CANDIDATES = 2048;

/** A range's values. Of a vast one, as many as differ by half a percent. */
export function valuesIn({ min, max, step }: Range): number[] {
  const isVast = (max - min) / step > MOST_CANDIDATES;
  const values = [];
  for (let value = min; value < max;) {
    values.push(value);
    value += step * (isVast ? Math.max(Math.floor((value - min) / step / 200), 1) : 1);
  }
  return [...values, max];
}

export const nearestTo = (wanted: number, values: readonly number[]): number =>
  least(values, (value) => Math.abs(value - wanted));

export const bestOf = (samples: readonly Sample[]): Sample =>
  least(samples, ({ error }) => Math.abs(error));

/** Where the curve through these samples has no error: the secant's root for two, Brent's step for three. */
function interpolate(samples: readonly Sample[], scale: Problem['scale']): number {
  return samples.reduce((sum, sample) => {
    const others = samples.filter((other) => other !== sample);
    const weight = others.reduce((all, { error }) => (all * error) / (error - sample.error), 1);
    return sum + weight * scale(sample.value);
  }, 0);
}

function nextValue(problem: Problem, samples: readonly Sample[]): number | undefined {
  const { candidates, scale, tolerance } = problem;
  const byValue = [...samples].sort((a, b) => a.value - b.value);
  const rise = (byValue.at(-1)?.error ?? 0) - (byValue[0]?.error ?? 0);
  const direction = rise < -4 * tolerance ? -1 : 1;
  const above = byValue.find(({ error }) => direction * error > 0);
  const below = byValue.findLast(({ value }) => value < (above?.value ?? Infinity));
  const open = candidates.filter(
    (value) => value > (below?.value ?? -Infinity) && value < (above?.value ?? Infinity),
  );
  if (open.length === 0) return undefined;
  const nearest = (position: number): number =>
    least(open, (value) => Math.abs(scale(value) - position));

  if (below && above) {
    if (direction > 0 && problem.isTight?.(below, above)) return undefined;
    const [from, to] = [scale(below.value), scale(above.value)];
    const third = samples.findLast((sample) => sample !== below && sample !== above);
    const errors = samples.map(({ error }) => Math.abs(error));
    // Interpolation creeps along a curve that has a flat stretch or a step.
    const isCreeping = (errors.at(-1) ?? 0) > 0.7 * Math.min(...errors.slice(0, -1));
    const curved = third ? interpolate([below, above, third], scale) : NaN;
    if (third && isCreeping) return nearest((from + to) / 2);
    return nearest(curved > from && curved < to ? curved : interpolate([below, above], scale));
  }
  const [edge, inner] = below ? byValue.reverse() : byValue;
  if (!edge) return undefined;
  const expected = -direction * edge.error;
  if (!inner) return nearest(scale(edge.value) + expected);
  const stride = Math.abs(scale(edge.value) - scale(inner.value));
  const slope = (Math.abs(inner.error) - Math.abs(edge.error)) / stride;
  // On a flat stretch the secant points nowhere, so the stride grows by a bounded factor.
  const longest = 4 * Math.max(stride, Math.abs(expected));
  const length = slope > 0 ? Math.min(Math.abs(expected) / slope, longest) : longest;
  return nearest(scale(edge.value) + Math.sign(expected) * length);
}

/** Adds samples until one is within the tolerance, or no candidate can be better. */
export function* solve(problem: Problem, known: readonly Sample[]): Search<Sample[]> {
  const samples = [...known];
  while (samples.length < MOST_PROBES && Math.abs(bestOf(samples).error) > problem.tolerance) {
    const value = nextValue(problem, samples);
    if (value === undefined) break;
    samples.push({ value, error: yield* problem.errorAt(value) });
  }
  return samples;
}

/**
 * Whether the control moves the picture at all, for which it tries the ends if need be. A camera
 * that ignores it may stay on the automatic picture, and would seem to match at any value.
 */
export function* hasEffect(problem: Problem, samples: readonly Sample[]): Search<boolean> {
  const errors = samples.map(({ error }) => error);
  const isMoved = (): boolean => spanOf(errors) > 5 * problem.tolerance;
  for (const value of [problem.candidates[0], problem.candidates.at(-1)]) {
    if (isMoved()) break;
    if (value !== undefined) errors.push(yield* problem.errorAt(value));
  }
  return isMoved();
}
