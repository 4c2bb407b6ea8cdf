import { type Format, satisfies } from '../control/format.js';
import type { Frame, FrameLayout, Stream } from '../control/frame.js';
import { errorCode } from '../support/system-error.js';
import { CONSTANTS as C, struct, STRUCTS } from './abi.js';
import { type Device, succeeds } from './device.js';
import { getFormat, setFormat } from './formats.js';
import { SystemCallError } from './libc.js';
import { type Mapping, mapMemory } from './mapping.js';
import { POLL, pollFds } from './poll.js';
import { type TimeAbi, withTimeAbi } from './time-abi.js';

const BUFFERS = 4;
const type = C.V4L2_BUF_TYPE_VIDEO_CAPTURE;
const memory = C.V4L2_MEMORY_MMAP;

async function ask(
  device: Device,
  request: 'VIDIOC_G_FMT' | 'VIDIOC_G_PARM',
): Promise<Buffer | undefined> {
  const answer = struct(STRUCTS[request === 'VIDIOC_G_FMT' ? 'v4l2_format' : 'v4l2_streamparm'], {
    type,
  });
  return (await succeeds(device.ioctl(request, answer), 'EINVAL', 'ENOTTY')) ? answer : undefined;
}

async function frameLayout(device: Device): Promise<FrameLayout> {
  const { pixelFormat = '' } = await getFormat(device, type);
  const format = await ask(device, 'VIDIOC_G_FMT');
  const field = (name: keyof typeof STRUCTS.v4l2_format): number =>
    format?.readUInt32LE(STRUCTS.v4l2_format[name]) ?? 0;
  // Zero in these two means "as is usual for the colorspace".
  const [range, encoding] = [field('fmt.pix.quantization'), field('fmt.pix.ycbcr_enc')];
  const colorspace = field('fmt.pix.colorspace');
  return {
    pixelFormat,
    width: field('fmt.pix.width'),
    height: field('fmt.pix.height'),
    bytesPerLine: field('fmt.pix.bytesperline'),
    isFullRange: range
      ? range === C.V4L2_QUANTIZATION_FULL_RANGE
      : colorspace === C.V4L2_COLORSPACE_JPEG,
    isRec709: encoding
      ? encoding === C.V4L2_YCBCR_ENC_709
      : colorspace === C.V4L2_COLORSPACE_REC709,
  };
}

async function requestBuffers(device: Device, count: number): Promise<number> {
  const request = struct(STRUCTS.v4l2_requestbuffers, { count, type, memory });
  await device.ioctl('VIDIOC_REQBUFS', request);
  return request.readUInt32LE(STRUCTS.v4l2_requestbuffers.count);
}

/** The layout of v4l2_buffer that this kernel takes. */
function bufferAbi(device: Device): Promise<TimeAbi> {
  return withTimeAbi(async (abi) => {
    const buffer = struct(abi.structs.v4l2_buffer, { type, memory });
    await device.ioctl(abi.requests.VIDIOC_QUERYBUF, buffer);
    return abi;
  });
}

/** A timeval's two fields lie before a timecode of 16 bytes. Both fit in their lower 32 bits. */
function timeOf(
  buffer: Buffer,
  { timestamp, sequence }: TimeAbi['structs']['v4l2_buffer'],
): number {
  const fieldSize = (sequence - 16 - timestamp) / 2;
  return buffer.readUInt32LE(timestamp) * 1000 + buffer.readUInt32LE(timestamp + fieldSize) / 1000;
}

async function nextFrame(
  device: Device,
  { structs: { v4l2_buffer: S }, requests }: TimeAbi,
  mappings: readonly Mapping[],
  milliseconds: number,
): Promise<Frame | undefined> {
  const [events = 0] = await pollFds([[device.fd, POLL.IN]], milliseconds);
  if (events === 0) return undefined;
  const buffer = struct(S, { type, memory });
  if (!(await succeeds(device.ioctl(requests.VIDIOC_DQBUF, buffer), 'EAGAIN'))) {
    if (events === POLL.IN) return undefined;
    // A queue that polls as failed would do so for ever.
    throw new SystemCallError('EIO', 'poll');
  }
  const [index, bytes] = [buffer.readUInt32LE(S.index), buffer.readUInt32LE(S.bytesused)];
  const isSound = bytes > 0 && (buffer.readUInt32LE(S.flags) & C.V4L2_BUF_FLAG_ERROR) === 0;
  const copy = isSound ? mappings[index]?.copy(bytes) : undefined;
  await device.ioctl(requests.VIDIOC_QBUF, struct(S, { index, type, memory }));
  return (
    copy && { bytes: copy, sequence: buffer.readUInt32LE(S.sequence), time: timeOf(buffer, S) }
  );
}

/**
 * Captures from a single-planar node for as long as `use` runs, then puts its format and frame rate
 * back. Rejects with EBUSY if another handle has the stream. Close the device afterwards: it may still
 * be a uvcvideo camera's owner.
 */
export async function withStream<T>(
  device: Device,
  wanted: Format,
  use: (stream: Stream) => Promise<T>,
): Promise<T> {
  const typeArgument = struct({ sizeof: 4, type: 0 }, { type });
  const undo: (() => Promise<unknown> | undefined)[] = [];
  try {
    if (!satisfies(await getFormat(device, type), wanted)) {
      // The driver's own structs, which hold more than a Format does.
      const [format, rate] = [
        await ask(device, 'VIDIOC_G_FMT'),
        await ask(device, 'VIDIOC_G_PARM'),
      ];
      undo.push(async () => {
        if (format) await device.ioctl('VIDIOC_S_FMT', format);
        if (rate) await device.ioctl('VIDIOC_S_PARM', rate);
      });
      await setFormat(device, type, wanted);
    }
    const count = await requestBuffers(device, BUFFERS);
    undo.push(() => requestBuffers(device, 0));
    const abi = await bufferAbi(device);
    const S = abi.structs.v4l2_buffer;
    const mappings: Mapping[] = [];
    undo.push(() => {
      for (const mapping of mappings) mapping.unmap();
      return undefined;
    });
    for (let index = 0; index < count; index++) {
      const buffer = struct(S, { index, type, memory });
      await device.ioctl(abi.requests.VIDIOC_QUERYBUF, buffer);
      const [offset, length] = [buffer.readUInt32LE(S['m.offset']), buffer.readUInt32LE(S.length)];
      mappings.push(await mapMemory(device.fd, offset, length));
      await device.ioctl(abi.requests.VIDIOC_QBUF, struct(S, { index, type, memory }));
    }
    const layout = await frameLayout(device);
    await device.ioctl('VIDIOC_STREAMON', typeArgument);
    undo.push(() => device.ioctl('VIDIOC_STREAMOFF', typeArgument));
    return await use({
      layout,
      next: (milliseconds) => nextFrame(device, abi, mappings, milliseconds),
    });
  } finally {
    for (const step of undo.reverse()) {
      // An unplugged camera refuses each step, and its memory must be unmapped all the same.
      await step()?.catch((caught: unknown) => {
        if (errorCode(caught) === undefined) throw caught;
      });
    }
  }
}
