import { type Device, openDevice } from '../linux/device.js';
import { holdersOfNode } from '../linux/holders.js';
import { IN, Inotify } from '../linux/inotify.js';
import { NODE_NAME } from '../linux/sysfs.js';
import { attempt } from '../support/system-error.js';

export interface NodeEvents {
  added(node: string): void;
  removed(node: string): void;
  /** Its owner, mode or ACL changed. */
  permitted(node: string): void;
  /** A link to some node may have appeared. */
  linked(): void;
  /** Events were lost, and anything may have happened. */
  lost(): void;
}

const COMINGS_AND_GOINGS = IN.CREATE | IN.DELETE | IN.MOVED_TO | IN.MOVED_FROM | IN.ATTRIB;

/** Sees nodes come, go and get opened, without touching any camera. */
export class NodeMonitor {
  readonly inotify: Inotify;
  readonly #busy = new Set<OpenCounter>();

  constructor(private readonly events: NodeEvents) {
    this.inotify = new Inotify(() => events.lost());
    this.#watchDev();
    // udev records a device once its links are made. There is no such folder without udev.
    attempt(() =>
      this.inotify.watch(
        '/run/udev/data',
        IN.MOVED_TO,
        (_, name) => name.startsWith('c81:') && events.linked(),
      ),
    );
  }

  /**
   * inotify merges equal events that follow one another, which would spoil a count of opens. While
   * /dev reports each of them too, no two neighbours are equal. That wakes us for every open of
   * /dev/null as well, so it is on only while some camera is open.
   */
  setBusy(counter: OpenCounter, isBusy: boolean): void {
    const wasBusy = this.#busy.size > 0;
    if (isBusy) this.#busy.add(counter);
    else this.#busy.delete(counter);
    if (wasBusy !== this.#busy.size > 0) this.#watchDev();
  }

  #watchDev(): void {
    this.inotify.watch(
      '/dev',
      COMINGS_AND_GOINGS | (this.#busy.size > 0 ? IN.OPEN | IN.CLOSE : 0),
      (mask, name) => {
        const isNew = (mask & (IN.CREATE | IN.MOVED_TO)) !== 0;
        if (!NODE_NAME.test(name)) {
          if (isNew) this.events.linked();
        } else if (isNew) this.events.added(name);
        else if (mask & (IN.DELETE | IN.MOVED_FROM)) this.events.removed(name);
        else if (mask & IN.ATTRIB) this.events.permitted(name);
      },
    );
  }
}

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

  /** Opens the node as ours. */
  async open(): Promise<Device> {
    // Watching takes the permission that opening takes, so it may have failed before.
    if (!this.#ended)
      this.#unwatch ??= attempt(() =>
        this.monitor.inotify.watch(this.path, IN.OPEN | IN.CLOSE, (mask) => this.#count(mask)),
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
    this.monitor.inotify.drain();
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
      this.monitor.inotify.drain();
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
