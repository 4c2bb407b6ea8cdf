import { EventEmitter, once } from 'node:events';
import { structuredPatch } from 'diff';
import type { Draft } from '../../authoring/draft-profile.js';
import { faultDiagnostics } from '../../camera/camera-error.js';
import { type Camera, cameraTitle } from '../../camera/camera.js';
import {
  type Diagnostic,
  DiagnosticError,
  diagnosticsOf,
  fail,
  note,
} from '../../support/diagnostic.js';
import { printable } from '../../support/printable.js';
import { fileAndLine } from '../../support/source.js';
import { TunedCamera } from './tuned-camera.js';
import { capture } from './capture.js';
import { ProfileDraft } from './profile-draft.js';
import { PictureLock } from './picture-lock.js';
import { PlugTracker } from './plug-tracker.js';
import { Preview } from './preview.js';
import type { ProfileFile } from '../../authoring/profile-file.js';
import { unheededBy } from './unheeded.js';
import type { Action, Answer, Hunk, View } from '../view.js';

/** How often we look for what raises no event: cameras, the file, and values that a camera drives. */
const TICK_MS = 1000;

const lineOf = ({ at, message }: Diagnostic): string =>
  printable(at ? `${fileAndLine(at)}: ${message}` : message);

function diffOf(before: string, after: string): Hunk[] {
  return structuredPatch('', '', before, after, '', '', { context: 2 }).hunks.map(
    ({ newStart, lines }) => ({ line: newStart, lines: lines.filter((line) => line[0] !== '\\') }),
  );
}

export interface TuneOptions {
  readonly file: ProfileFile;
  readonly cameras: readonly Camera[];
  readonly first: Camera;
  /** Cameras that are plugged in later join the picker. */
  readonly takesArrivals: boolean;
}

/** The state that every page shows. One job runs at a time, and each ends with a new view. */
export class TuneSession {
  readonly preview: Preview;
  readonly #tunedCameras: TunedCamera[] = [];
  readonly #drafts = new Map<TunedCamera, ProfileDraft>();
  readonly #plugs: PlugTracker | undefined;
  /** Cameras outside the picker, from which a new profile's `match` must still tell ours. */
  readonly #others: Camera[] = [];
  readonly #news = new EventEmitter().setMaxListeners(0);
  readonly #lock = new PictureLock();
  #draft: ProfileDraft;
  #view: View;
  #queue: Promise<unknown> = Promise.resolve();
  #isRefreshQueued = false;
  #timer: NodeJS.Timeout | undefined;
  #isStopped = false;
  #lastSave: { tuned: TunedCamera; warnings: readonly Diagnostic[] } | undefined;

