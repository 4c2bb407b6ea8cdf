import { statSync } from 'node:fs';
import type { Camera } from '../../camera/camera.js';
import { liveCameras } from '../../camera/discover.js';
import { listNodes } from '../../linux/sysfs.js';
import { attempt } from '../../support/system-error.js';
import type { Bench } from './bench.js';

/** All from sysfs, so they are known even before udev has given the node its permissions. */
const LASTING_KEYS = ['usb', 'serial', 'nodeName', 'interface', 'index', 'kind'] as const;

const isAlike = (a: Camera, b: Camera): boolean =>
  LASTING_KEYS.every((key) => a.identity[key] === b.identity[key]);

/** A node that was removed and made again has the same name, but another inode. */
const inodeOf = ({ path }: Camera): number | undefined => attempt(() => statSync(path).ino);

/** Follows cameras as they come and go. It opens them only when the nodes have changed. */
export class Hotplug {
  #nodes = '';
  readonly #inodes = new Map<Bench, number | undefined>();
  /** Inodes of the cameras that have been seen, which therefore are not one of ours coming back. */
  readonly #seen = new Set<number | undefined>();

  constructor(private readonly benches: readonly Bench[]) {
    for (const bench of benches) this.#inodes.set(bench, inodeOf(bench.camera));
  }

  /** Brings the benches up to date, and returns the cameras that are new. */
  async scan(): Promise<Camera[]> {
    const stamp = (node: string): unknown => attempt(() => statSync(`/dev/${node}`).ctimeMs);
    const nodes = JSON.stringify(listNodes().map((node) => [node, stamp(node)]));
    if (nodes === this.#nodes) return [];
    this.#nodes = nodes;
    for (const bench of this.benches.filter(({ isPresent }) => isPresent)) {
      if (!this.#inodes.has(bench)) this.#inodes.set(bench, inodeOf(bench.camera));
      const inode = inodeOf(bench.camera);
      bench.isPresent = inode !== undefined && inode === this.#inodes.get(bench);
      if (!bench.isPresent) await bench.close();
    }
    const arrivals: Camera[] = [];
    for (const camera of await liveCameras()) {
      const inode = inodeOf(camera);
      const own = this.benches.find((each) => each.isPresent && inodeOf(each.camera) === inode);
      const isNew = !own && !this.#seen.has(inode);
      const bench = isNew ? this.#awaiting(camera) : own;
      this.#seen.add(inode);
      if (bench) {
        // Even one that we knew: it may have become ours to open since.
        bench.camera = camera;
        bench.isPresent = true;
        this.#inodes.set(bench, inode);
      } else if (isNew) arrivals.push(camera);
    }
    return arrivals;
  }

  /** Of twins, the one that was in this port. */
  #awaiting(camera: Camera): Bench | undefined {
    const alike = this.benches.filter((each) => !each.isPresent && isAlike(each.camera, camera));
    return alike.find((each) => each.camera.identity.port === camera.identity.port) ?? alike[0];
  }
}
