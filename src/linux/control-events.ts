import { closeSync } from 'node:fs';
import { errorCode } from '../support/system-error.js';
import { CONSTANTS as C, struct, STRUCTS } from './abi.js';
import { type Device, succeeds } from './device.js';
import { libc, whenReadable } from './libc.js';

const epollCreate = libc<[number]>('epoll_create1', 'int', ['int']);
const epollControl = libc<[number, number, number, Buffer]>('epoll_ctl', 'int', [
  'int',
  'int',
  'int',
  'void *',
]);
const epollWait = libc<[number, Buffer, number, number]>('epoll_wait', 'int', [
  'int',
  'void *',
  'int',
  'int',
]);

const EPOLL_CLOEXEC = 0x80000;
const [EPOLL_CTL_ADD, EPOLL_CTL_MOD] = [1, 3];
const [EPOLLPRI, EPOLLONESHOT] = [0x2, 0x40000000];
/** The larger of the ABIs' sizes. We use no `data`, whose offset differs. */
const EPOLL_EVENT = { sizeof: 16, events: 0 };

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
  const epoll = epollCreate(EPOLL_CLOEXEC);
  const arm = (operation: number): Promise<number> =>
    epollControl.async(
      epoll,
      operation,
      device.fd,
      struct(EPOLL_EVENT, { events: EPOLLPRI | EPOLLONESHOT }),
    );
  try {
    await arm(EPOLL_CTL_ADD);
  } catch (caught) {
    closeSync(epoll);
    throw caught;
  }

  let stopped = false;
  let working = Promise.resolve();
  async function take(): Promise<void> {
    try {
      await drain(device);
      await arm(EPOLL_CTL_MOD);
    } catch (caught) {
      // An unplugged node is ready for ever, so it stays unarmed.
      if (errorCode(caught) === undefined) throw caught;
    }
    if (!stopped) onEvent();
  }
  const stopPolling = whenReadable(epoll, () => {
    if (epollWait(epoll, struct(EPOLL_EVENT), 1, 0) > 0) working = working.then(take);
  });
  return async () => {
    if (stopped) return;
    stopped = true;
    stopPolling();
    await working;
    closeSync(epoll);
  };
}
