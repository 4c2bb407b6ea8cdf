import { type Difference, meanDifference, seriesOf } from './compare.js';
import type { Prober } from './prober.js';
import type { Range, Search } from './protocol.js';
import { clamp, least, noiseOf, quantile, spanOf } from './statistics.js';

/** The positions of a sweep: a quick one, and a dense one if that finds no peak. */
const SWEEPS = [26, 101];
/** In frames. */
const [USUAL_LAG, LONGEST_TRAVEL, REST] = [5, 60, 5];
/** The least rise of sharpness, as a logarithm, that is a peak. */
const LEAST_PEAK = 0.06;
const MOST_ROUNDS = 14;

/** Positions are in steps from the least value. */
interface Point {
  readonly position: number;
  readonly sharpness: number;
}

interface Peak extends Point {
  /** Half its width, near its top. */
  readonly reach: number;
  /** The sharpness far from it. */
  readonly floor: number;
}

const sharpest = (points: readonly Point[]): Point => least(points, (p) => -p.sharpness);

function peakOf(points: readonly Point[], spacing: number): Peak | undefined {
  const series = points.map(({ sharpness }) => sharpness);
  const [top, floor] = [sharpest(points), quantile(series, 0.1)];
  const height = top.sharpness - floor;
  if (height < Math.max(LEAST_PEAK, 6 * noiseOf(series))) return undefined;
  const isLow = ({ sharpness }: Point): boolean =>
    sharpness < top.sharpness - Math.min(0.3 * height, 0.3);
  const at = points.indexOf(top);
  const first = points.slice(0, at).findLastIndex(isLow) + 1;
  const high = points.slice(
    first,
    at + 1 + [...points.slice(at + 1), undefined].findIndex((p) => !p || isLow(p)),
  );
  const [from, to] = [high[0]?.position ?? 0, high.at(-1)?.position ?? 0];
  return {
    position: Math.round((from + to) / 2),
    sharpness: top.sharpness,
    reach: Math.max(Math.round((to - from + spacing) / 2), 2),
    floor,
  };
}

/** The top of the parabola through three points, of which the middle one is the highest. */
function vertexOf(left: Point, middle: Point, right: Point): number {
  const [a, b] = [middle.position - left.position, right.position - middle.position];
  const [dropA, dropB] = [middle.sharpness - left.sharpness, middle.sharpness - right.sharpness];
  const shift = (dropA * b * b - dropB * a * a) / (2 * (dropA * b + dropB * a));
  return middle.position + Math.round(clamp(shift || 0, -a / 2, b / 2));
}

/** The search for the sharpest picture. Far from its peak, sharpness has no slope to follow. */
export class FocusSearch {
  readonly #last: number;
  readonly #seen = new Map<number, Point>();

  constructor(
    private readonly prober: Prober,
    private readonly range: Range,
  ) {
    this.#last = (range.max - range.min) / range.step;
  }

