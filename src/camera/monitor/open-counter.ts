import { type Device, openDevice } from '../../linux/device.js';
import { holdersOfNode } from '../../linux/holders.js';
import { IN } from '../../linux/inotify.js';
import type { NodeMonitor } from './node-monitor.js';

/** Counts the other programs that have one node open. Events name no process, so we take off our own. */
export class OpenCounter {
  onActivity: () => void = () => undefined;
  #others = 0;
  #unreported = 0;
  #ownHandles = 0;
  #ownCalls = 0;
  #unwatch: (() => void) | undefined;
  #ended = false;

  constructor(
    private readonly monitor: NodeMonitor,
    private readonly path: string,
  ) {}

  get isHeldByOthers(): boolean {
    return this.#others > 0;
  }

  get isBlind(): boolean {
    return !this.#unwatch && !this.#ended;
  }

  /** Opens the node as ours. */
  async open(): Promise<Device> {
    // Watching takes the permission that opening takes, so it may have failed before.
    if (!this.#ended)
      this.#unwatch ??= this.monitor.watch(this.path, IN.OPEN | IN.CLOSE, (mask) =>
        this.#count(mask),
      );
    if (!this.#unwatch) return openDevice(this.path);
    const device = await this.#own(1, () => openDevice(this.path));
    return { ...device, close: () => this.#own(-1, () => device.close()) };
  }

  /** Counts a program that opened the node before we watched it, if we may see one. */
  findEarlierHolder(): void {
    if (this.isHeldByOthers || !this.#unwatch) return;
    const isHeld = holdersOfNode(this.path).length > 0;
    // Any event meanwhile may be of that very program, and counting it twice would never end.
    this.#ownCalls++;
    this.monitor.drain();
    this.#ownCalls--;
    if (isHeld && this.#unreported === 0) [this.#others, this.#unreported] = [1, 1];
    this.#report();
  }

  end(): void {
    this.#ended = true;
    this.#unwatch?.();
    this.monitor.setBusy(this, false);
  }

  #count(mask: number): void {
    if (!(mask & (IN.OPEN | IN.CLOSE))) return;
    this.#others += mask & IN.OPEN ? 1 : -1;
    this.#unreported++;
    this.#report();
  }

  async #own<T>(change: 1 | -1, call: () => Promise<T>): Promise<T> {
    this.#ownCalls++;
    if (!this.#ended) this.monitor.setBusy(this, true);
    try {
      const result = await call();
      this.monitor.drain();
      this.#others -= change;
      this.#ownHandles += change;
      this.#unreported--;
      return result;
    } finally {
      this.#ownCalls--;
      this.#report();
    }
  }

  #report(): void {
    if (this.#ownCalls > 0 || this.#ended) return;
    // A program that opened the node before we watched it closes it without having been counted.
    this.#others = Math.max(this.#others, 0);
    this.monitor.setBusy(this, this.#others + this.#ownHandles > 0);
    const hasNews = this.#unreported > 0;
    this.#unreported = 0;
    if (hasNews) this.onActivity();
  }
}
