import { CONSTANTS as C, readString, struct, STRUCTS } from './abi.js';
import type { Device } from './device.js';

export interface Capability {
  readonly driver: string;
  readonly card: string;
  readonly bus: string;
  /** Undefined for a node that carries no picture: metadata, touch, VBI or radio. */
  readonly kind: 'capture' | 'output' | undefined;
  /** The enum v4l2_buf_type of its picture. */
  readonly bufferType: number;
}

const CODEC = C.V4L2_CAP_VIDEO_M2M | C.V4L2_CAP_VIDEO_M2M_MPLANE;

const PICTURES = [
  [C.V4L2_CAP_VIDEO_CAPTURE, 'capture', C.V4L2_BUF_TYPE_VIDEO_CAPTURE],
  [C.V4L2_CAP_VIDEO_CAPTURE_MPLANE, 'capture', C.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE],
  // A codec or scaler is fed pictures, and must not pass for a camera.
  [C.V4L2_CAP_VIDEO_OUTPUT | C.V4L2_CAP_VIDEO_M2M, 'output', C.V4L2_BUF_TYPE_VIDEO_OUTPUT],
  [
    C.V4L2_CAP_VIDEO_OUTPUT_MPLANE | C.V4L2_CAP_VIDEO_M2M_MPLANE,
    'output',
    C.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE,
  ],
] as const;

export async function queryCapability(device: Device): Promise<Capability> {
  const S = STRUCTS.v4l2_capability;
  const buffer = struct(S);
  await device.ioctl('VIDIOC_QUERYCAP', buffer);
  // `capabilities` describes the whole device, so a metadata node claims video capture there.
  const whole = buffer.readUInt32LE(S.capabilities);
  const caps = whole & C.V4L2_CAP_DEVICE_CAPS ? buffer.readUInt32LE(S.device_caps) : whole;
  const picture = PICTURES.find(
    ([bits, kind]) => caps & bits && !(kind === 'capture' && caps & CODEC),
  );
  return {
    driver: readString(buffer, S.driver, 16),
    card: readString(buffer, S.card, 32),
    bus: readString(buffer, S.bus_info, 32),
    kind: caps & C.V4L2_CAP_TOUCH ? undefined : picture?.[1],
    bufferType: picture?.[2] ?? 0,
  };
}
