import { watchClaims } from '../runtime-state/claims.js';
import { nameOf } from '../reconcile/outcome.js';
import { warning } from '../support/diagnostic.js';
import type { CameraRun } from './run.js';

/** Adds a warning if a running `watch` will undo what a one-off command has written. */
export function withDaemonWarning(run: CameraRun): CameraRun {
  const [daemon] = watchClaims(run.camera);
  const written = run.outcomes.filter(({ status }) =>
    ['changed', 'adjusted', 'unverifiable'].includes(status),
  );
  const names = written.map(nameOf).filter((name) => daemon?.controls.includes(name));
  if (!daemon || names.length === 0) return run;
  const later =
    daemon.onStreamStart !== 'ignore'
      ? 'at the next stream start, replug or resume'
      : 'at the next replug or resume';
  const when = daemon.onDrift === 'correct' ? 'at once' : later;
  const message = `"camprofile watch" (pid ${daemon.pid}) will put ${names.join(', ')} back ${when}; to keep a value, change the profile or switch to a scene`;
  return { ...run, diagnostics: [...run.diagnostics, warning('daemon', message)] };
}
