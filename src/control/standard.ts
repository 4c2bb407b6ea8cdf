import { type Control, hexId, isMenu, type MenuItem } from './control.js';
import { isWithin, rangeOf } from './range.js';
import { slug, squash } from './spelling.js';

const USER = 0x00980900;
const CODEC = 0x00990900;
const CAMERA = 0x009a0900;
const FLASH = 0x009c0900;
const JPEG = 0x009d0900;
const IMAGE_SOURCE = 0x009e0900;
const IMAGE_PROC = 0x009f0900;

/** The ids that we reason about, named as in linux/v4l2-controls.h without `V4L2_CID_`. */
export const CID = {
  BRIGHTNESS: USER,
  HUE: USER + 3,
  AUTO_WHITE_BALANCE: USER + 12,
  RED_BALANCE: USER + 14,
  BLUE_BALANCE: USER + 15,
  EXPOSURE: USER + 17,
  AUTOGAIN: USER + 18,
  GAIN: USER + 19,
  HFLIP: USER + 20,
  VFLIP: USER + 21,
  HUE_AUTO: USER + 25,
  WHITE_BALANCE_TEMPERATURE: USER + 26,
  CHROMA_AGC: USER + 29,
  AUTOBRIGHTNESS: USER + 32,
  ROTATE: USER + 34,
  CHROMA_GAIN: USER + 36,
  MPEG_AUDIO_AAC_BITRATE: CODEC + 110,
  MPEG_VIDEO_BITRATE: CODEC + 207,
  MPEG_VIDEO_BITRATE_PEAK: CODEC + 208,
  MPEG_VIDEO_MULTI_SLICE_MAX_BYTES: CODEC + 219,
  MPEG_VIDEO_VBV_SIZE: CODEC + 222,
  MPEG_VIDEO_VBV_DELAY: CODEC + 225,
  MPEG_VIDEO_H264_CPB_SIZE: CODEC + 356,
  MPEG_VIDEO_H264_HIER_CODING_L0_BR: CODEC + 391,
  EXPOSURE_AUTO: CAMERA + 1,
  EXPOSURE_ABSOLUTE: CAMERA + 2,
  PAN_RELATIVE: CAMERA + 4,
  TILT_RELATIVE: CAMERA + 5,
  PAN_RESET: CAMERA + 6,
  TILT_RESET: CAMERA + 7,
  PAN_ABSOLUTE: CAMERA + 8,
  TILT_ABSOLUTE: CAMERA + 9,
  FOCUS_ABSOLUTE: CAMERA + 10,
  FOCUS_RELATIVE: CAMERA + 11,
  FOCUS_AUTO: CAMERA + 12,
  ZOOM_ABSOLUTE: CAMERA + 13,
  ZOOM_RELATIVE: CAMERA + 14,
  ZOOM_CONTINUOUS: CAMERA + 15,
  IRIS_ABSOLUTE: CAMERA + 17,
  IRIS_RELATIVE: CAMERA + 18,
  AUTO_EXPOSURE_BIAS: CAMERA + 19,
  AUTO_N_PRESET_WHITE_BALANCE: CAMERA + 20,
  ISO_SENSITIVITY: CAMERA + 23,
  ISO_SENSITIVITY_AUTO: CAMERA + 24,
  PAN_SPEED: CAMERA + 32,
  TILT_SPEED: CAMERA + 33,
  CAMERA_SENSOR_ROTATION: CAMERA + 35,
  VBLANK: IMAGE_SOURCE + 1,
  HBLANK: IMAGE_SOURCE + 2,
  LINK_FREQ: IMAGE_PROC + 1,
  PIXEL_RATE: IMAGE_PROC + 2,
} as const;

/** The kernel's name comes first; any others are uvcvideo's from before Linux 5.16. */
type Row = readonly [id: number, type: string, label: string, ...olderLabels: string[]];

