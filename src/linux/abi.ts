/** Its timestamp moves the later fields, so a 32-bit system has two layouts: one for each time_t. */
function bufferFor(pointerSize: number, timeSize: number) {
  const memory = timeSize === 8 ? 60 : 48;
  return {
    sizeof: pointerSize === 8 ? 88 : timeSize === 8 ? 80 : 68,
    index: 0,
    type: 4,
    bytesused: 8,
    flags: 12,
    timestamp: timeSize === 8 ? 24 : 20,
    sequence: memory - 4,
    memory,
    'm.offset': memory + 4,
    'm.planes': memory + 4,
    length: memory + 4 + pointerSize,
  } as const;
}

/** Its timestamp moves the id. */
function eventFor(timeSize: number) {
  const wide = timeSize === 8;
  return {
    sizeof: wide ? 136 : 128,
    type: 0,
    'u.ctrl.changes': 8,
    pending: 72,
    id: wide ? 96 : 88,
  } as const;
}

/**
 * The kernel's structs, as sizes and offsets under their C names, for the two little-endian ABIs that
 * we run on. test/linux/abi.test.js has a C compiler hold every figure against the kernel's headers.
 */
function structsFor(pointerSize: 4 | 8) {
  const wide = pointerSize === 8;
  const formatUnion = pointerSize;
  // On 32-bit systems v4l2_event and v4l2_buffer have a 32-bit time_t here, as kernels old and new take.
  return {
    v4l2_capability: {
      sizeof: 104,
      driver: 0,
      card: 16,
      bus_info: 48,
      capabilities: 84,
      device_caps: 88,
    },
    v4l2_queryctrl: {
      sizeof: 68,
      id: 0,
      type: 4,
      name: 8,
      minimum: 40,
      maximum: 44,
      step: 48,
      default_value: 52,
      flags: 56,
    },
    v4l2_query_ext_ctrl: {
      sizeof: 232,
      id: 0,
      type: 4,
      name: 8,
      minimum: 40,
      maximum: 48,
      step: 56,
      default_value: 64,
      flags: 72,
      elem_size: 76,
      nr_of_dims: 84,
      dims: 88,
    },
    v4l2_querymenu: { sizeof: 44, id: 0, index: 4, name: 8, value: 8 },
    v4l2_control: { sizeof: 8, id: 0, value: 4 },
    v4l2_ext_control: { sizeof: 20, id: 0, size: 4, value: 12, ptr: 12 },
    v4l2_ext_controls: { sizeof: wide ? 32 : 24, which: 0, count: 4, controls: wide ? 24 : 20 },
    v4l2_event_subscription: { sizeof: 32, type: 0, id: 4 },
    v4l2_event: eventFor(pointerSize),
    v4l2_fmtdesc: { sizeof: 64, index: 0, type: 4, description: 12, pixelformat: 44 },
    v4l2_frmsizeenum: {
      sizeof: 44,
      index: 0,
      pixel_format: 4,
      type: 8,
      discrete: 12,
      stepwise: 12,
    },
    v4l2_frmivalenum: {
      sizeof: 52,
      index: 0,
      pixel_format: 4,
      width: 8,
      height: 12,
      type: 16,
      discrete: 20,
      stepwise: 20,
    },
    v4l2_format: {
      sizeof: 200 + formatUnion,
      type: 0,
      'fmt.pix.width': formatUnion,
      'fmt.pix.height': formatUnion + 4,
      'fmt.pix.pixelformat': formatUnion + 8,
      'fmt.pix.bytesperline': formatUnion + 16,
      'fmt.pix.colorspace': formatUnion + 24,
      'fmt.pix.ycbcr_enc': formatUnion + 36,
      'fmt.pix.quantization': formatUnion + 40,
      'fmt.pix_mp.pixelformat': formatUnion + 8,
    },
    v4l2_streamparm: { sizeof: 204, type: 0, 'parm.capture.timeperframe': 12 },
    v4l2_requestbuffers: { sizeof: 20, count: 0, type: 4, memory: 8 },
    v4l2_buffer: bufferFor(pointerSize, pointerSize),
    v4l2_plane: { sizeof: wide ? 64 : 60 },
    uvc_xu_control_query: {
      sizeof: wide ? 16 : 12,
      unit: 0,
      selector: 1,
      query: 2,
      size: 4,
      data: 8,
    },
  } as const;
}

