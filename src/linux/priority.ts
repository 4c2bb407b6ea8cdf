import { CONSTANTS as C } from './abi.js';
import { type Device, succeeds } from './device.js';

/** Whether another handle has a higher V4L2 priority than ours, which keeps the default. */
export async function isOutranked(device: Device): Promise<boolean> {
  const highest = Buffer.alloc(4);
  const isKnown = await succeeds(device.ioctl('VIDIOC_G_PRIORITY', highest), 'ENOTTY', 'EINVAL');
  return isKnown && highest.readUInt32LE() > C.V4L2_PRIORITY_DEFAULT;
}