  constructor(private readonly options: TuneOptions) {
    for (const camera of options.cameras) this.#add(camera);
    this.#draft = this.#draftAt(options.cameras.indexOf(options.first));
    this.#plugs = options.first.described ? undefined : new PlugTracker(this.#tunedCameras);
    this.preview = new Preview(
      (use) => {
        const { tuned } = this.#draft;
        if (!tuned.isPresent) return Promise.resolve('The camera is unplugged.');
        return capture(tuned.camera, this.#draft.desired().format?.value, use);
      },
      () => void this.#run(() => this.#draft.tuned.rewrite()),
    );
    this.#view = this.#describe(0, { warnings: [] });
  }

  /** Rejects if the first camera cannot be read. */
  async start(): Promise<void> {
    await this.#run(() => this.#draft.tuned.refresh());
    const { fault, camera } = this.#draft.tuned;
    if (fault) throw new DiagnosticError(faultDiagnostics(fault, camera.path));
    this.#tickLater();
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    this.#lock.stop();
    await this.preview.stop();
    await this.#queue;
    for (const tuned of this.#tunedCameras) await tuned.close();
  }

  /** Which of the work will not last, for the user to read at the end. */
  lastWords(): Diagnostic[] {
    const { path } = this.options.file;
    const isUnsaved = [...this.#drafts.values()].some((draft) => draft.changes().length > 0);
    return [
      ...(isUnsaved ? [note('skipped', `the last changes were not saved to ${path}`)] : []),
      ...(this.#lastSave?.warnings ?? []),
      ...unheededBy(this.#lastSave?.tuned.daemon, path),
    ];
  }

  /** The view, once it is another than the one that a page has. */
  async viewAfter(version: number, signal: AbortSignal): Promise<View> {
    if (version === this.#view.version) await once(this.#news, 'view', { signal }).catch(() => []);
    return this.#view;
  }

  async act(action: Action): Promise<Answer> {
    const problems = await this.#run(() => this.#perform(action).catch(diagnosticsOf));
    // What is wrong with the profile is on the page already, but Save must not seem to go well.
    const lines = (problems ?? [])
      .map(lineOf)
      .filter((line) => action.type === 'save' || !this.#view.problems.includes(line));
    return { view: this.#view, problems: [...new Set(lines)], lock: this.#lock.takeView() };
  }

  async #perform(action: Action): Promise<readonly Diagnostic[]> {
    const draft = this.#draft;
    switch (action.type) {
      case 'set':
        return draft.set(action.control, action.value);
      case 'back':
        return draft.back(action.control);
      case 'scene':
        return draft.showScene(action.scene ?? undefined);
      case 'apply':
        return draft.apply();
      case 'revert':
        return draft.revert();
      case 'lock':
        await this.#lock.run(draft, this.preview);
        break;
      case 'camera':
        this.#draft = this.#draftAt(action.camera);
        await this.preview.stop();
        await this.#draft.tuned.refresh();
        break;
      case 'new-scene':
        draft.newScene(action.scene);
        break;
      case 'adopt':
        draft.adopt();
        break;
      case 'reload':
        this.options.file.reload();
        break;
      case 'save': {
        const { text = '', obstacle, warnings } = await this.#toSave();
        if (obstacle !== undefined) fail('unwritable-file', obstacle);
        this.options.file.save(text);
        this.#lastSave = { tuned: draft.tuned, warnings };
        draft.restart();
        return warnings;
      }
    }
    return [];
  }

  #add(camera: Camera): void {
    this.#tunedCameras.push(new TunedCamera(camera, () => this.#refreshSoon()));
  }

  #draftAt(place: number): ProfileDraft {
    const tuned = this.#tunedCameras[place] ?? fail('no-camera', 'there is no such camera');
    const draft = this.#drafts.get(tuned) ?? new ProfileDraft(tuned, this.options.file);
    this.#drafts.set(tuned, draft);
    return draft;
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
      return this.#draft.tuned.refresh();
    });
  }

  async #scan(): Promise<void> {
    for (const camera of (await this.#plugs?.scan()) ?? []) {
      if (this.options.takesArrivals) this.#add(camera);
      else this.#others.push(camera);
    }
  }

  #tickLater(): void {
    if (this.#isStopped) return;
    const tick = async (): Promise<void> => {
      const isWatched = this.#news.listenerCount('view') > 0;
      for (const { tuned } of this.#drafts.values()) {
        if (!tuned.isOpen || (isWatched && tuned === this.#draft.tuned)) await tuned.refresh();
      }
    };
    this.#timer = setTimeout(() => void this.#run(tick).then(() => this.#tickLater()), TICK_MS);
  }

  #toSave(): Promise<Draft> {
    const present = this.#tunedCameras.filter(({ isPresent }) => isPresent);
    return this.#draft.toSave([...present.map(({ camera }) => camera), ...this.#others]);
  }

  async #publish(): Promise<void> {
    const { version } = this.#view;
    const view = this.#describe(version, await this.#toSave());
    if (JSON.stringify(view) === JSON.stringify(this.#view)) return;
    this.#view = { ...view, version: version + 1 };
    this.#news.emit('view');
  }

  #describe(version: number, { text, obstacle, warnings }: Draft): View {
    const [draft, { file }] = [this.#draft, this.options];
    return {
      version,
      cameras: this.#tunedCameras.map(({ camera, isPresent }) => ({
        title: printable(cameraTitle(camera)),
        isPresent,
      })),
      camera: this.#tunedCameras.indexOf(draft.tuned),
      cameraProblem: draft.tuned.fault?.message,
      scenes: draft.scenes(),
      scene: draft.unsaved.scene ?? null,
      controls: draft.controls(),
      file: printable(file.path),
      isNewFile: !file.profile,
      isChangedOnDisk: file.isChangedOnDisk(),
      problems: [...draft.resolved().diagnostics, ...warnings].map(lineOf),
      unapplied: draft.unapplied().length,
      diff: text === undefined ? [] : diffOf(file.profile?.at.source.text ?? '', text),
      obstacle: obstacle && printable(obstacle),
    };
  }
}
