import type { WatchClaim } from '../../runtime-state/claims.js';
import { ProfileStack } from '../../authoring/profile-stack.js';
import { type Diagnostic, warning } from '../../support/diagnostic.js';

/** The service reads a copy of an installed profile, and would undo the saved work without a word. */
export function unheededBy(daemon: WatchClaim | undefined, path: string): Diagnostic[] {
  if (!daemon || new ProfileStack(path, daemon.profiles).readsFile()) return [];
  const message = `"camprofile watch" (pid ${daemon.pid}) now sets the camera from ${daemon.profiles.join(', ')}, and does not read ${path}; to keep what you saved, put it there, as "camprofile install" does for the service`;
  return [warning('daemon', message)];
}
