import { CONSTANTS as C, struct, STRUCTS } from './abi.js';
import type { Capability } from './capability.js';
import { type Device, succeeds } from './device.js';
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
