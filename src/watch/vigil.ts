import { ioctlFault } from '../camera/camera-error.js';
import type { Camera, Session } from '../camera/camera.js';
import { onControlEvents } from '../camera/on-control-events.js';
import type { StreamTrace } from '../linux/stream-state.js';
import type { OpenCounter } from './node-monitor.js';

/** No event marks a stream's start, so while another program has the camera open we ask the driver. */
const PROBE_MS = { expectant: 40, streaming: 200 };
/** For this long after an open or a close, a stream may be about to be replaced by another. */
const EXPECTANT_MS = 2000;

export interface VigilEvents {
  /** Another program may have changed a control. */
  touched(): void;
  /** It is time to call look() again. */
  due(): void;
}

/**
 * Our handle on one camera. An open handle keeps a USB camera awake, so it stays open only while
 * another program has one too. Its methods must not overlap.
 */
export class Vigil {
  #session: Session | undefined;
  #subscription: { ids: string; stop: (() => Promise<void>) | undefined } | undefined;
  #trace: StreamTrace | undefined;
  #isStreaming = false;
  #hasSeenStream = false;
  #lastActivity = -Infinity;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly camera: Camera,
    private readonly counter: OpenCounter | undefined,
    private readonly events: VigilEvents,
  ) {
    if (!counter) return;
    counter.onActivity = () => {
      this.#lastActivity = performance.now();
      events.touched();
    };
  }

  get isInUse(): boolean {
    return this.#isStreaming || this.counter?.isHeldByOthers === true;
  }

  async open(): Promise<Session> {
    return (this.#session ??= await this.camera.open());
  }

  /** Whether a stream has started or ended since the last look. */
  async look(): Promise<'started' | 'ended' | undefined> {
    const was = this.#isStreaming;
    this.#isStreaming = await (await this.open()).isStreaming();
    this.#hasSeenStream ||= this.#isStreaming;
    if (was !== this.#isStreaming) return was ? 'ended' : 'started';
    // A snapshot can be over between two looks. The trace cannot tell one stream's start from
    // another's end, so it is asked only after a visit in which we saw none.
    const isUnexplained = !this.isInUse && !this.#hasSeenStream;
    return isUnexplained && (await this.#trace?.take()) ? 'started' : undefined;
  }

  /** Listens for changes to these controls, if anybody could make one. True if that is new. */
  async listen(ids: readonly number[]): Promise<boolean> {
    const session = this.#session;
    if (!this.isInUse || !session || this.#subscription?.ids === ids.join()) return false;
    await this.#subscription?.stop?.();
    const stop = await onControlEvents(session, ids, () => this.events.touched()).catch(
      (caught: unknown) => void ioctlFault(caught),
    );
    this.#subscription = { ids: ids.join(), stop };
    return true;
  }

  /** Closes the handle, unless there is somebody to keep an eye on. */
  async rest(): Promise<void> {
    if (!this.isInUse || !this.#session) return this.close();
    const isSteady = this.#isStreaming && performance.now() - this.#lastActivity > EXPECTANT_MS;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(
      () => this.events.due(),
      isSteady ? PROBE_MS.streaming : PROBE_MS.expectant,
    );
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    const [session, subscription, trace] = [this.#session, this.#subscription, this.#trace];
    this.#session = this.#subscription = this.#trace = undefined;
    this.#hasSeenStream = false;
    await subscription?.stop?.();
    await trace?.close();
    await session?.close();
  }
}
