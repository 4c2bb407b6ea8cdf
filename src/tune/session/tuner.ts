import { EventEmitter, once } from 'node:events';
import { faultDiagnostics } from '../../camera/camera-error.js';
import { type Camera, cameraTitle } from '../../camera/camera.js';
import { desiredOf } from '../../profile/layering.js';
import {
  type Diagnostic,
  DiagnosticError,
  diagnosticsOf,
  fail,
  note,
} from '../../support/diagnostic.js';
import { printable } from '../../support/printable.js';
import { fileAndLine } from '../../support/source.js';
import { Bench } from './bench.js';
import { capture } from './capture.js';
import { Desk } from './desk.js';
import { diffOf } from './draft.js';
import { Hotplug } from './hotplug.js';
import { Preview } from './preview.js';
import type { ProfileFile } from '../../authoring/profile-file.js';
import { unheededBy } from './unheeded.js';
import type { Action, Answer, View } from '../view.js';

/** How often we look for what raises no event: cameras, the file, and values that a camera drives. */
const TICK_MS = 1000;

const lineOf = ({ at, message }: Diagnostic): string =>
  printable(at ? `${fileAndLine(at)}: ${message}` : message);

export interface TunerOptions {
  readonly file: ProfileFile;
  readonly cameras: readonly Camera[];
  readonly first: Camera;
  /** Cameras that are plugged in later join the picker. */
  readonly takesArrivals: boolean;
}

/** The state that every page shows. One job runs at a time, and each ends with a new view. */
export class Tuner {
  readonly preview: Preview;
  readonly #benches: Bench[] = [];
  readonly #desks = new Map<Bench, Desk>();
  readonly #hotplug: Hotplug | undefined;
  /** Cameras outside the picker, from which a new profile's `match` must still tell ours. */
  readonly #others: Camera[] = [];
  readonly #news = new EventEmitter().setMaxListeners(0);
  #desk: Desk;
  #view: View;
  #queue: Promise<unknown> = Promise.resolve();
  #isRefreshQueued = false;
  #timer: NodeJS.Timeout | undefined;
  #isStopped = false;
  #lastSaved: Desk | undefined;

  constructor(private readonly options: TunerOptions) {
    for (const camera of options.cameras) this.#add(camera);
    this.#desk = this.#deskAt(options.cameras.indexOf(options.first));
    this.#hotplug = options.first.described ? undefined : new Hotplug(this.#benches);
    this.preview = new Preview(
      (use) => {
        const { bench, profile } = this.#desk;
        if (!bench.isPresent) return Promise.resolve('The camera is unplugged.');
        return capture(bench.camera, desiredOf(profile ? [profile] : []).format?.value, use);
      },
      () => void this.#run(() => this.#desk.bench.rewrite()),
    );
    this.#view = this.#describe(0);
  }

