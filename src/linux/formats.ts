import {
  type Format,
  type FormatChoice,
  roundFps,
  type SizeChoice,
  type Span,
} from '../control/format.js';
import { CONSTANTS as C, readString, type RequestName, struct, STRUCTS } from './abi.js';
import { type Device, succeeds } from './device.js';

const MAX_ENTRIES = 512;
const BIG_ENDIAN_FORMAT = 0x80000000;

function fourccText(code: number): string {
  const text = String.fromCharCode(
    ...[0, 8, 16, 24].map((shift) => (code >>> shift) & 0x7f),
  ).trimEnd();
  return code & BIG_ENDIAN_FORMAT ? `${text}-BE` : text;
}

function fourccCode(text: string): number {
  const code = Buffer.from(text.replace(/-BE$/, '').padEnd(4), 'latin1').readUInt32LE();
  return (text.endsWith('-BE') ? code | BIG_ENDIAN_FORMAT : code) >>> 0;
}

/** The answers to an ENUM ioctl, for indices from 0 until the driver refuses one. */
async function enumerate(
  device: Device,
  request: RequestName,
  question: (index: number) => Buffer,
): Promise<Buffer[]> {
  const answers: Buffer[] = [];
  while (answers.length < MAX_ENTRIES) {
    const buffer = question(answers.length);
    if (!(await succeeds(device.ioctl(request, buffer), 'EINVAL', 'ENOTTY', 'ENODATA'))) break;
    answers.push(buffer);
  }
  return answers;
}

/** A struct v4l2_fract holds the seconds that one frame takes. */
function fpsAt(buffer: Buffer, offset: number): number {
  const seconds = buffer.readUInt32LE(offset);
  return seconds === 0 ? 0 : roundFps(buffer.readUInt32LE(offset + 4) / seconds);
}

async function frameRates(
  device: Device,
  code: number,
  width: number,
  height: number,
): Promise<SizeChoice['fps']> {
  const S = STRUCTS.v4l2_frmivalenum;
  const answers = await enumerate(device, 'VIDIOC_ENUM_FRAMEINTERVALS', (index) =>
    struct(S, { index, pixel_format: code, width, height }),
  );
  return answers.map((answer) => {
    const isDiscrete = answer.readUInt32LE(S.type) === C.V4L2_FRMIVAL_TYPE_DISCRETE;
    // The shortest interval comes first, and is the highest rate.
    return {
      min: fpsAt(answer, isDiscrete ? S.discrete : S.stepwise + 8),
      max: fpsAt(answer, S.discrete),
    };
  });
}

async function frameSizes(device: Device, code: number): Promise<SizeChoice[]> {
  const S = STRUCTS.v4l2_frmsizeenum;
  const sizes: SizeChoice[] = [];
  for (const answer of await enumerate(device, 'VIDIOC_ENUM_FRAMESIZES', (index) =>
    struct(S, { index, pixel_format: code }),
  )) {
    const field = (i: number): number => answer.readUInt32LE(S.stepwise + 4 * i);
    const isDiscrete = answer.readUInt32LE(S.type) === C.V4L2_FRMSIZE_TYPE_DISCRETE;
    const span = (axis: number): Span =>
      isDiscrete
        ? { min: field(axis), max: field(axis), step: 1 }
        : { min: field(3 * axis), max: field(3 * axis + 1), step: field(3 * axis + 2) };
    const [width, height] = [span(0), span(1)];
    // Of a span of sizes, the smallest has the widest choice of rates.
    sizes.push({ width, height, fps: await frameRates(device, code, width.min, height.min) });
  }
  return sizes;
}

export async function enumerateFormats(device: Device, type: number): Promise<FormatChoice[]> {
  const S = STRUCTS.v4l2_fmtdesc;
  const choices: FormatChoice[] = [];
  for (const answer of await enumerate(device, 'VIDIOC_ENUM_FMT', (index) =>
    struct(S, { index, type }),
  )) {
    const code = answer.readUInt32LE(S.pixelformat);
    choices.push({
      pixelFormat: fourccText(code),
      description: readString(answer, S.description, 32),
      sizes: await frameSizes(device, code),
    });
  }
  return choices;
}

// The single-planar and multi-planar structs begin alike, as do the capture and output parameters.
const FORMAT = STRUCTS.v4l2_format;
const PARM = STRUCTS.v4l2_streamparm;
const INTERVAL = PARM['parm.capture.timeperframe'];

export async function getFormat(device: Device, type: number): Promise<Format> {
  const [format, parm] = [struct(FORMAT, { type }), struct(PARM, { type })];
  if (!(await succeeds(device.ioctl('VIDIOC_G_FMT', format), 'EINVAL', 'ENOTTY'))) return {};
  const hasRate = await succeeds(device.ioctl('VIDIOC_G_PARM', parm), 'EINVAL', 'ENOTTY');
  return {
    pixelFormat: fourccText(format.readUInt32LE(FORMAT['fmt.pix.pixelformat'])),
    size: {
      width: format.readUInt32LE(FORMAT['fmt.pix.width']),
      height: format.readUInt32LE(FORMAT['fmt.pix.height']),
    },
    fps: hasRate && fpsAt(parm, INTERVAL) > 0 ? fpsAt(parm, INTERVAL) : undefined,
  };
}

/**
 * Sets the parts that are named and keeps the rest. Through Linux 6.12 this makes the handle a
 * uvcvideo camera's owner until it is closed, even if the call fails.
 */
export async function setFormat(device: Device, type: number, wanted: Format): Promise<void> {
  const current = await getFormat(device, type);
  const {
    pixelFormat = current.pixelFormat ?? '',
    size = current.size,
    fps = current.fps,
  } = wanted;
  if (wanted.pixelFormat !== undefined || wanted.size) {
    // The other fields stay zero, so that the driver derives them from these.
    const fields = {
      'fmt.pix.pixelformat': fourccCode(pixelFormat),
      'fmt.pix.width': size?.width,
      'fmt.pix.height': size?.height,
    };
    await device.ioctl('VIDIOC_S_FMT', struct(FORMAT, { type, ...fields }));
  }
  // VIDIOC_S_FMT resets the rate, so it is set second, named or not.
  if (fps === undefined) return;
  const parm = struct(PARM, { type });
  parm.writeUInt32LE(1000, INTERVAL);
  parm.writeUInt32LE(Math.round(fps * 1000), INTERVAL + 4);
  await succeeds(device.ioctl('VIDIOC_S_PARM', parm), 'ENOTTY');
}
