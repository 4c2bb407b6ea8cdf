import { CONSTANTS as C, struct, STRUCTS } from './abi.js';
import { type Device, succeeds } from './device.js';

/** The kernel keeps one event for each subscription, so more than this means a driver that never runs dry. */
const MOST_AT_ONCE = 4096;

/**
 * Has the driver raise POLLPRI when another handle changes one of the controls. Resolves to those for
 * which it will. A subscription lasts until the device is closed, and a second one changes nothing.
 */
export async function subscribeControls(device: Device, ids: readonly number[]): Promise<number[]> {
  const subscribed: number[] = [];
  for (const id of ids.filter((each) => each >= 0)) {
    const subscription = struct(STRUCTS.v4l2_event_subscription, { type: C.V4L2_EVENT_CTRL, id });
    if (await succeeds(device.ioctl('VIDIOC_SUBSCRIBE_EVENT', subscription), 'EINVAL', 'ENOTTY'))
      subscribed.push(id);
  }
  return subscribed;
}

/** Empties the queue of events, and resolves to the controls that they were about. */
export async function takeControlEvents(device: Device): Promise<number[]> {
  const ids: number[] = [];
  while (ids.length < MOST_AT_ONCE) {
    const event = struct(STRUCTS.v4l2_event);
    // An empty queue answers ENOENT, not EAGAIN.
    if (!(await succeeds(device.ioctl('VIDIOC_DQEVENT', event), 'ENOENT'))) break;
    ids.push(event.readUInt32LE(STRUCTS.v4l2_event.id));
    if (event.readUInt32LE(STRUCTS.v4l2_event.pending) === 0) break;
  }
  return ids;
}
