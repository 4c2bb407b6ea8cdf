import { CONSTANTS as C, struct, STRUCTS } from './abi.js';
import { type Device, succeeds } from './device.js';
import { withTimeAbi } from './time-abi.js';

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

export interface ControlEvent {
  readonly id: number;
  /** Its value changed and its flags did not. A change of flags comes back even to the handle that caused it. */
  readonly isValueOnly: boolean;
}

const VALUE_OR_FLAGS = C.V4L2_EVENT_CTRL_CH_VALUE | C.V4L2_EVENT_CTRL_CH_FLAGS;

/** Empties the queue of events. */
export function takeEvents(device: Device): Promise<ControlEvent[]> {
  return withTimeAbi(async ({ structs: { v4l2_event: S }, requests }) => {
    const events: ControlEvent[] = [];
    while (events.length < MOST_AT_ONCE) {
      const event = struct(S);
      // An empty queue answers ENOENT, not EAGAIN.
      if (!(await succeeds(device.ioctl(requests.VIDIOC_DQEVENT, event), 'ENOENT'))) break;
      const changes = event.readUInt32LE(S['u.ctrl.changes']) & VALUE_OR_FLAGS;
      events.push({
        id: event.readUInt32LE(S.id),
        isValueOnly: changes === C.V4L2_EVENT_CTRL_CH_VALUE,
      });
      if (event.readUInt32LE(S.pending) === 0) break;
    }
    return events;
  });
}
