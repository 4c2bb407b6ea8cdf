import { statSync } from 'node:fs';
import type { Assignment } from '../desired/assign.js';
import { type Camera, cameraName } from '../camera/camera.js';
import { devicePath, hasNamePart, requireLinux, selectCameras } from '../camera/discover.js';
import { matches } from '../camera/match.js';
import { notifyService } from '../linux/notify-service.js';
import type { Profile } from '../profile/profile.js';
import { metricsText } from '../report/metrics.js';
import { describedNotes, runOf } from '../operations/run.js';
import { DiagnosticError, diagnosticsOf, warning } from '../support/diagnostic.js';
import { attempt, errorMessage } from '../support/system-error.js';
import { writeAtomic } from '../support/write-atomic.js';
import { FileWatcher } from './file-watcher.js';
import { Keeper, type KeeperHost } from './keeper.js';
import { entryOf, type Log } from './log.js';
import type { OpenCounter } from './node-monitor.js';
import { cameraKey, isLoose, Placement } from '../desired/placement.js';
import { ProfileStore } from './profile-store.js';
import type { Reason } from './reason.js';
import { watchForResume } from './resume.js';
import { Roster } from './roster.js';

export interface DaemonOptions {
  readonly profiles: readonly string[];
  readonly device?: string | undefined;
  /** Seconds between checks that no event asked for. */
  readonly interval?: number | undefined;
  readonly metrics?: string | undefined;
}

/** udev grants a new node's permissions within moments; only a longer wait is worth a word. */
const PERMISSION_PATIENCE_MS = 3000;

/** Connects what can happen to the keeper of the camera that it happens to. */
export class Daemon implements KeeperHost {
  places: readonly string[] = [];
  readonly #store: ProfileStore;
  readonly #files: FileWatcher;
  readonly #placement = new Placement();
  readonly #keepers = new Map<string, Keeper>();
  /** By camera, so that a bad edit does not cost it its settings at the next replug. */
  readonly #lastGood = new Map<string, readonly Profile[]>();
  #assignment: Assignment | undefined;
  #roster: Roster | undefined;
  #reloading = Promise.resolve();
  #isStarting = true;
  #metrics: string | undefined;