// prettier-ignore
const ROWS: readonly Row[] = [
  [CID.BRIGHTNESS, 'int', 'Brightness'],
  [USER + 1, 'int', 'Contrast'],
  [USER + 2, 'int', 'Saturation'],
  [CID.HUE, 'int', 'Hue'],
  [USER + 5, 'int', 'Volume'],
  [USER + 6, 'int', 'Balance'],
  [USER + 7, 'int', 'Bass'],
  [USER + 8, 'int', 'Treble'],
  [USER + 9, 'bool', 'Mute'],
  [USER + 10, 'bool', 'Loudness'],
  [USER + 11, 'int', 'Black Level'],
  [CID.AUTO_WHITE_BALANCE, 'bool', 'White Balance, Automatic', 'White Balance Temperature, Auto', 'White Balance Component, Auto'],
  [USER + 13, 'button', 'Do White Balance'],
  [CID.RED_BALANCE, 'int', 'Red Balance', 'White Balance Red Component'],
  [CID.BLUE_BALANCE, 'int', 'Blue Balance', 'White Balance Blue Component'],
  [USER + 16, 'int', 'Gamma'],
  [CID.EXPOSURE, 'int', 'Exposure'],
  [CID.AUTOGAIN, 'bool', 'Gain, Automatic'],
  [CID.GAIN, 'int', 'Gain'],
  [CID.HFLIP, 'bool', 'Horizontal Flip'],
  [CID.VFLIP, 'bool', 'Vertical Flip'],
  [USER + 24, 'menu', 'Power Line Frequency'],
  [CID.HUE_AUTO, 'bool', 'Hue, Automatic', 'Hue, Auto'],
  [CID.WHITE_BALANCE_TEMPERATURE, 'int', 'White Balance Temperature'],
  [USER + 27, 'int', 'Sharpness'],
  [USER + 28, 'int', 'Backlight Compensation'],
  [CID.CHROMA_AGC, 'bool', 'Chroma AGC'],
  [USER + 30, 'bool', 'Color Killer'],
  [USER + 31, 'menu', 'Color Effects'],
  [CID.AUTOBRIGHTNESS, 'bool', 'Brightness, Automatic'],
  [USER + 33, 'int', 'Band-Stop Filter'],
  [CID.ROTATE, 'int', 'Rotate'],
  [USER + 35, 'int', 'Background Color'],
  [CID.CHROMA_GAIN, 'int', 'Chroma Gain'],
  [USER + 37, 'bool', 'Illuminator 1'],
  [USER + 38, 'bool', 'Illuminator 2'],
  [USER + 39, 'int', 'Min Number of Capture Buffers'],
  [USER + 40, 'int', 'Min Number of Output Buffers'],
  [USER + 41, 'int', 'Alpha Component'],
  [USER + 42, 'int', 'Color Effects, CbCr'],
  [USER + 43, 'int', 'Color Effects, RGB'],
  [CODEC + 203, 'int', 'Video GOP Size'],
  [CODEC + 206, 'menu', 'Video Bitrate Mode'],
  [CID.MPEG_VIDEO_BITRATE, 'int', 'Video Bitrate'],
  [CID.MPEG_VIDEO_BITRATE_PEAK, 'int', 'Video Peak Bitrate'],
  [CODEC + 226, 'bool', 'Repeat Sequence Header'],
  [CODEC + 229, 'button', 'Force Key Frame'],
  [CODEC + 353, 'int', 'H264 Minimum QP Value'],
  [CODEC + 354, 'int', 'H264 Maximum QP Value'],
  [CODEC + 358, 'int', 'H264 I-Frame Period'],
  [CODEC + 359, 'menu', 'H264 Level'],
  [CODEC + 363, 'menu', 'H264 Profile'],
  [CID.EXPOSURE_AUTO, 'menu', 'Auto Exposure', 'Exposure, Auto'],
  [CID.EXPOSURE_ABSOLUTE, 'int', 'Exposure Time, Absolute', 'Exposure (Absolute)'],
  [CAMERA + 3, 'bool', 'Exposure, Dynamic Framerate', 'Exposure, Auto Priority'],
  [CID.PAN_RELATIVE, 'int', 'Pan, Relative'],
  [CID.TILT_RELATIVE, 'int', 'Tilt, Relative'],
  [CID.PAN_RESET, 'button', 'Pan, Reset'],
  [CID.TILT_RESET, 'button', 'Tilt, Reset'],
  [CID.PAN_ABSOLUTE, 'int', 'Pan, Absolute'],
  [CID.TILT_ABSOLUTE, 'int', 'Tilt, Absolute'],
  [CID.FOCUS_ABSOLUTE, 'int', 'Focus, Absolute'],
  [CID.FOCUS_RELATIVE, 'int', 'Focus, Relative'],
  [CID.FOCUS_AUTO, 'bool', 'Focus, Automatic Continuous', 'Focus, Auto'],
  [CID.ZOOM_ABSOLUTE, 'int', 'Zoom, Absolute'],
  [CID.ZOOM_RELATIVE, 'int', 'Zoom, Relative'],
  [CID.ZOOM_CONTINUOUS, 'int', 'Zoom, Continuous'],
  [CAMERA + 16, 'bool', 'Privacy'],
  [CID.IRIS_ABSOLUTE, 'int', 'Iris, Absolute'],
  [CID.IRIS_RELATIVE, 'int', 'Iris, Relative'],
  [CID.AUTO_EXPOSURE_BIAS, 'intmenu', 'Auto Exposure, Bias'],
  [CID.AUTO_N_PRESET_WHITE_BALANCE, 'menu', 'White Balance, Auto & Preset'],
  [CAMERA + 21, 'bool', 'Wide Dynamic Range'],
  [CAMERA + 22, 'bool', 'Image Stabilization'],
  [CID.ISO_SENSITIVITY, 'intmenu', 'ISO Sensitivity'],
  [CID.ISO_SENSITIVITY_AUTO, 'menu', 'ISO Sensitivity, Auto'],
  [CAMERA + 25, 'menu', 'Exposure, Metering Mode'],
  [CAMERA + 26, 'menu', 'Scene Mode'],
  [CAMERA + 27, 'bitmask', '3A Lock'],
  [CAMERA + 28, 'button', 'Auto Focus, Start'],
  [CAMERA + 29, 'button', 'Auto Focus, Stop'],
  [CAMERA + 30, 'bitmask', 'Auto Focus, Status'],
  [CAMERA + 31, 'menu', 'Auto Focus, Range'],
  [CID.PAN_SPEED, 'int', 'Pan, Speed'],
  [CID.TILT_SPEED, 'int', 'Tilt, Speed'],
  [CAMERA + 34, 'menu', 'Camera Orientation'],
  [CID.CAMERA_SENSOR_ROTATION, 'int', 'Camera Sensor Rotation'],
  [CAMERA + 36, 'menu', 'HDR Sensor Mode'],
  [FLASH + 2, 'menu', 'Strobe Source'],
  [FLASH + 3, 'button', 'Strobe', 'Flash Strobe'],
  [FLASH + 4, 'button', 'Stop Strobe'],
  [FLASH + 6, 'int', 'Strobe Timeout'],
  [FLASH + 7, 'int', 'Intensity, Flash Mode'],
  [FLASH + 8, 'int', 'Intensity, Torch Mode'],
  [FLASH + 9, 'int', 'Intensity, Indicator'],
  [JPEG + 1, 'menu', 'Chroma Subsampling'],
  [JPEG + 2, 'int', 'Restart Interval'],
  [JPEG + 3, 'int', 'Compression Quality'],
  [CID.VBLANK, 'int', 'Vertical Blanking'],
  [CID.HBLANK, 'int', 'Horizontal Blanking'],
  [IMAGE_SOURCE + 3, 'int', 'Analogue Gain'],
  [IMAGE_SOURCE + 4, 'int', 'Red Pixel Value'],
  [IMAGE_SOURCE + 5, 'int', 'Green (Red) Pixel Value'],
  [IMAGE_SOURCE + 6, 'int', 'Blue Pixel Value'],
  [IMAGE_SOURCE + 7, 'int', 'Green (Blue) Pixel Value'],
  [CID.LINK_FREQ, 'intmenu', 'Link Frequency'],
  [CID.PIXEL_RATE, 'int64', 'Pixel Rate'],
  [IMAGE_PROC + 3, 'menu', 'Test Pattern'],
  [IMAGE_PROC + 5, 'int', 'Digital Gain'],
];

