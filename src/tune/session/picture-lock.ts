import { thumbnail } from '../../frames/thumbnail.js';
import { changesOf, lockPicture, type LockOptions } from '../../lock/lock-picture.js';
import { resultRows, type Stage, STAGE_TEXTS } from '../../lock/messages.js';
import { PARTS } from '../../lock/search/protocol.js';
import { fail } from '../../support/diagnostic.js';
import { printable } from '../../support/printable.js';
import type { LockView, Still } from '../view.js';
import type { Preview } from './preview.js';
import type { ProfileDraft } from './profile-draft.js';

const STILL_WIDTH = 320;

/** The page's "Lock the picture". The values become unsaved changes, like those of a slider. */
export class PictureLock {
  readonly #controller = new AbortController();
  #view: LockView | undefined;

  /** Rejects with a DiagnosticError, once the camera is as it was. */
  async run(draft: ProfileDraft, preview: Preview): Promise<void> {
    const { tuned } = draft;
    if (!tuned.isPresent) fail('no-camera', 'the camera is unplugged');
    const stills: Still[] = [];
    let stage: Stage = 'settle';
    const options: LockOptions = {
      parts: PARTS,
      format: draft.desired().format?.value,
      signal: this.#controller.signal,
      onStage: (next) => (stage = next),
      onPicture: (pixels) => {
        const { width, rgba } = thumbnail(pixels, STILL_WIDTH);
        stills.push({ width, rgba: Buffer.from(rgba.buffer).toString('base64') });
      },
    };
    const result = await preview
      .lend(
        () => `${STAGE_TEXTS[stage]}…`,
        () => lockPicture(tuned.camera, options, (locked) => Promise.resolve(locked)),
      )
      .finally(() => tuned.refresh());
    for (const { control } of changesOf(result)) draft.unsaved.adopted.add(control.id);
    this.#view = {
      stills,
      rows: resultRows(result.locked).map((row) => row.map(printable)),
      notes: result.diagnostics.map(({ message }) => printable(message)),
    };
  }

  /** The last result, once: no picture is kept. */
  takeView(): LockView | undefined {
    const view = this.#view;
    this.#view = undefined;
    return view;
  }

  /** Ends a run that is under way. */
  stop(): void {
    this.#controller.abort();
  }
}
