import { errorCode } from '../support/system-error.js';
import { CONSTANTS as C, struct, STRUCTS } from './abi.js';
import type { Capability } from './capability.js';
import { type Device, succeeds } from './device.js';
import { EPOLL, epollOn } from './epoll.js';
import { SystemCallError } from './libc.js';
import { POLL, pollFds } from './poll.js';
import { withTimeAbi } from './time-abi.js';

const MULTI_PLANAR = [C.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE, C.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE];

function queryFirstBuffer(device: Device, { bufferType: type }: Capability): Promise<void> {
  // Without room for its planes, a multi-planar buffer gets EINVAL, as one that does not exist does.
  const length = MULTI_PLANAR.includes(type) ? C.VIDEO_MAX_PLANES : 0;
  const planes = Buffer.alloc(length * STRUCTS.v4l2_plane.sizeof);
  return withTimeAbi(({ structs: { v4l2_buffer: S }, requests }) => {
    const buffer = struct(S, { index: 0, type, memory: C.V4L2_MEMORY_MMAP, length });
    const pointers = length > 0 ? [{ in: buffer, offset: S['m.planes'], to: planes }] : [];
    return device.ioctl(requests.VIDIOC_QUERYBUF, buffer, pointers);
  });
}

/** Buffers exist from just before a stream until just after it. */
function hasBuffers(device: Device, capability: Capability): Promise<boolean> {
  return succeeds(queryFirstBuffer(device, capability), 'EINVAL', 'ENOTTY', 'EBUSY');
}

/** Whether any program is streaming, and control events wait. It makes no USB transfer and claims nothing. */
export async function nodeState(
  device: Device,
  capability: Capability | undefined,
): Promise<{ isStreaming: boolean; hasEvents: boolean }> {
  // videobuf2 answers POLLIN with POLLERR until its queue streams. Asking would start a capture on a
  // driver that has read(); uvcvideo has not, and it may refuse VIDIOC_QUERYBUF to all but the owner.
  const isUvc = capability?.driver === 'uvcvideo';
  const [ready = 0] = await pollFds([[device.fd, POLL.PRI | (isUvc ? POLL.IN : 0)]], 0);
  if (ready & POLL.HUP) throw new SystemCallError('ENODEV', 'poll');
  return {
    isStreaming: isUvc
      ? (ready & POLL.ERR) === 0
      : capability !== undefined && (await hasBuffers(device, capability)),
    hasEvents: (ready & POLL.PRI) !== 0,
  };
}

/** Whether any program is streaming. */
export async function isStreaming(device: Device, capability: Capability): Promise<boolean> {
  if (capability.driver !== 'uvcvideo') return hasBuffers(device, capability);
  return (await nodeState(device, capability)).isStreaming;
}

/** Remembers a stream that has come and gone between two calls of isStreaming(). */
export interface StreamTrace {
  /** Once a stream is over: whether there was one since the last call. */
  take(): Promise<boolean>;
  close(): Promise<void>;
}

/**
 * Whether only the close of the queue's owner cancels it. Such a uvcvideo refuses VIDIOC_QUERYBUF to
 * other handles with EBUSY. One that leaves ownership to videobuf2 cancels an idle queue at every close.
 */
function onlyOwnerCancels(device: Device, capability: Capability): Promise<boolean> {
  return queryFirstBuffer(device, capability).then(
    () => false,
    (caught: unknown) => errorCode(caught) === 'EBUSY',
  );
}

/**
 * videobuf2 wakes its pollers for each frame and when the queue is cancelled, and an edge-triggered
 * epoll keeps that edge until it is asked. It also counts a program that only took the queue, as by
 * setting a format. The trace has a handle of its own, since a control event would count as a stream.
 * Undefined where asking would start a capture, or where any program's close would count.
 */
export async function traceStreams(
  device: Device,
  capability: Capability | undefined,
  open: () => Promise<Device>,
): Promise<StreamTrace | undefined> {
  if (capability?.driver !== 'uvcvideo' || !(await onlyOwnerCancels(device, capability)))
    return undefined;
  const own = await open();
  const epoll = await epollOn(own.fd, EPOLL.IN | EPOLL.ET).catch(async (caught: unknown) => {
    await own.close();
    throw caught;
  });
  // An idle queue is "ready" with POLLERR from the start.
  await epoll.take();
  return {
    take: () => epoll.take(),
    close: () => (epoll.close(), own.close()),
  };
}