  constructor(
    private readonly options: DaemonOptions,
    readonly log: Log,
  ) {
    this.#store = new ProfileStore(options.profiles);
    this.#files = new FileWatcher(
      () => void this.reload('edit'),
      (caught) =>
        log.problems('files', [
          entryOf(
            warning(
              'system',
              `edits may go unseen: ${errorMessage(caught)}; send SIGHUP after one`,
            ),
          ),
        ]),
    );
  }

  /** Resolves after the first pass over every camera. */
  async start(): Promise<void> {
    requireLinux();
    await this.reload('edit');
    watchForResume(() => this.#queueAll('resume'));
    const { interval } = this.options;
    if (interval !== undefined) setInterval(() => this.#queueAll('drift'), interval * 1000);
    const counters = await this.#findCameras();
    this.#isStarting = false;
    const { unplaced, diagnostics } = this.#assigned();
    if (unplaced.some(({ named }) => named)) throw new DiagnosticError(diagnostics);

    const trigger = this.#store.profiles.some(isLoose) ? 'start' : 'review';
    await Promise.all([...this.#keepers.values()].map((keeper) => keeper.queue(trigger)));
    for (const [camera, counter] of counters)
      if (this.profilesFor(camera).length > 0) counter.findEarlierHolder();
    this.passed();
    notifyService('READY=1');
    const kept = this.#assigned().byCamera.size;
    this.log.write({
      level: 'info',
      message: `watching; profiles: ${this.#store.profiles.length}, cameras that they match: ${kept}`,
    });
  }

  /** Reads the profiles again. After SIGHUP, everything is also written again. */
  reload(reason: 'edit' | 'reload'): Promise<void> {
    return (this.#reloading = this.#reloading.then(async () => {
      do this.#store.reload();
      while (await this.#files.follow(this.#store.paths));
      this.log.problems(
        'profiles',
        this.#store.diagnostics.map((each) =>
          entryOf(each, { reason: this.#isStarting ? 'start' : reason }),
        ),
      );
      this.places = this.#store.places;
      if (reason === 'reload') void this.#roster?.scan('plug');
      this.#reassign(reason === 'reload' ? reason : 'review');
    }));
  }

  async stop(): Promise<void> {
    notifyService('STOPPING=1');
    this.log.flush();
    for (const keeper of this.#keepers.values()) keeper.stop();
    // winston writes through streams, which take a turn of the event loop.
    await new Promise(setImmediate);
  }

  profilesFor(camera: Camera): readonly Profile[] {
    return this.#assigned().byCamera.get(camera) ?? [];
  }

  passed(): void {
    const { metrics: file } = this.options;
    if (file === undefined || this.#isStarting) return;
    const run = runOf(
      [...this.#keepers.values()].flatMap(({ status }) => status ?? []),
      this.#store.diagnostics,
    );
    const text = metricsText(run, this.#assigned());
    try {
      if (text !== this.#metrics) writeAtomic(file, text, { overwrite: true, mode: 0o644 });
      this.#metrics = text;
      this.log.problems('metrics', []);
    } catch (caught) {
      this.log.problems(
        'metrics',
        diagnosticsOf(caught).map((each) => entryOf(each)),
      );
    }
  }

  async #findCameras(): Promise<Map<Camera, OpenCounter>> {
    const counters = new Map<Camera, OpenCounter>();
    const { device } = this.options;
    const path = device === undefined ? undefined : devicePath(device);
    if (
      path !== undefined &&
      !(attempt(() => statSync(path).isCharacterDevice()) ?? path.startsWith('/dev/'))
    ) {
      const { cameras } = await selectCameras(device);
      for (const camera of cameras) this.#found(camera, undefined, 'start');
      for (const each of describedNotes(cameras)) this.log.write(entryOf(each));
      return counters;
    }
    this.#roster = new Roster({
      found: (camera, counter, reason) => {
        if (this.#isStarting) counters.set(camera, counter);
        this.#found(camera, counter, reason);
      },
      gone: (gonePath) => this.#gone(gonePath),
      changed: () => this.#reassign('review'),
    });
    await this.#roster.scan('start');
    return counters;
  }

  #isSelected(camera: Camera): boolean {
    const { device } = this.options;
    if (device === undefined || camera.described) return true;
    const path = devicePath(device);
    return path === undefined
      ? hasNamePart(camera, device)
      : matches([{ path, kind: camera.identity.kind }], camera);
  }

  #assigned(): Assignment {
    if (this.#assignment) return this.#assignment;
    const cameras = [...this.#keepers.values()]
      .map(({ camera }) => camera)
      .filter((camera) => this.#isSelected(camera));
    this.#assignment = this.#placement.assign(this.#store.profiles, cameras);
    return this.#assignment;
  }

  #reassign(trigger: 'review' | 'reload'): void {
    this.#assignment = undefined;
    if (this.#isStarting) return;
    this.log.problems(
      'matches',
      this.#assigned().diagnostics.map((each) => entryOf(each)),
    );
    this.#queueAll(trigger);
    this.passed();
  }

  #queueAll(trigger: Reason | 'review'): void {
    for (const keeper of this.#keepers.values())
      if (!keeper.camera.fault || trigger !== 'review') void keeper.queue(trigger);
  }

  #found(camera: Camera, counter: OpenCounter | undefined, reason: Reason): void {
    this.#keepers.get(camera.path)?.stop();
    const keeper = new Keeper(camera, counter, this, this.#lastGood.get(cameraKey(camera)));
    this.#keepers.set(camera.path, keeper);
    this.#assignment = undefined;
    // Until all the cameras are known, nobody can say which is the only one.
    if (this.#isStarting && this.#store.profiles.some(isLoose)) return;
    if (camera.fault && reason === 'plug')
      setTimeout(() => void keeper.queue(reason), PERMISSION_PATIENCE_MS);
    else void keeper.queue(reason);
  }

  #gone(path: string): void {
    const keeper = this.#keepers.get(path);
    if (!keeper) return;
    const { camera, lastGood } = keeper;
    if (lastGood) {
      this.#lastGood.set(cameraKey(camera), lastGood);
      this.log.write({
        level: 'info',
        camera: path,
        name: cameraName(camera),
        message: 'unplugged',
      });
    }
    keeper.stop();
    this.#keepers.delete(path);
    this.#reassign('review');
  }
}
