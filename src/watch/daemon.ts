import { statSync } from 'node:fs';
import { type Camera, cameraName } from '../camera/camera.js';
import { devicePath, hasNamePart, requireLinux, selectCameras } from '../camera/discover.js';
import { matches } from '../camera/match.js';
import { DeviceMonitor } from '../camera/monitor/device-monitor.js';
import type { OpenCounter } from '../camera/monitor/open-counter.js';
import type { Assignment } from '../desired/assign.js';
import { isLoose, Placement } from '../desired/placement.js';
import { notifyService } from '../linux/notify-service.js';
import { describedNotes } from '../operations/run.js';
import { chosenScene } from '../runtime-state/chosen-scene.js';
import { type Diagnostic, DiagnosticError, warning } from '../support/diagnostic.js';
import { attempt, errorMessage } from '../support/system-error.js';
import { CameraClaim } from './camera-claim.js';
import { CameraWorker } from './camera-worker.js';
import { type Context, lineOf, type Log } from './log/log.js';
import { logNotice } from './log/notices.js';
import { MetricsFile } from './metrics-file.js';
import type { Trigger } from './policy/messages.js';
import { systemClock } from './sources/clock.js';
import { FileWatcher } from './sources/file-watcher.js';
import { ProfileStore } from './sources/profile-store.js';
import { watchForResume } from './sources/resume.js';

export interface DaemonOptions {
  readonly profiles: readonly string[];
  readonly device?: string | undefined;
  /** Seconds between checks that no event asked for. */
  readonly interval?: number | undefined;
  readonly metrics?: string | undefined;
}

/** Connects what can happen to the worker of the camera that it happens to. */
export class Daemon {
  readonly #store: ProfileStore;
  readonly #files: FileWatcher;
  readonly #metrics: MetricsFile | undefined;
  readonly #placement = new Placement();
  readonly #workers = new Map<string, CameraWorker>();
  /** Of the cameras that were there at the start. */
  readonly #firstCounters = new Map<Camera, OpenCounter>();
  #places: readonly string[] = [];
  #assignment: Assignment | undefined;
  #devices: DeviceMonitor | undefined;
  #reloading = Promise.resolve();
  #isStarting = true;

