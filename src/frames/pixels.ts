import type { FrameLayout } from '../control/frame.js';

/** Where one component's samples are. That of pixel x, y is at `start + (y >> yShift) * stride + (x >> xShift) * step`. */
export interface Plane {
  readonly start: number;
  readonly stride: number;
  readonly step: number;
  readonly xShift: number;
  readonly yShift: number;
}

/** Red, green and blue, from 0 to 1. */
export type Rgb = readonly [red: number, green: number, blue: number];

/** A frame in any format, read in place. */
export interface Pixels {
  readonly bytes: Uint8Array;
  readonly width: number;
  readonly height: number;
  /** Luma, or green. */
  readonly main: Plane;
  /** Cb and Cr, or blue and red. A grey picture has none. */
  readonly others: readonly [Plane, Plane] | undefined;
  /** The colour that a sample of each plane stands for, still gamma-encoded. */
  toRgb(main: number, second: number, third: number): Rgb;
}

const plane = (start: number, stride: number, step: number, xShift = 0, yShift = 0): Plane => ({
  start,
  stride,
  step,
  xShift,
  yShift,
});

type Planes = Pick<Pixels, 'main' | 'others'>;
type PlanesOf = (layout: FrameLayout) => Planes;

/** Two pixels in four bytes. The arguments are the offsets of the first Y, of Cb and of Cr. */
const packed =
  (y: number, cb: number, cr: number): PlanesOf =>
  ({ width, bytesPerLine }) => {
    const stride = bytesPerLine || 2 * width;
    return {
      main: plane(y, stride, 2),
      others: [plane(cb, stride, 4, 1), plane(cr, stride, 4, 1)],
    };
  };

const grey: PlanesOf = ({ width, bytesPerLine }) => ({
  main: plane(0, bytesPerLine || width, 1),
  others: undefined,
});

/** After the luma, one pair of Cb and Cr for each 2x2 pixels: in turn, or as two planes. */
const subsampled =
  (isInterleaved: boolean, cb: 0 | 1, cr: 0 | 1): PlanesOf =>
  (layout) => {
    const { main } = grey(layout);
    const [end, half] = [main.stride * layout.height, main.stride >> 1];
    const chroma = (place: number): Plane =>
      isInterleaved
        ? plane(end + place, main.stride, 2, 1, 1)
        : plane(end + place * half * Math.ceil(layout.height / 2), half, 1, 1, 1);
    return { main, others: [chroma(cb), chroma(cr)] };
  };

const FORMATS = new Map<string, PlanesOf>([
  ['YUYV', packed(0, 1, 3)],
  ['UYVY', packed(1, 0, 2)],
  ['YVYU', packed(0, 3, 1)],
  ['VYUY', packed(1, 2, 0)],
  ['NV12', subsampled(true, 0, 1)],
  ['NV21', subsampled(true, 1, 0)],
  ['YU12', subsampled(false, 0, 1)],
  ['YV12', subsampled(false, 1, 0)],
  ['GREY', grey],
]);

export const UNCOMPRESSED: readonly string[] = [...FORMATS.keys()];
export const COMPRESSED: readonly string[] = ['MJPG', 'JPEG'];

export function offsetIn(
  { start, stride, step, xShift, yShift }: Plane,
  x: number,
  y: number,
): number {
  return start + (y >> yShift) * stride + (x >> xShift) * step;
}

const greyToRgb: Pixels['toRgb'] = (level) => [level / 255, level / 255, level / 255];

function yuvToRgb({ isFullRange, isRec709 }: FrameLayout): Pixels['toRgb'] {
  const [black, lumaSpan, chromaSpan] = isFullRange ? [0, 255, 255] : [16, 219, 224];
  const [ofRed, ofBlue] = isRec709 ? [0.2126, 0.0722] : [0.299, 0.114];
  return (y, cb, cr) => {
    const luma = (y - black) / lumaSpan;
    const red = luma + (2 * (1 - ofRed) * (cr - 128)) / chromaSpan;
    const blue = luma + (2 * (1 - ofBlue) * (cb - 128)) / chromaSpan;
    return [red, (luma - ofRed * red - ofBlue * blue) / (1 - ofRed - ofBlue), blue];
  };
}

/** Undefined if the frame is cut short, or its format is none of UNCOMPRESSED. */
export function uncompressedPixels(bytes: Uint8Array, layout: FrameLayout): Pixels | undefined {
  const planes = FORMATS.get(layout.pixelFormat)?.(layout);
  if (!planes) return undefined;
  const { width, height } = layout;
  const isWhole = [planes.main, ...(planes.others ?? [])].every(
    (each) => offsetIn(each, width - 1, height - 1) < bytes.length,
  );
  const toRgb = planes.others ? yuvToRgb(layout) : greyToRgb;
  return isWhole ? { bytes, width, height, ...planes, toRgb } : undefined;
}

/** Rows without padding, of one byte a pixel, or of red, green and blue. */
export function decodedPixels(bytes: Uint8Array, width: number, height: number): Pixels {
  const size = { bytes, width, height };
  if (bytes.length < 3 * width * height)
    return { ...size, main: plane(0, width, 1), others: undefined, toRgb: greyToRgb };
  const component = (start: number): Plane => plane(start, 3 * width, 3);
  return {
    ...size,
    main: component(1),
    others: [component(2), component(0)],
    toRgb: (green, blue, red) => [red / 255, green / 255, blue / 255],
  };
}