type Structs = ReturnType<typeof structsFor>;

const [WRITE, READ] = [1, 2];

/** The _IOC macro of asm-generic/ioctl.h. */
function request(
  direction: number,
  type: string,
  number: number,
  { sizeof }: { sizeof: number },
): number {
  return ((direction << 30) | (sizeof << 16) | (type.charCodeAt(0) << 8) | number) >>> 0;
}

/** The structs that hold a time. */
type TimedStructs = Pick<Structs, 'v4l2_buffer' | 'v4l2_event'>;

function timedRequestsFor({ v4l2_buffer: buffer, v4l2_event: event }: TimedStructs) {
  return {
    VIDIOC_DQEVENT: request(READ, 'V', 89, event),
    VIDIOC_QUERYBUF: request(READ | WRITE, 'V', 9, buffer),
    VIDIOC_QBUF: request(READ | WRITE, 'V', 15, buffer),
    VIDIOC_DQBUF: request(READ | WRITE, 'V', 17, buffer),
  } as const;
}

function requestsFor(s: Structs) {
  const both = READ | WRITE;
  return {
    VIDIOC_QUERYCAP: request(READ, 'V', 0, s.v4l2_capability),
    VIDIOC_ENUM_FMT: request(both, 'V', 2, s.v4l2_fmtdesc),
    VIDIOC_G_FMT: request(both, 'V', 4, s.v4l2_format),
    VIDIOC_S_FMT: request(both, 'V', 5, s.v4l2_format),
    VIDIOC_REQBUFS: request(both, 'V', 8, s.v4l2_requestbuffers),
    ...timedRequestsFor(s),
    VIDIOC_STREAMON: request(WRITE, 'V', 18, { sizeof: 4 }),
    VIDIOC_STREAMOFF: request(WRITE, 'V', 19, { sizeof: 4 }),
    VIDIOC_G_PARM: request(both, 'V', 21, s.v4l2_streamparm),
    VIDIOC_S_PARM: request(both, 'V', 22, s.v4l2_streamparm),
    VIDIOC_G_CTRL: request(both, 'V', 27, s.v4l2_control),
    VIDIOC_S_CTRL: request(both, 'V', 28, s.v4l2_control),
    VIDIOC_QUERYCTRL: request(both, 'V', 36, s.v4l2_queryctrl),
    VIDIOC_QUERYMENU: request(both, 'V', 37, s.v4l2_querymenu),
    VIDIOC_G_PRIORITY: request(READ, 'V', 67, { sizeof: 4 }),
    VIDIOC_G_EXT_CTRLS: request(both, 'V', 71, s.v4l2_ext_controls),
    VIDIOC_S_EXT_CTRLS: request(both, 'V', 72, s.v4l2_ext_controls),
    VIDIOC_ENUM_FRAMESIZES: request(both, 'V', 74, s.v4l2_frmsizeenum),
    VIDIOC_ENUM_FRAMEINTERVALS: request(both, 'V', 75, s.v4l2_frmivalenum),
    VIDIOC_SUBSCRIBE_EVENT: request(WRITE, 'V', 90, s.v4l2_event_subscription),
    VIDIOC_QUERY_EXT_CTRL: request(both, 'V', 103, s.v4l2_query_ext_ctrl),
    UVCIOC_CTRL_QUERY: request(both, 'u', 0x21, s.uvc_xu_control_query),
  } as const;
}

