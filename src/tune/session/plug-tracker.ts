import { statSync } from 'node:fs';
import type { Camera } from '../../camera/camera.js';
import { liveCameras } from '../../camera/discover.js';
import { sameCameraIn } from '../../desired/placement.js';
import { listNodes } from '../../linux/sysfs.js';
import { attempt } from '../../support/system-error.js';
import type { TunedCamera } from './tuned-camera.js';

/** A node that was removed and made again has the same name, but another inode. */
const inodeOf = ({ path }: Camera): number | undefined => attempt(() => statSync(path).ino);

/** Follows cameras as they come and go. It opens them only when the nodes have changed. */
export class PlugTracker {
  #nodes = '';
  readonly #inodes = new Map<TunedCamera, number | undefined>();
  /** Inodes of the cameras that have been seen, which therefore are not one of ours coming back. */
  readonly #seen = new Set<number | undefined>();

  constructor(private readonly tunedCameras: readonly TunedCamera[]) {
    for (const tuned of tunedCameras) this.#inodes.set(tuned, inodeOf(tuned.camera));
  }

  /** Brings the cameras up to date, and returns the cameras that are new. */
  async scan(): Promise<Camera[]> {
    const stamp = (node: string): unknown => attempt(() => statSync(`/dev/${node}`).ctimeMs);
    const nodes = JSON.stringify(listNodes().map((node) => [node, stamp(node)]));
    if (nodes === this.#nodes) return [];
    this.#nodes = nodes;
    for (const tuned of this.tunedCameras.filter(({ isPresent }) => isPresent)) {
      if (!this.#inodes.has(tuned)) this.#inodes.set(tuned, inodeOf(tuned.camera));
      const inode = inodeOf(tuned.camera);
      tuned.isPresent = inode !== undefined && inode === this.#inodes.get(tuned);
      if (!tuned.isPresent) await tuned.close();
    }
    const arrivals: Camera[] = [];
    for (const camera of await liveCameras()) {
      const inode = inodeOf(camera);
      const own = this.tunedCameras.find(
        (each) => each.isPresent && inodeOf(each.camera) === inode,
      );
      const isNew = !own && !this.#seen.has(inode);
      const tuned = isNew ? this.#awaiting(camera) : own;
      this.#seen.add(inode);
      if (tuned) {
        // Even one that we knew: it may have become ours to open since.
        tuned.camera = camera;
        tuned.isPresent = true;
        this.#inodes.set(tuned, inode);
      } else if (isNew) arrivals.push(camera);
    }
    return arrivals;
  }

  #awaiting(camera: Camera): TunedCamera | undefined {
    const absent = this.tunedCameras.filter(({ isPresent }) => !isPresent);
    const same = sameCameraIn(
      absent.map((each) => each.camera),
      camera,
    );
    return absent.find((each) => each.camera === same);
  }
}
