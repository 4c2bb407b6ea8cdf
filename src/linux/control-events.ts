import { errorCode } from '../support/system-error.js';
import { CONSTANTS as C, struct, STRUCTS } from './abi.js';
import { type Device, succeeds } from './device.js';
import { EPOLL, epollOn } from './epoll.js';
import { whenReadable } from './libc.js';

/** The kernel keeps one event for each subscription, so more than this means a driver that never runs dry. */
const MOST_AT_ONCE = 4096;

async function subscribe(device: Device, ids: readonly number[]): Promise<boolean> {
  let any = false;
  for (const id of ids.filter((each) => each >= 0)) {
    const subscription = struct(STRUCTS.v4l2_event_subscription, { type: C.V4L2_EVENT_CTRL, id });
    any =
      (await succeeds(device.ioctl('VIDIOC_SUBSCRIBE_EVENT', subscription), 'EINVAL', 'ENOTTY')) ||
      any;
  }
  return any;
}

/** An empty queue answers ENOENT, not EAGAIN. */
async function drain(device: Device): Promise<void> {
  for (let taken = 0; taken < MOST_AT_ONCE; taken++) {
    if (!(await succeeds(device.ioctl('VIDIOC_DQEVENT', struct(STRUCTS.v4l2_event)), 'ENOENT')))
      return;
  }
}

/**
 * Calls back when another handle changes one of the controls, and once more when the camera goes.
 * Writes through `device` itself raise no event. Resolves to a function that must have finished before
 * the device is closed, or to undefined if the driver has no events.
 */
export async function subscribeControls(
  device: Device,
  ids: readonly number[],
  onEvent: () => void,
): Promise<(() => Promise<void>) | undefined> {
  if (!(await subscribe(device, ids))) return undefined;
  // libuv would ask the node itself for POLLIN, which starts a capture on some drivers. An epoll
  // descriptor that asks for POLLPRI alone turns readable instead.
  const epoll = await epollOn(device.fd, EPOLL.PRI | EPOLL.ONESHOT);

  let stopped = false;
  let working = Promise.resolve();
  async function take(): Promise<void> {
    try {
      await drain(device);
      await epoll.rearm();
    } catch (caught) {
      // An unplugged node is ready for ever, so it stays unarmed.
      if (errorCode(caught) === undefined) throw caught;
    }
    if (!stopped) onEvent();
  }
  const stopPolling = whenReadable(epoll.fd, () => {
    if (epoll.takeSync()) working = working.then(take);
  });
  return async () => {
    if (stopped) return;
    stopped = true;
    stopPolling();
    await working;
    epoll.close();
  };
}
