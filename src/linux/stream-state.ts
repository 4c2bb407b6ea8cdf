import { CONSTANTS as C, struct, STRUCTS } from './abi.js';
import type { Capability } from './capability.js';
import { type Device, succeeds } from './device.js';
import { EPOLL, epollOn } from './epoll.js';
import { libc } from './libc.js';

const poll = libc<[Buffer, number, number]>('poll', 'int', ['void *', 'unsigned long', 'int']);
const [POLLIN, POLLERR] = [0x1, 0x8];
const POLLFD = { sizeof: 8, fd: 0, events: 4, revents: 6 };

/** Whether any program is streaming. It makes no USB transfer and claims nothing. */
export async function isStreaming(
  device: Device,
  { driver, bufferType }: Capability,
): Promise<boolean> {
  if (driver === 'uvcvideo') {
    // videobuf2 answers POLLERR until its queue streams. Asking for POLLIN would start a capture on a
    // driver that has read(); uvcvideo has not, and it refuses VIDIOC_QUERYBUF to all but the owner.
    const pollfd = struct(POLLFD, { fd: device.fd, events: POLLIN });
    await poll.async(pollfd, 1, 0);
    return (pollfd.readUInt16LE(POLLFD.revents) & POLLERR) === 0;
  }
  // Elsewhere, buffers exist from just before a stream until just after it.
  const buffer = struct(STRUCTS.v4l2_buffer, {
    index: 0,
    type: bufferType,
    memory: C.V4L2_MEMORY_MMAP,
  });
  return succeeds(device.ioctl('VIDIOC_QUERYBUF', buffer), 'EINVAL', 'ENOTTY', 'EBUSY');
}

/** Remembers a stream that has come and gone between two calls of isStreaming(). */
export interface StreamTrace {
  /** Once a stream is over: whether there was one since the last call. */
  take(): Promise<boolean>;
  close(): Promise<void>;
}

/**
 * For uvcvideo, on a handle that is used for nothing else: a control event would count as a stream.
 * videobuf2 wakes its pollers for each frame and when the queue is cancelled, and an edge-triggered
 * epoll keeps that edge until it is asked. It also counts a program that only took the queue, as by
 * setting a format.
 */
export async function traceStreams(device: Device): Promise<StreamTrace> {
  const epoll = await epollOn(device.fd, EPOLL.IN | EPOLL.ET).catch(async (caught: unknown) => {
    await device.close();
    throw caught;
  });
  // An idle queue is "ready" with POLLERR from the start.
  await epoll.take();
  return {
    take: () => epoll.take(),
    close: () => (epoll.close(), device.close()),
  };
}