  /** Rejects if the first camera cannot be read. */
  async start(): Promise<void> {
    await this.#run(() => this.#desk.bench.refresh());
    const { fault, camera } = this.#desk.bench;
    if (fault) throw new DiagnosticError(faultDiagnostics(fault, camera.path));
    this.#tickLater();
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    await this.preview.stop();
    await this.#queue;
    for (const bench of this.#benches) await bench.close();
  }

  /** Which of the work will not last, for the user to read at the end. */
  lastWords(): Diagnostic[] {
    const { path } = this.options.file;
    const isUnsaved = [...this.#desks.values()].some((desk) => desk.changes().length > 0);
    return [
      ...(isUnsaved ? [note('skipped', `the last changes were not saved to ${path}`)] : []),
      ...unheededBy(this.#lastSaved?.bench.daemon, path),
    ];
  }

  /** The view, once it is another than the one that a page has. */
  async viewAfter(version: number, signal: AbortSignal): Promise<View> {
    if (version === this.#view.version) await once(this.#news, 'view', { signal }).catch(() => []);
    return this.#view;
  }

  async act(action: Action): Promise<Answer> {
    const problems = await this.#run(() => this.#perform(action).catch(diagnosticsOf));
    // What is wrong with the profile is on the page already.
    const lines = (problems ?? [])
      .map(lineOf)
      .filter((line) => !this.#view.problems.includes(line));
    return { view: this.#view, problems: [...new Set(lines)] };
  }

  async #perform(action: Action): Promise<readonly Diagnostic[]> {
    const desk = this.#desk;
    switch (action.type) {
      case 'set':
        return desk.set(action.control, action.value);
      case 'back':
        return desk.back(action.control);
      case 'scene':
        return desk.showScene(action.scene ?? undefined);
      case 'apply':
        return desk.apply();
      case 'revert':
        return desk.revert();
      case 'camera':
        this.#desk = this.#deskAt(action.camera);
        await this.preview.stop();
        await this.#desk.bench.refresh();
        break;
      case 'new-scene':
        desk.newScene(action.scene);
        break;
      case 'adopt':
        desk.adopt();
        break;
      case 'reload':
        this.options.file.reload();
        break;
      case 'save': {
        const draft = this.#draft();
        if ('obstacle' in draft) fail('unwritable-file', draft.obstacle);
        this.options.file.save(draft.text);
        this.#lastSaved = desk;
        desk.restart();
      }
    }
    return [];
  }

  #add(camera: Camera): void {
    this.#benches.push(new Bench(camera, () => this.#refreshSoon()));
  }

  #deskAt(place: number): Desk {
    const bench = this.#benches[place] ?? fail('no-camera', 'there is no such camera');
    const desk = this.#desks.get(bench) ?? new Desk(bench, this.options.file);
    this.#desks.set(bench, desk);
    return desk;
  }

  #run<T>(job: () => Promise<T>): Promise<T | undefined> {
    if (this.#isStopped) return Promise.resolve(undefined);
    // Cameras are looked for first, lest a job meant for ours reach another that has taken its node.
    const result = this.#queue
      .then(() => this.#scan())
      .then(job)
      .finally(() => this.#publish());
    this.#queue = result.catch(() => undefined);
    return result;
  }

  #refreshSoon(): void {
    if (this.#isRefreshQueued) return;
    this.#isRefreshQueued = true;
    void this.#run(() => {
      this.#isRefreshQueued = false;
      return this.#desk.bench.refresh();
    });
  }

  async #scan(): Promise<void> {
    for (const camera of (await this.#hotplug?.scan()) ?? []) {
      if (this.options.takesArrivals) this.#add(camera);
      else this.#others.push(camera);
    }
  }

  #tickLater(): void {
    if (this.#isStopped) return;
    const tick = async (): Promise<void> => {
      const isWatched = this.#news.listenerCount('view') > 0;
      for (const { bench } of this.#desks.values()) {
        if (!bench.isOpen || (isWatched && bench === this.#desk.bench)) await bench.refresh();
      }
    };
    this.#timer = setTimeout(() => void this.#run(tick).then(() => this.#tickLater()), TICK_MS);
  }

  #draft(): ReturnType<Desk['draft']> {
    const present = this.#benches.filter(({ isPresent }) => isPresent).map(({ camera }) => camera);
    const obstacle = this.options.file.obstacle();
    const draft = this.#desk.draft(this.#hotplug ? [...present, ...this.#others] : present);
    return obstacle === undefined ? draft : { ...draft, obstacle };
  }

  #publish(): void {
    const { version } = this.#view;
    const view = this.#describe(version);
    if (JSON.stringify(view) === JSON.stringify(this.#view)) return;
    this.#view = { ...view, version: version + 1 };
    this.#news.emit('view');
  }

  #describe(version: number): View {
    const [desk, { file }] = [this.#desk, this.options];
    const draft = this.#draft();
    return {
      version,
      cameras: this.#benches.map(({ camera, isPresent }) => ({
        title: printable(cameraTitle(camera)),
        isPresent,
      })),
      camera: this.#benches.indexOf(desk.bench),
      cameraProblem: desk.bench.fault?.message,
      scenes: desk.scenes(),
      scene: desk.take.scene ?? null,
      controls: desk.controls(),
      file: printable(file.path),
      isNewFile: !file.profile,
      isChangedOnDisk: file.isChangedOnDisk(),
      problems: desk.wishes().diagnostics.map(lineOf),
      unapplied: desk.unapplied().length,
      diff: 'text' in draft ? diffOf(file.profile?.at.source.text ?? '', draft.text) : [],
      obstacle: 'obstacle' in draft ? printable(draft.obstacle) : undefined,
    };
  }
}