  constructor(
    private readonly options: DaemonOptions,
    private readonly log: Log,
  ) {
    this.#store = new ProfileStore(options.profiles);
    this.#metrics =
      options.metrics === undefined ? undefined : new MetricsFile(options.metrics, this.#store);
    this.#files = new FileWatcher(
      () => void this.reload('edit'),
      (caught) =>
        this.#problems('files', [
          warning('system', `edits may go unseen: ${errorMessage(caught)}; send SIGHUP after one`),
        ]),
    );
  }

  /** Resolves once every camera has been tried. */
  async start(): Promise<void> {
    requireLinux();
    await this.reload('edit');
    this.#metrics?.requireOurs();
    watchForResume(() => this.#tellAll({ type: 'asked', reason: 'resume' }));
    const { interval } = this.options;
    if (interval !== undefined)
      setInterval(() => this.#tellAll({ type: 'interval' }), interval * 1000);
    await this.#findCameras();
    this.#isStarting = false;
    const { unplaced, diagnostics } = this.#assigned();
    if (unplaced.some(({ named }) => named)) throw new DiagnosticError(diagnostics);

    if (this.#store.profiles.some(isLoose)) this.#tellAll({ type: 'asked', reason: 'start' });
    this.#reassign();
    await Promise.all([...this.#workers.values()].map((worker) => worker.idle()));
    for (const [camera, counter] of this.#firstCounters)
      if (this.#assigned().byCamera.has(camera)) counter.findEarlierHolder();
    this.#firstCounters.clear();
    this.#metrics?.begin();
    this.#changed();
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
      this.#problems('profiles', this.#store.diagnostics, {
        reason: this.#isStarting ? 'start' : reason,
      });
      this.#places = this.#store.places;
      if (reason === 'reload') void this.#devices?.scan(true);
      this.#reassign(reason === 'reload' ? { type: 'asked', reason } : undefined);
    }));
  }

  async stop(): Promise<void> {
    notifyService('STOPPING=1');
    this.log.flush();
    for (const worker of this.#workers.values()) void worker.stop();
    // winston writes through streams, which take a turn of the event loop.
    await new Promise(setImmediate);
  }

  #problems(scope: string, diagnostics: readonly Diagnostic[], context?: Context): void {
    this.log.problems(
      scope,
      diagnostics.map((each) => lineOf(each, context)),
    );
  }

  #changed(): void {
    const problems = this.#metrics?.update([...this.#workers.values()], this.#assigned());
    if (problems) this.#problems('metrics', problems);
  }

  async #findCameras(): Promise<void> {
    const { device } = this.options;
    const path = device === undefined ? undefined : devicePath(device);
    if (
      path !== undefined &&
      !(attempt(() => statSync(path).isCharacterDevice()) ?? path.startsWith('/dev/'))
    ) {
      const { cameras } = await selectCameras(device);
      for (const camera of cameras) this.#found(camera, undefined, false);
      this.#problems('described', describedNotes(cameras));
      return;
    }
    this.#devices = new DeviceMonitor({
      found: (camera, counter, isNew) => this.#found(camera, counter, isNew),
      gone: (gonePath) => this.#gone(gonePath),
      changed: () => this.#reassign(),
      warn: (problem) => this.log.write(lineOf(problem)),
    });
    await this.#devices.scan(false);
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
    return (this.#assignment ??= this.#placement.assign(
      this.#store.profiles,
      [...this.#workers.values()]
        .map(({ camera }) => camera)
        .filter((camera) => this.#isSelected(camera)),
    ));
  }

  #reassign(trigger: Trigger = { type: 'reassigned' }): void {
    this.#assignment = undefined;
    if (this.#isStarting) return;
    this.#problems('matches', this.#assigned().diagnostics);
    this.#tellAll(trigger);
    this.#changed();
  }

  #tellAll(trigger: Trigger): void {
    for (const worker of this.#workers.values()) worker.tell(trigger);
  }

  #found(camera: Camera, counter: OpenCounter | undefined, isNew: boolean): void {
    const { log } = this;
    void this.#workers.get(camera.path)?.stop();
    log.forget(camera.path);
    const worker = new CameraWorker(
      camera,
      {
        clock: systemClock,
        claim: new CameraClaim(
          camera,
          () => this.#places,
          (problems) => this.#problems(`${camera.path} record`, problems),
        ),
        review: () => {
          const profiles = this.#assigned().byCamera.get(camera) ?? [];
          const scene = profiles.length > 0 ? chosenScene(camera) : undefined;
          return {
            profiles,
            everyProfile: this.#store.profiles,
            scene,
            lastGood: this.#store.lastGoodFor(camera),
          };
        },
        remember: (lastGood) => this.#store.remember(camera, lastGood),
        log: (notice) => logNotice(log, camera, notice),
        changed: () => this.#metrics?.soon(() => this.#changed()),
      },
      isNew,
    );
    this.#workers.set(camera.path, worker);
    this.#assignment = undefined;
    if (counter)
      counter.onActivity = () => worker.tell({ type: 'opened', isHeld: counter.isHeldByOthers });
    if (counter && this.#isStarting) this.#firstCounters.set(camera, counter);
    // Until all the cameras are known, nobody can say which is the only one.
    if (this.#isStarting && this.#store.profiles.some(isLoose)) return;
    worker.tell({ type: 'asked', reason: isNew ? 'plug' : 'start' });
    if (counter?.isHeldByOthers) counter.onActivity();
  }

  #gone(path: string): void {
    const worker = this.#workers.get(path);
    if (!worker) return;
    if (worker.state.phase.kind === 'keeping')
      this.log.write({
        level: 'info',
        camera: path,
        name: cameraName(worker.camera),
        message: 'unplugged',
      });
    void worker.stop();
    this.log.forget(path);
    this.#workers.delete(path);
    this.#reassign();
  }
}
