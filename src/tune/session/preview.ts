import type { FrameLayout, Stream } from '../../control/frame.js';

/** The stream outlives the last request by this long, which a slow viewer needs to ask again. */
const LINGER_MS = 3000;
/** A camera that has been silent this long is said to be. */
const SILENCE_MS = 5000;
/** How soon the stream notices that it should end. */
const POLL_MS = 200;

export interface PreviewFrame {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly layout: FrameLayout;
}

/** Streams while `use` runs. Resolves to why there is no picture, if that is so. */
export type Capture = (use: (stream: Stream) => Promise<void>) => Promise<string | undefined>;

const isWhole = ({ bytes, layout }: PreviewFrame): boolean =>
  layout.pixelFormat !== 'YUYV' || bytes.length >= layout.bytesPerLine * layout.height;

/**
 * Hands each viewer the next frame that the camera makes. A viewer asks for one at a time, so there
 * is no queue anywhere, not even in a socket: what nobody is waiting for is dropped.
 */
export class Preview {
  readonly #viewers = new Set<(answer: PreviewFrame | string) => void>();
  #lastServed = -Infinity;
  #running: Promise<void> | undefined;
  #isStopping = false;
  /** Why there is no picture, while the stream is lent out. */
  #excuse: (() => string) | undefined;

  constructor(
    private readonly capture: Capture,
    private readonly onFirstFrame: () => void,
  ) {}

  /** The next frame, or why there is none. */
  next(signal: AbortSignal): Promise<PreviewFrame | string> {
    if (this.#excuse) return Promise.resolve(this.#excuse());
    return new Promise((resolve) => {
      const serve = (answer: PreviewFrame | string): void => {
        signal.removeEventListener('abort', leave);
        this.#viewers.delete(serve);
        this.#lastServed = performance.now();
        resolve(answer);
      };
      const leave = (): void => serve('');
      this.#viewers.add(serve);
      signal.addEventListener('abort', leave);
      if (signal.aborted) leave();
      else this.#running ??= this.#run();
    });
  }

  /** Resolves once the camera has its format back. The next request starts the stream again. */
  async stop(): Promise<void> {
    this.#isStopping = this.#running !== undefined;
    await this.#running;
  }

  /** Leaves the camera's stream to `job`. Meanwhile viewers get the excuse. */
  async lend<T>(excuse: () => string, job: () => Promise<T>): Promise<T> {
    this.#excuse = excuse;
    try {
      this.#serve(excuse());
      await this.stop();
      return await job();
    } finally {
      this.#excuse = undefined;
    }
  }

  #serve(answer: PreviewFrame | string): void {
    for (const viewer of this.#viewers) viewer(answer);
  }

  async #run(): Promise<void> {
    do {
      const problem = await this.capture((stream) => this.#pump(stream));
      if (problem !== undefined || this.#isStopping)
        this.#serve(problem ?? 'The stream has ended.');
      // Somebody may have come while the stream was winding down.
    } while (this.#viewers.size > 0);
    this.#running = undefined;
    this.#isStopping = false;
  }

  async #pump(stream: Stream): Promise<void> {
    const since = (time: number): number => performance.now() - time;
    let [isFirst, lastNews] = [true, performance.now()];
    while (!this.#isStopping && (this.#viewers.size > 0 || since(this.#lastServed) < LINGER_MS)) {
      const bytes = (await stream.next(POLL_MS))?.bytes;
      const frame = bytes && { bytes, layout: stream.layout };
      if (frame && isWhole(frame)) {
        if (isFirst) this.onFirstFrame();
        [isFirst, lastNews] = [false, performance.now()];
        this.#serve(frame);
      } else if (since(lastNews) > SILENCE_MS) {
        lastNews = performance.now();
        this.#serve('The stream is on, but the camera sends no picture.');
      }
    }
  }
}
