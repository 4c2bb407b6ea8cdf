import { IN, Inotify, type Listener } from '../../linux/inotify.js';
import { NODE_NAME } from '../../linux/sysfs.js';
import { errorCode } from '../../support/system-error.js';

export interface NodeEvents {
  added(node: string): void;
  removed(node: string): void;
  /** Its owner, mode or ACL changed. */
  permitted(node: string): void;
  /** A link to some node may have appeared. */
  linked(): void;
  /** Events were lost, and anything may have happened. */
  lost(): void;
  /** inotify has reached one of its limits, so some events will not come. */
  exhausted(errno: string): void;
}

const COMINGS_AND_GOINGS = IN.CREATE | IN.DELETE | IN.MOVED_TO | IN.MOVED_FROM | IN.ATTRIB;

/** Sees nodes come, go and get opened, without touching any camera. */
export class NodeMonitor {
  readonly #inotify: Inotify | undefined;
  readonly #busy = new Set<object>();

  constructor(private readonly events: NodeEvents) {
    this.#inotify = this.#attempt(() => new Inotify(() => events.lost()));
    this.#watchDev();
    // udev records a device once its links are made. There is no such folder without udev.
    this.watch(
      '/run/udev/data',
      IN.MOVED_TO,
      (_, name) => name.startsWith('c81:') && events.linked(),
    );
  }

  /** Returns how to end the watch, or undefined if there can be none. */
  watch(path: string, mask: number, listener: Listener): (() => void) | undefined {
    return this.#attempt(() => this.#inotify?.watch(path, mask, listener));
  }

  /** Delivers every event so far, now. */
  drain(): void {
    this.#inotify?.drain();
  }

  /**
   * inotify merges equal events that follow one another, which would spoil a count of opens. While
   * /dev reports each of them too, no two neighbours are equal. That wakes us for every open of
   * /dev/null as well, so it is on only while some camera is open.
   */
  setBusy(counter: object, isBusy: boolean): void {
    const wasBusy = this.#busy.size > 0;
    if (isBusy) this.#busy.add(counter);
    else this.#busy.delete(counter);
    if (wasBusy !== this.#busy.size > 0) this.#watchDev();
  }

  #attempt<T>(call: () => T): T | undefined {
    try {
      return call();
    } catch (caught) {
      const errno = errorCode(caught);
      if (errno === undefined) throw caught;
      if (errno !== 'ENOENT' && errno !== 'EACCES') this.events.exhausted(errno);
      return undefined;
    }
  }

  #watchDev(): void {
    this.watch(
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