  /** Leaves the lens at the peak. False if there is none. */
  *find(): Search<boolean> {
    for (const count of SWEEPS) {
      const spacing = Math.max(this.#last / (count - 1), 1);
      const swept = peakOf(yield* this.#sweep(spacing, count !== SWEEPS[0]), spacing);
      const peak = swept && (yield* this.#confirm(swept, Math.ceil(spacing)));
      if (peak) {
        yield* this.prober.probe({ focus: this.#valueAt(yield* this.#climb(peak)) });
        return true;
      }
    }
    return false;
  }

  #valueAt(position: number): number {
    return this.range.min + position * this.range.step;
  }

  *#at(wanted: number): Search<Point> {
    const position = clamp(wanted, 0, this.#last);
    const point = this.#seen.get(position) ?? {
      position,
      sharpness: (yield* this.prober.probe({ focus: this.#valueAt(position) })).sharpness,
    };
    this.#seen.set(position, point);
    return point;
  }

  /** Moves on at every frame, without waiting for a write to show, and works out later which one each frame shows. */
  *#sweep(spacing: number, isCareful: boolean): Search<Point[]> {
    const { prober } = this;
    this.#seen.clear();
    yield* prober.probe({ focus: this.range.min });
    const lag = isCareful ? USUAL_LAG : (prober.lag ?? USUAL_LAG);
    // A slow motor may have fallen behind the first sweep, and its way back shows nothing.
    if (isCareful) {
      prober.see((yield { stage: 'focus', age: LONGEST_TRAVEL }).measurement);
      prober.bePatient();
    }
    const points = [{ position: 0, sharpness: prober.picture.sharpness }];
    const moves = [{ position: 0, frame: -Infinity }];
    for (let index = 1; ; index++) {
      const position = Math.min(Math.round(index * spacing), this.#last);
      const write = { focus: this.#valueAt(position) };
      const wait = position === this.#last ? lag + 1 : 1;
      let seen = yield { stage: 'focus', write, age: 1 };
      moves.push({ position, frame: seen.frame - seen.age });
      for (; ; seen = yield { stage: 'focus' }) {
        const latest = seen.frame - lag;
        const { sharpness } = prober.see(seen.measurement);
        const shown = moves.findLast(({ frame }) => frame <= latest)?.position ?? 0;
        if (shown > 0) points.push({ position: shown, sharpness });
        if (seen.age >= wait) break;
      }
      prober.values = write;
      if (position === this.#last) return points;
    }
  }

  /** Finds the peak again with the lens at rest. A motor that falls behind makes it seem further on than it is. */
  *#confirm(peak: Peak, spacing: number): Search<Peak | undefined> {
    const threshold = (peak.sharpness + peak.floor) / 2;
    yield* this.#travelTo(peak, threshold);
    for (const offset of [0, -1, 1, -2, 2, -4, -6]) {
      const point = yield* this.#at(peak.position + offset * Math.max(spacing, 2));
      if (point.sharpness > threshold) return { ...peak, ...point };
    }
    return undefined;
  }

  /** The way back from the sweep's end shows how slow the motor is, which later moves allow for. */
  *#travelTo({ position, reach }: Peak, threshold: number): Search<void> {
    const { prober } = this;
    const lag = prober.lag ?? USUAL_LAG;
    const limit = Math.max(4 * prober.reference.noise.sharpness, 0.005);
    const pictures: Difference[] = [];
    prober.values = { focus: this.#valueAt(position) };
    for (let age = 0; age < LONGEST_TRAVEL;) {
      const write = pictures.length === 0 ? prober.values : undefined;
      const seen = yield { stage: 'focus', write, age: lag };
      age = seen.age;
      const last = [...pictures, prober.see(seen.measurement)].slice(-REST);
      pictures.push(prober.picture);
      const series = seriesOf(last, 'sharpness');
      if (last.length < REST || Math.min(...series) < threshold || spanOf(series) > limit) continue;
      const share = Math.min((2 * reach) / Math.max(this.#last - position, 1), 1);
      if (prober.lag) prober.lag += Math.round(share * Math.max(age - REST + 1 - lag, 0));
      prober.picture = meanDifference(last);
      return;
    }
  }

  /** Closes in from both flanks, which are steeper than the top, and so say more through the noise. */
  *#climb(peak: Peak): Search<number> {
    const margin = Math.max(1.5 * this.prober.resolution('sharpness'), 0.002);
    let { position, reach } = peak;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const middle = yield* this.#at(position);
      const [left, right] = [yield* this.#at(position - reach), yield* this.#at(position + reach)];
      const best = sharpest([left, right]);
      if (best.sharpness > middle.sharpness + margin) {
        position = best.position;
        continue;
      }
      const isFlat = middle.sharpness - Math.min(left.sharpness, right.sharpness) < 2 * margin;
      const isAtEnd = left === middle || right === middle;
      // At an end there are only two points, and if they are equal the peak may lie between them.
      if (isFlat && !isAtEnd) break;
      if (!isAtEnd) position = vertexOf(left, middle, right);
      if (reach <= (isAtEnd ? 2 : 3)) break;
      reach = Math.max(Math.round(reach / 3), 2);
    }
    return position;
  }
}
