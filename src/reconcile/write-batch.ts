import { CameraError } from '../camera/camera-error.js';
import type { Session } from '../camera/camera.js';
import { has } from '../control/control.js';
import { isAction, pairKey } from '../control/roles.js';
import type { Change } from '../control/value.js';
import { sleep } from '../support/sleep.js';

/** The pauses between the tries of one write, in milliseconds. */
const RETRY_DELAYS = [10, 30, 90];

async function tryWrite(
  session: Session,
  changes: readonly Change[],
): Promise<CameraError | undefined> {
  try {
    await session.write(changes);
    return undefined;
  } catch (caught) {
    if (caught instanceof CameraError) return caught;
    throw caught;
  }
}

async function writeWithRetries(
  session: Session,
  changes: readonly Change[],
): Promise<CameraError | undefined> {
  if (changes.some(({ control }) => has(control, 'grabbed'))) return new CameraError('busy');
  let fault = await tryWrite(session, changes);
  // An action that seemed to fail may have been performed.
  for (const delay of changes.some(({ control }) => isAction(control)) ? [] : RETRY_DELAYS) {
    if (!fault?.isTransient) break;
    await sleep(delay);
    fault = await tryWrite(session, changes);
  }
  return fault;
}

/**
 * Writes the changes in one call if the camera takes them so, and else one control or pair at a time:
 * a failed call does not reliably say which control failed, nor how far it got. Returns the faults by id.
 */
export async function writeBatch(
  session: Session,
  changes: readonly Change[],
): Promise<Map<number, CameraError>> {
  const groups = new Map<number, Change[]>();
  for (const change of changes)
    groups.set(pairKey(change.control), [...(groups.get(pairKey(change.control)) ?? []), change]);

  const faults = new Map<number, CameraError>();
  let fatal: CameraError | undefined;
  if (
    groups.size > 1 &&
    !changes.some(({ control }) => isAction(control) || has(control, 'grabbed'))
  ) {
    const fault = await tryWrite(session, changes);
    if (!fault) return faults;
    if (fault.isFatal) fatal = fault;
  }
  for (const group of groups.values()) {
    const fault = fatal ?? (await writeWithRetries(session, group));
    if (fault?.isFatal) fatal = fault;
    if (fault) for (const { control } of group) faults.set(control.id, fault);
  }
  return faults;
}
