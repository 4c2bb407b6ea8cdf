import { existsSync } from 'node:fs';
import type { Camera } from '../camera/camera.js';
import { identify } from '../camera/live/live-camera.js';
import type { Device } from '../linux/device.js';
import { isLikelyMetadata, listNodes, roleOf } from '../linux/sysfs.js';
import { sleep } from '../support/sleep.js';
import { errorCode } from '../support/system-error.js';
import { sparingFirstHandle } from './first-handle.js';
import { NodeMonitor, OpenCounter } from './node-monitor.js';
import type { Reason } from './reason.js';

export interface RosterEvents {
  /** A camera with a `fault` may be announced again, once it can be opened. */
  found(camera: Camera, counter: OpenCounter, reason: Reason): void;
  gone(path: string): void;
  /** Something changed that `match` or a scene's owner is judged by. */
  changed(): void;
}

interface Entry {
  readonly counter: OpenCounter;
  readonly reason: Reason;
  /** We know what it is, and need not ask again. */
  isSettled: boolean;
  asking: Promise<void>;
}

/** A node appears a moment before its driver accepts an open, and no event tells when it does. */
const REGISTRATION = { tries: 200, pauseMs: 5 };

/** Asking a metadata node what it is would hold up the settings of the camera that it came with. */
const METADATA_DELAY_MS = 1000;

/** Knows which cameras are plugged in. */
export class Roster {
  readonly #entries = new Map<string, Entry>();
  readonly #monitor: NodeMonitor;

  constructor(private readonly events: RosterEvents) {
    this.#monitor = new NodeMonitor({
      added: (node) => void this.#add(node, 'plug'),
      removed: (node) => this.#remove(node),
      permitted: (node) => void this.#ask(node),
      linked: () => events.changed(),
      lost: () => {
        for (const node of this.#entries.keys()) this.#remove(node);
        void this.scan('plug');
      },
    });
  }

  async scan(reason: Reason): Promise<void> {
    await Promise.all(
      listNodes().map((node) =>
        this.#entries.has(node) ? this.#ask(node) : this.#add(node, reason),
      ),
    );
  }

  #add(node: string, reason: Reason): Promise<void> {
    this.#remove(node);
    this.#entries.set(node, {
      counter: new OpenCounter(this.#monitor, `/dev/${node}`),
      reason,
      isSettled: false,
      asking:
        reason === 'plug' && isLikelyMetadata(roleOf(node))
          ? sleep(METADATA_DELAY_MS)
          : Promise.resolve(),
    });
    return this.#ask(node);
  }

  #remove(node: string): void {
    this.#entries.get(node)?.counter.end();
    if (this.#entries.delete(node)) this.events.gone(`/dev/${node}`);
  }

  /** One question at a time for each node, so that a permission granted meanwhile is not missed. */
  #ask(node: string): Promise<void> {
    const entry = this.#entries.get(node);
    if (!entry) return Promise.resolve();
    return (entry.asking = entry.asking.then(() =>
      entry.isSettled ? this.events.changed() : this.#identify(node, entry),
    ));
  }

  async #identify(node: string, entry: Entry): Promise<void> {
    const path = `/dev/${node}`;
    const isCurrent = (): boolean => this.#entries.get(node) === entry;
    for (let tries = 0; tries < REGISTRATION.tries && isCurrent(); tries++) {
      const refusals: unknown[] = [];
      const open = (): Promise<Device> =>
        entry.counter.open().catch((caught: unknown) => {
          refusals[0] = caught;
          throw caught;
        });
      const camera = await identify(node, path, sparingFirstHandle(open));
      if (!isCurrent()) return;
      if (
        camera ||
        !['ENODEV', 'ENXIO'].includes(errorCode(refusals[0]) ?? '') ||
        !existsSync(path)
      ) {
        // A node that we could not open was only guessed at.
        entry.isSettled = refusals.length === 0 && !camera?.fault;
        if (camera) this.events.found(camera, entry.counter, entry.reason);
        else if (entry.isSettled) entry.counter.end();
        if (!camera) this.events.gone(path);
        return;
      }
      await sleep(REGISTRATION.pauseMs);
    }
  }
}