// prettier-ignore
const MENUS = new Map<number, readonly string[]>([
  [USER + 24, ['Disabled', '50 Hz', '60 Hz', 'Auto']],
  [USER + 31, ['None', 'Black & White', 'Sepia', 'Negative', 'Emboss', 'Sketch', 'Sky Blue', 'Grass Green', 'Skin Whiten', 'Vivid', 'Aqua', 'Art Freeze', 'Silhouette', 'Solarization', 'Antique', 'Set Cb/Cr']],
  [CODEC + 206, ['Variable Bitrate', 'Constant Bitrate', 'Constant Quality']],
  [CODEC + 359, '1 1b 1.1 1.2 1.3 2 2.1 2.2 3 3.1 3.2 4 4.1 4.2 5 5.1 5.2 6.0 6.1 6.2'.split(' ')],
  [CODEC + 363, ['Baseline', 'Constrained Baseline', 'Main', 'Extended', 'High', 'High 10', 'High 422']],
  [CID.EXPOSURE_AUTO, ['Auto Mode', 'Manual Mode', 'Shutter Priority Mode', 'Aperture Priority Mode']],
  [CID.AUTO_N_PRESET_WHITE_BALANCE, ['Manual', 'Auto', 'Incandescent', 'Fluorescent', 'Fluorescent H', 'Horizon', 'Daylight', 'Flash', 'Cloudy', 'Shade']],
  [CID.ISO_SENSITIVITY_AUTO, ['Manual', 'Auto']],
  [CAMERA + 25, ['Average', 'Center Weighted', 'Spot', 'Matrix']],
  [CAMERA + 26, ['None', 'Backlight', 'Beach/Snow', 'Candle Light', 'Dusk/Dawn', 'Fall Colors', 'Fireworks', 'Landscape', 'Night', 'Party/Indoor', 'Portrait', 'Sports', 'Sunset', 'Text']],
  [CAMERA + 31, ['Auto', 'Normal', 'Macro', 'Infinity']],
  [CAMERA + 34, ['Front', 'Back', 'External']],
  [FLASH + 2, ['Software', 'External']],
  [JPEG + 1, ['4:4:4', '4:2:2', '4:2:0', '4:1:1', '4:1:0', 'Gray']],
]);

