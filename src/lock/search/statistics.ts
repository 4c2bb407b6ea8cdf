export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

const sorted = (values: readonly number[]): Float64Array => new Float64Array(values).sort();

export function quantile(values: readonly number[], part: number): number {
  return sorted(values)[Math.round(part * (values.length - 1))] ?? NaN;
}

/** The mean of the middle half, which something that moves in a corner does not disturb. */
export function midmean(values: readonly number[]): number {
  const quarter = Math.floor(values.length / 4);
  const middle = sorted(values).subarray(quarter, values.length - quarter);
  return middle.reduce((sum, value) => sum + value, 0) / middle.length;
}

export const spanOf = (values: readonly number[]): number =>
  Math.max(...values) - Math.min(...values);

export const clamp = (value: number, min: number, max: number): number =>
  Math.min(Math.max(value, min), max);

/** The standard deviation of a series' noise. Second differences leave out a trend, and their median a jump. */
export function noiseOf(series: readonly number[]): number {
  const bends = series
    .slice(2)
    .map((value, i) => Math.abs(value - 2 * (series[i + 1] ?? 0) + (series[i] ?? 0)));
  return quantile(bends, 0.5) / (0.6745 * Math.sqrt(6)) || 0;
}

/** The item with the least score. */
export function least<T>(items: readonly T[], score: (item: T) => number): T {
  return items.reduce((best, item) => (score(item) < score(best) ? item : best));
}
