import { CameraError } from '../camera/camera-error.js';
import type { Session } from '../camera/camera.js';
import { pairKey } from '../control/roles.js';
import { type Change, sameValue } from '../control/value.js';
import type { Manner } from './policy/messages.js';
import { nudgeOf } from './policy/plan.js';

/** Newer kernels hold back an application's frames for as long as one of our ioctls lasts. */
const MOST_WHILE_STREAMING = 5;

function inSmallBatches(changes: readonly Change[]): Change[][] {
  const batches: Change[][] = [];
  for (const change of changes) {
    const isOtherHalf = ({ control }: Change): boolean =>
      pairKey(control) === pairKey(change.control);
    const batch =
      batches.find((each) => each.some(isOtherHalf)) ??
      batches.find(({ length }) => length < MOST_WHILE_STREAMING);
    if (batch) batch.push(change);
    else batches.push([change]);
  }
  return batches;
}

/** The same session, writing in a job's manner. `listen` runs before each write, and gives the controls to leave out. */
export function writingAs(
  session: Session,
  manner: Manner,
  listen?: () => Promise<readonly number[]>,
): Session {
  const send = async (changes: readonly Change[]): Promise<void> => {
    for (const batch of manner.isStreaming ? inSmallBatches(changes) : [changes])
      if (batch.length > 0) await session.write(batch);
  };
  const isSent = ({ control, value }: Change): boolean =>
    manner.replayed?.some(
      (each) => each.control.id === control.id && sameValue(each.value, value),
    ) === true;

  const overrides: Pick<Session, 'write' | 'query'> = {
    async write(changes) {
      const theirs = (await listen?.()) ?? [];
      const due = changes.filter(
        (change) => !isSent(change) && !theirs.includes(change.control.id),
      );
      // A nudge that fails costs nothing: the write that counts comes next.
      if (manner.nudges)
        await send(due.flatMap((change) => nudgeOf(change) ?? [])).catch(() => undefined);
      await send(due);
    },
    query: (id) =>
      session.query(id).catch((caught: unknown) => {
        const endsAll = manner.needsAnswers && caught instanceof CameraError;
        throw endsAll ? new CameraError(caught.kind, caught.errno, true) : caught;
      }),
  };
  return new Proxy(session, {
    get(target, key: keyof Session) {
      const member: unknown =
        key === 'write' || key === 'query' ? overrides[key] : Reflect.get(target, key);
      return typeof member === 'function' ? (member.bind(target) as unknown) : member;
    },
  });
}
