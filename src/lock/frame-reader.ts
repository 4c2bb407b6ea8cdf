import type { Frame, Stream } from '../control/frame.js';
import type { Decoder } from '../frames/decode.js';
import type { Pixels } from '../frames/pixels.js';
import { fail } from '../support/diagnostic.js';

/** How soon an interruption is noticed. */
const POLL_MS = 200;
const SILENCE_MS = 8000;
/** A frame's time that is further from ours than this is on another clock. */
const OTHER_CLOCK_MS = 60_000;
/** The search counts time in frames, so those of a faster stream are counted in groups. */
const SEARCH_FPS = 30;

/** On the clock of the kernel's frame times. */
const monotonicMs = (): number => Number(process.hrtime.bigint()) / 1e6;

export interface AgedFrame {
  readonly pixels: Pixels;
  readonly frame: number;
  readonly age: number;
}

/** A stream's sound frames, each with its age: the frames that the camera has made since the last write. */
export class FrameReader {
  readonly #group: number;
  /** Frames that have been taken from the driver, and not yet been looked at. */
  readonly #queue: Frame[] = [];
  #last: Frame | undefined;
  /** The count when the last write was done, and that of the last frame given out. */
  #writtenAt = 0;
  #given = -1;

  constructor(
    private readonly stream: Stream,
    private readonly decode: Decoder,
    fps: number,
    private readonly signal: AbortSignal,
  ) {
    this.#group = Math.max(Math.round(fps / SEARCH_FPS), 1);
  }

  /** To be called when a write is done. The driver's buffers still hold frames from before it. */
  async markWrite(): Promise<void> {
    const now = monotonicMs();
    let [before, after] = [this.#last, await this.#take(now)];
    this.#queue.push(after);
    while (after.time < now) {
      [before, after] = [after, await this.#take(now)];
      this.#queue.push(after);
    }
    // The driver drops frames while its buffers are full, and some of those came after the write.
    const dropped = before ? after.sequence - before.sequence - 1 : 0;
    const share = before && dropped > 0 ? (after.time - now) / (after.time - before.time) : 0;
    const since = Math.min(Math.floor((dropped + 1) * share), dropped);
    this.#writtenAt = this.#count(after.sequence - since - 1);
  }

  /** Younger frames are not decoded. */
  async next(leastAge = -Infinity): Promise<AgedFrame> {
    for (let since = monotonicMs(); ;) {
      const { bytes, sequence } = this.#queue.shift() ?? (await this.#take(since));
      const frame = this.#count(sequence);
      const age = frame - this.#writtenAt;
      if (age < leastAge || frame <= this.#given) {
        since = monotonicMs();
        continue;
      }
      const pixels = this.decode(bytes);
      if (!pixels) continue;
      this.#given = frame;
      return { pixels, frame, age };
    }
  }

  #count(sequence: number): number {
    return Math.floor(sequence / this.#group);
  }

  /** Not every driver counts its frames, or times them by the monotonic clock. */
  async #take(since: number): Promise<Frame> {
    while (monotonicMs() - since < SILENCE_MS) {
      this.signal.throwIfAborted();
      const frame = await this.stream.next(POLL_MS);
      if (!frame) continue;
      const now = monotonicMs();
      return (this.#last = {
        bytes: frame.bytes,
        sequence: Math.max(frame.sequence, (this.#last?.sequence ?? -1) + 1),
        time: Math.abs(frame.time - now) < OTHER_CLOCK_MS ? frame.time : now,
      });
    }
    return fail(
      'camera',
      'the camera sends no picture, or only damaged frames; check its cable, or try another USB port',
    );
  }
}
