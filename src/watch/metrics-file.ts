import { existsSync } from 'node:fs';
import type { Assignment } from '../desired/assign.js';
import { runOf } from '../operations/run.js';
import { metricsText } from '../report/metrics.js';
import { type Diagnostic, diagnosticsOf } from '../support/diagnostic.js';
import { checkReplaceable, writeMetrics } from '../support/write-file.js';
import type { CameraWorker } from './camera-worker.js';
import { statusOf } from './policy/status.js';
import type { ProfileStore } from './sources/profile-store.js';

/** A write is synced to the disk, which must not hold up a camera's settings. */
const DELAY_MS = 100;

/** The file of `--metrics`. */
export class MetricsFile {
  #hasBegun = false;
  #text: string | undefined;
  #isDue = false;

  constructor(
    private readonly path: string,
    private readonly store: ProfileStore,
  ) {}

  /** Throws a DiagnosticError if the path is some other file's, as when the option was taken for a flag. */
  requireOurs(): void {
    checkReplaceable(this.path, { replace: 'metrics', inputs: this.store.paths });
  }

  /** Until every camera has been tried, the figures would say too little. */
  begin(): void {
    this.#hasBegun = true;
  }

  soon(update: () => void): void {
    if (this.#isDue) return;
    this.#isDue = true;
    setTimeout(() => {
      this.#isDue = false;
      update();
    }, DELAY_MS);
  }

  /** Writes the file, unless it says the same already. Returns why that could not be done. */
  update(workers: readonly CameraWorker[], assignment: Assignment): readonly Diagnostic[] {
    if (!this.#hasBegun) return [];
    const runs = workers.flatMap(({ camera, state }) => {
      const status = statusOf(state);
      return status ? [{ ...status, camera }] : [];
    });
    const standby = workers.filter(
      ({ state: { phase } }) => phase.kind === 'standby' && phase.objection.severity === 'warning',
    );
    const run = runOf(runs, [...this.store.diagnostics, ...assignment.diagnostics]);
    const text = metricsText(
      run,
      assignment,
      standby.map(({ camera }) => camera),
    );
    try {
      if (text !== this.#text || !existsSync(this.path))
        writeMetrics(this.path, text, this.store.paths);
      this.#text = text;
      return [];
    } catch (caught) {
      return diagnosticsOf(caught);
    }
  }
}
