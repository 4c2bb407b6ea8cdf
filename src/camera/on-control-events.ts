import { CameraError } from './camera-error.js';
import type { Session } from './camera.js';

const WAIT_MS = 60_000;

/**
 * Calls back when another program changes one of the controls, and once more when the camera goes.
 * Resolves to a function that must have finished before the session is closed.
 */
export async function onControlEvents(
  session: Session,
  ids: readonly number[],
  onEvent: () => void,
): Promise<() => Promise<void>> {
  const observer = await session.observe(ids);
  let isStopped = false;
  async function listen(): Promise<void> {
    while (!isStopped) {
      if ((await observer.look()).hasEvents) onEvent();
      await observer.wait(WAIT_MS);
    }
  }
  const listening = listen().catch((caught: unknown) => {
    if (!(caught instanceof CameraError)) throw caught;
    if (!isStopped) onEvent();
  });
  return async () => {
    isStopped = true;
    observer.interrupt();
    await listening;
    await observer.close();
  };
}
