// The real policy, worker and store of last good profiles, between a fake camera and a fake clock.
import { parseProfile } from '../../../src/profile/parse-profile.js';
import { Source } from '../../../src/support/source.js';
import { CameraWorker } from '../../../src/watch/camera-worker.js';
import { ProfileStore } from '../../../src/watch/sources/profile-store.js';
import { FakeClock } from './fake-clock.js';
import { FakeUvc } from './fake-uvc.js';

/** A profile from plain data. */
export function profileOf(content) {
  const { part, at, diagnostics } = parseProfile(new Source('desk.yaml', JSON.stringify(content)));
  if (diagnostics.length > 0) throw new Error(diagnostics[0].message);
  return {
    file: 'desk.yaml',
    named: true,
    match: [{}],
    at,
    parts: [part],
    files: [],
    broken: false,
  };
}

export class World {
  store = new ProfileStore([]);
  notices = [];
  /** What we sent, as `{ id, value, at }`. */
  writes = [];
  holders = 0;
  isClaimed = false;

  constructor(profile, coarseness) {
    this.clock = new FakeClock(coarseness);
    this.profiles = [profile];
  }

  plug({ isNew = true, ...traits } = {}) {
    const camera = (this.camera = new FakeUvc());
    camera.sent = (id, value) => this.writes.push({ id, value, at: this.clock.now() });
    Object.assign(camera, traits);
    const { store } = this;
    const host = {
      clock: this.clock,
      claim: {
        objection: () => this.objection,
        make: () => (this.isClaimed = true),
        release: () => (this.isClaimed = false),
      },
      review: () => {
        const { profiles, scene } = this;
        return { profiles, everyProfile: profiles, scene, lastGood: store.lastGoodFor(camera) };
      },
      remember: (lastGood) => store.remember(camera, lastGood),
      log: (notice) => this.notices.push(notice),
      changed: () => undefined,
    };
    this.worker = new CameraWorker(camera, host, isNew);
    this.ask(isNew ? 'plug' : 'start');
  }

  unplug() {
    const { camera, worker } = this;
    camera.unplug();
    [this.camera, this.worker, this.holders] = [undefined, undefined, 0];
    return worker.stop();
  }

  ask(reason) {
    this.worker?.tell({ type: 'asked', reason });
  }

  edit(...profiles) {
    this.profiles = profiles;
    this.worker?.tell({ type: 'reassigned' });
  }

  /** Another program opens (1) or closes (-1) the node. */
  hold(change) {
    this.holders += change;
    this.worker?.tell({ type: 'opened', isHeld: this.holders > 0 });
  }

  /** As `v4l2-ctl -c` does. */
  set(id, value) {
    this.hold(1);
    const took = this.camera.set(id, value);
    this.hold(-1);
    return took;
  }

  choose(scene) {
    this.scene = scene;
    this.hold(1);
    this.hold(-1);
  }
}
