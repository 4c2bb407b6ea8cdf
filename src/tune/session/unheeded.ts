import { realpathSync } from 'node:fs';
import type { WatchClaim } from '../../runtime-state/claims.js';
import { loadProfiles } from '../../profile/load-profiles.js';
import { type Diagnostic, warning } from '../../support/diagnostic.js';
import { attempt } from '../../support/system-error.js';

const real = (path: string): string => attempt(() => realpathSync(path)) ?? path;

/** The service reads a copy of an installed profile, and would undo the saved work without a word. */
export function unheededBy(daemon: WatchClaim | undefined, path: string): Diagnostic[] {
  if (!daemon) return [];
  const read = loadProfiles(daemon.profiles).profiles.flatMap(({ files }) => files.map(real));
  if (read.includes(real(path))) return [];
  const message = `"camprofile watch" (pid ${daemon.pid}) now sets the camera from ${daemon.profiles.join(', ')}, and does not read ${path}; to keep what you saved, put it there, as "camprofile install" does for the service`;
  return [warning('daemon', message)];
}