const HEADINGS = new Map([
  [0x98, 'User Controls'],
  [0x99, 'Codec Controls'],
  [0x9a, 'Camera Controls'],
  [0x9c, 'Flash Controls'],
  [0x9d, 'JPEG Compression Controls'],
  [0x9e, 'Image Source Controls'],
  [0x9f, 'Image Processing Controls'],
  [0xa0, 'Digital Video Controls'],
  [0xa3, 'Detection Controls'],
  [0xa4, 'Stateless Codec Controls'],
  [0xa5, 'Colorimetry Controls'],
]);

export const STANDARD_CLASSES: readonly number[] = [...HEADINGS.keys()];

const ROW_BY_ID = new Map(ROWS.map((row) => [row[0], row]));
const ID_BY_NAME = new Map<string, number>();
for (const [id, , ...labels] of ROWS) for (const label of labels) ID_BY_NAME.set(squash(label), id);

export function classOf(id: number): number {
  return id >> 16;
}

export function standardHeading(id: number): string {
  return HEADINGS.get(classOf(id)) ?? 'Other Controls';
}

/** The id that either generation of a standard name stands for, in any spelling. */
export function standardId(name: string): number | undefined {
  return ID_BY_NAME.get(squash(name));
}

/** Every name that a standard control has had, as v4l2-ctl prints them, today's first. */
export function standardNames(id: number): string[] {
  const row = ROW_BY_ID.get(id);
  if (!row) return [];
  const [, , ...labels] = row;
  return labels.map(slug);
}

/** A control of which we know only the id or the name: the standard fills in what it can. */
export function assumedControl(id: number, knownLabel?: string): Control {
  const [, type = 'int', standardLabel] = ROW_BY_ID.get(id) ?? [];
  const label = knownLabel ?? standardLabel ?? hexId(id);
  const heading = standardHeading(id);
  const control = { id, name: slug(label), label, heading, type, flags: [], dims: [] };
  return isMenu(control) ? withAssumedMenu(control, []) : control;
}

/**
 * A menu whose items could not be listed, from index `from` on. They are unknown, not absent: the
 * standard tells some, beside those that were `seen`.
 */
export function withAssumedMenu(control: Control, seen: readonly MenuItem[], from = 0): Control {
  const range = rangeOf(control);
  const standard = (MENUS.get(control.id) ?? [])
    .map((label, index) => ({ index, label }))
    .filter(({ index }) => index >= from)
    .filter(({ index }) => !range || isWithin(BigInt(index), { ...range, step: 1n }));
  const known = new Map([...standard, ...seen].map((item) => [item.index, item]));
  const menu = [...known.values()].sort((a, b) => a.index - b.index);
  return { ...control, menu, menuAssumed: true };
}
