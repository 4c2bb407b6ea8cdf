import type { Device } from '../../linux/device.js';

/**
 * Opens as `open` does, but the first handle outlives its close() by a turn of the event loop. The pass
 * that follows a camera's identification takes it over, which spares a close and an open.
 */
export function sparingFirstHandle(open: () => Promise<Device>): () => Promise<Device> {
  let isFirst = true;
  let spare: Device | undefined;
  const take = (): Device | undefined => {
    const taken = spare;
    spare = undefined;
    return taken;
  };
  return async () => {
    const device = take() ?? (await open());
    if (!isFirst) return device;
    isFirst = false;
    const close = (): Promise<void> => {
      spare = device;
      setImmediate(() => void take()?.close());
      return Promise.resolve();
    };
    return { ...device, close };
  };
}