export const CONSTANTS = {
  V4L2_CID_BASE: 0x00980900,
  V4L2_CID_LASTP1: 0x0098092c,
  V4L2_CID_PRIVATE_BASE: 0x08000000,
  V4L2_CTRL_ID_MASK: 0x0fffffff,
  V4L2_CTRL_FLAG_NEXT_CTRL: 0x80000000,
  V4L2_CTRL_FLAG_NEXT_COMPOUND: 0x40000000,
  V4L2_CTRL_TYPE_CTRL_CLASS: 6,
  V4L2_CTRL_MAX_DIMS: 4,
  V4L2_CTRL_WHICH_CUR_VAL: 0,
  V4L2_CTRL_WHICH_DEF_VAL: 0x0f000000,
  V4L2_CID_MAX_CTRLS: 1024,
  V4L2_CAP_VIDEO_CAPTURE: 0x1,
  V4L2_CAP_VIDEO_OUTPUT: 0x2,
  V4L2_CAP_VIDEO_CAPTURE_MPLANE: 0x1000,
  V4L2_CAP_VIDEO_OUTPUT_MPLANE: 0x2000,
  V4L2_CAP_VIDEO_M2M_MPLANE: 0x4000,
  V4L2_CAP_VIDEO_M2M: 0x8000,
  V4L2_CAP_TOUCH: 0x10000000,
  V4L2_CAP_DEVICE_CAPS: 0x80000000,
  V4L2_BUF_TYPE_VIDEO_CAPTURE: 1,
  V4L2_BUF_TYPE_VIDEO_OUTPUT: 2,
  V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE: 9,
  V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE: 10,
  V4L2_MEMORY_MMAP: 1,
  VIDEO_MAX_PLANES: 8,
  V4L2_PRIORITY_DEFAULT: 2,
  V4L2_BUF_FLAG_ERROR: 0x40,
  V4L2_COLORSPACE_REC709: 3,
  V4L2_COLORSPACE_JPEG: 7,
  V4L2_YCBCR_ENC_709: 2,
  V4L2_QUANTIZATION_FULL_RANGE: 1,
  V4L2_FRMSIZE_TYPE_DISCRETE: 1,
  V4L2_FRMIVAL_TYPE_DISCRETE: 1,
  V4L2_EVENT_CTRL: 3,
  V4L2_EVENT_CTRL_CH_VALUE: 1,
  V4L2_EVENT_CTRL_CH_FLAGS: 2,
  UVC_SET_CUR: 0x01,
  UVC_GET_CUR: 0x81,
  UVC_GET_LEN: 0x85,
  UVC_GET_DEF: 0x87,
};

/** The process's, not the kernel's: a Raspberry Pi often runs 32-bit programs on a 64-bit kernel. */
export const POINTER_SIZE = process.arch === 'arm' || process.arch === 'ia32' ? 4 : 8;

/** Both ABIs, by the size of a pointer. */
export const ABIS = {
  4: { structs: structsFor(4), requests: requestsFor(structsFor(4)) },
  8: { structs: structsFor(8), requests: requestsFor(structsFor(8)) },
};
export const { structs: STRUCTS, requests: REQUESTS } = ABIS[POINTER_SIZE];

/** What a 64-bit time_t changes. A 32-bit kernel without CONFIG_COMPAT_32BIT_TIME takes only these. */
export function time64For(pointerSize: number): {
  structs: TimedStructs;
  requests: ReturnType<typeof timedRequestsFor>;
} {
  const structs = { v4l2_buffer: bufferFor(pointerSize, 8), v4l2_event: eventFor(8) };
  return { structs, requests: timedRequestsFor(structs) };
}

/** Newer than the headers of Linux 6.1, which the other constants are held against. */
export const NEWER_CONSTANTS = {
  V4L2_CTRL_WHICH_MIN_VAL: 0x0f020000,
  V4L2_CTRL_WHICH_MAX_VAL: 0x0f030000,
};

export type RequestName = keyof typeof REQUESTS;

/** A zeroed struct, reserved fields and all, with these 32-bit fields set. */
export function struct<S extends { sizeof: number }>(
  layout: S,
  fields: Partial<Record<keyof S, number>> = {},
): Buffer {
  const buffer = Buffer.alloc(layout.sizeof);
  for (const key in fields) buffer.writeUInt32LE((fields[key] ?? 0) >>> 0, layout[key] as number);
  return buffer;
}

/** A C string, which a driver may have left without its terminator. */
export function readString(buffer: Buffer, offset: number, capacity: number): string {
  const field = buffer.subarray(offset, offset + capacity);
  const end = field.indexOf(0);
  return field.toString('utf8', 0, end < 0 ? field.length : end);
}
