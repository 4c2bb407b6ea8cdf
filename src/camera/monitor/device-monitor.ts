import { statSync } from 'node:fs';
import type { Device } from '../../linux/device.js';
import { isLikelyMetadata, listNodes, roleOf } from '../../linux/sysfs.js';
import { type Diagnostic, warning } from '../../support/diagnostic.js';
import { sleep } from '../../support/sleep.js';
import { attempt, errorCode } from '../../support/system-error.js';
import type { Camera } from '../camera.js';
import { identify } from '../live/live-camera.js';
import { sparingFirstHandle } from './first-handle.js';
import { NodeMonitor } from './node-monitor.js';
import { OpenCounter } from './open-counter.js';

export interface DeviceEvents {
  /** A camera with a `fault` is announced again once it can be opened. `isNew`: it came after the first scan. */
  found(camera: Camera, counter: OpenCounter, isNew: boolean): void;
  gone(path: string): void;
  /** Something changed that `match` or a scene's owner is judged by. */
  changed(): void;
  warn(problem: Diagnostic): void;
}

interface KnownNode {
  readonly counter: OpenCounter;
  readonly isNew: boolean;
  /** A node that was removed and made again has the same name, but another inode. */
  readonly inode: number | undefined;
  /** We know what it is, and need not ask again. */
  isSettled: boolean;
  camera?: Camera;
  asking: Promise<void>;
  failures: number;
  timer?: NodeJS.Timeout;
}

/** A node appears a moment before its driver accepts an open, and no event tells when it does. */
const REGISTRATION = { tries: 200, pauseMs: 5 };
/** A node that fails is asked again, ever less often. */
const AGAIN_MS = { first: 250, longest: 300_000 };
/** Asking a metadata node what it is would hold up the settings of the camera that it came with. */
const METADATA_DELAY_MS = 1000;
/** Without inotify. */
const POLL_MS = 2000;

const inodeOf = (node: string): number | undefined => attempt(() => statSync(`/dev/${node}`).ino);

/** Knows which cameras are plugged in. */
export class DeviceMonitor {
  readonly #nodes = new Map<string, KnownNode>();
  readonly #monitor: NodeMonitor;
  #polling: NodeJS.Timeout | undefined;

  constructor(private readonly events: DeviceEvents) {
    this.#monitor = new NodeMonitor({
      added: (node) => void this.#add(node, true),
      removed: (node) => this.#remove(node),
      permitted: (node) => void this.#ask(node),
      linked: () => events.changed(),
      lost: () => {
        for (const node of this.#nodes.keys()) this.#remove(node);
        void this.scan(true);
      },
      exhausted: (errno) => this.#poll(errno),
    });
  }

  async scan(areNew: boolean): Promise<void> {
    await Promise.all(
      listNodes().map((node) =>
        this.#nodes.has(node) ? this.#ask(node) : this.#add(node, areNew),
      ),
    );
  }

  #poll(errno: string): void {
    if (this.#polling) return;
    const limit = errno === 'EMFILE' ? 'max_user_instances' : 'max_user_watches';
    this.events.warn(
      warning(
        'system',
        `inotify fails (${errno}), so cameras are looked at every ${POLL_MS / 1000} s; raise fs.inotify.${limit} with sysctl, and restart`,
      ),
    );
    this.#polling = setInterval(() => {
      for (const [node, { inode, counter, camera }] of this.#nodes) {
        if (inode !== inodeOf(node)) this.#remove(node);
        else if (camera?.fault?.kind === 'permission') void this.#ask(node);
        // A USB camera shows its use by its traffic, and must not be woken.
        else if (counter.isBlind && !camera?.usbActivity) counter.onActivity();
      }
      for (const node of listNodes()) if (!this.#nodes.has(node)) void this.#add(node, true);
    }, POLL_MS);
  }

  #add(node: string, isNew: boolean): Promise<void> {
    this.#remove(node);
    this.#nodes.set(node, {
      counter: new OpenCounter(this.#monitor, `/dev/${node}`),
      isNew,
      inode: inodeOf(node),
      isSettled: false,
      failures: 0,
      asking:
        isNew && isLikelyMetadata(roleOf(node)) ? sleep(METADATA_DELAY_MS) : Promise.resolve(),
    });
    return this.#ask(node);
  }

  #remove(node: string): void {
    const known = this.#nodes.get(node);
    known?.counter.end();
    clearTimeout(known?.timer);
    if (this.#nodes.delete(node)) this.events.gone(`/dev/${node}`);
  }

  /** One question at a time for each node, so that a permission granted meanwhile is not missed. */
  #ask(node: string): Promise<void> {
    const known = this.#nodes.get(node);
    if (!known) return Promise.resolve();
    return (known.asking = known.asking.then(() =>
      known.isSettled ? this.events.changed() : this.#identify(node, known),
    ));
  }

  #askLater(node: string, known: KnownNode): void {
    clearTimeout(known.timer);
    const pause = Math.min(AGAIN_MS.first * 2 ** known.failures++, AGAIN_MS.longest);
    known.timer = setTimeout(() => void this.#ask(node), pause);
  }

  async #identify(node: string, known: KnownNode): Promise<void> {
    const path = `/dev/${node}`;
    const isCurrent = (): boolean => this.#nodes.get(node) === known;
    for (let tries = known.failures > 0 ? 1 : REGISTRATION.tries; tries > 0; tries--) {
      const refusals: unknown[] = [];
      const open = (): Promise<Device> =>
        known.counter.open().catch((caught: unknown) => {
          refusals[0] = caught;
          throw caught;
        });
      const camera = isCurrent() ? await identify(node, path, sparingFirstHandle(open)) : undefined;
      if (!isCurrent()) return;
      const isUnregistered = ['ENODEV', 'ENXIO'].includes(errorCode(refusals[0]) ?? '');
      // A node that we could not open was only guessed at.
      if (camera ?? (!isUnregistered || inodeOf(node) === undefined)) {
        this.#announce(node, known, camera, refusals.length === 0 && !camera?.fault);
        return;
      }
      await sleep(REGISTRATION.pauseMs);
    }
    if (known.failures === 0)
      this.events.warn(
        warning('camera', `${path} has appeared, but its driver does not answer; trying again`),
      );
    this.#askLater(node, known);
  }

  #announce(node: string, known: KnownNode, camera: Camera | undefined, isSettled: boolean): void {
    const isNoNews = camera?.fault !== undefined && camera.fault.kind === known.camera?.fault?.kind;
    Object.assign(known, { isSettled, camera });
    // A new permission has an event of its own.
    if (camera?.fault && camera.fault.kind !== 'permission') this.#askLater(node, known);
    if (camera && !isNoNews) this.events.found(camera, known.counter, known.isNew);
    if (camera) return;
    if (isSettled) known.counter.end();
    this.events.gone(`/dev/${node}`);
  }
}
