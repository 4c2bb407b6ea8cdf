import { offsetIn, type Pixels, type Plane } from './pixels.js';

/** One part of the picture, in linear light from 0 to 1. */
export interface Zone {
  readonly level: number;
  readonly red: number;
  readonly green: number;
  readonly blue: number;
}

/** All that is kept of a frame. */
export interface Measurement {
  /** A grid, row by row. */
  readonly zones: readonly Zone[];
  /** The energy of fine detail against that of the level. Noise counts as detail. */
  readonly sharpness: number;
}

const [COLUMNS, ROWS] = [8, 6];
/** Whole lines are read, and about this many pixels, so that a large frame costs little more than a small one. */
const PIXELS = 10_000;
const LEAST_LINES = 8 * ROWS;

/** By sRGB's curve. A camera's own curve differs, but pictures that are equal stay equal. */
export function toLinear(encoded: number): number {
  const value = Math.min(Math.max(encoded, 0), 1);
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

interface Sums {
  count: number;
  main: number;
  linear: number;
  second: number;
  third: number;
  detail: number;
}

function meanOfRun(bytes: Uint8Array, plane: Plane, from: number, to: number, y: number): number {
  const [first, last, step] = [offsetIn(plane, from, y), offsetIn(plane, to - 1, y), plane.step];
  let sum = 0;
  for (let at = first; at <= last; at += step) sum += bytes[at] ?? 0;
  return sum / ((last - first) / step + 1);
}

/** Detail is the difference from the pixels one and two away: either alone is blind to some pattern. */
function addRun(
  sums: Sums,
  { bytes, main: plane, others }: Pixels,
  linearOf: Float64Array,
  [from, to, y]: readonly [number, number, number],
): void {
  const { step, stride } = plane;
  const end = offsetIn(plane, to, y);
  let main = 0;
  let linear = 0;
  let detail = 0;
  for (let at = offsetIn(plane, from, y); at < end; at += step) {
    const value = bytes[at] ?? 0;
    const right = value - (bytes[at + step] ?? 0);
    const farRight = value - (bytes[at + 2 * step] ?? 0);
    const below = value - (bytes[at + stride] ?? 0);
    const farBelow = value - (bytes[at + 2 * stride] ?? 0);
    main += value;
    linear += linearOf[value] ?? 0;
    detail += right * right + farRight * farRight + below * below + farBelow * farBelow;
  }
  sums.count += to - from;
  sums.main += main;
  sums.linear += linear;
  sums.detail += detail;
  if (!others) return;
  sums.second += (to - from) * meanOfRun(bytes, others[0], from, to, y);
  sums.third += (to - from) * meanOfRun(bytes, others[1], from, to, y);
}

/** The linear light of each value of the main plane. */
function linearTable(pixels: Pixels): Float64Array {
  const table = new Float64Array(256);
  for (let value = 0; value < 256; value++)
    table[value] = toLinear(pixels.toRgb(value, 128, 128)[1]);
  return table;
}

/** A function that measures the frames of one stream. */
export function measurer(): (pixels: Pixels) => Measurement {
  let linearOf: Float64Array | undefined;
  return (pixels) => {
    linearOf ??= linearTable(pixels);
    // The last two columns and lines serve as neighbours only.
    const [width, height] = [pixels.width - 2, pixels.height - 2];
    const lines = Math.min(Math.max(Math.round(PIXELS / width), LEAST_LINES), height);
    const share = (total: number, part: number, parts: number): number =>
      Math.floor((total * part) / parts);
    const zones: Zone[] = [];
    let [count, main, detail] = [0, 0, 0];
    for (let zone = 0; zone < COLUMNS * ROWS; zone++) {
      const [column, row] = [zone % COLUMNS, Math.floor(zone / COLUMNS)];
      const [from, to] = [share(width, column, COLUMNS), share(width, column + 1, COLUMNS)];
      const sums = { count: 0, main: 0, linear: 0, second: 0, third: 0, detail: 0 };
      for (let line = share(lines, row, ROWS); line < share(lines, row + 1, ROWS); line++)
        addRun(sums, pixels, linearOf, [from, to, share(height, line, lines)]);
      const mean = (sum: number): number => sum / sums.count || 0;
      // Colour comes from the means: made linear pixel by pixel, it would shift with the noise.
      const [red, green, blue] = pixels.toRgb(mean(sums.main), mean(sums.second), mean(sums.third));
      zones.push({
        level: mean(sums.linear),
        red: toLinear(red),
        green: toLinear(green),
        blue: toLinear(blue),
      });
      [count, main, detail] = [count + sums.count, main + sums.main, detail + sums.detail];
    }
    // Rounding to eight bits leaves about this much detail in any picture.
    const rounding = 0.5;
    return { zones, sharpness: (detail / count + rounding) / (main / count + 1) ** 2 || 0 };
  };
}
