import type { YuyvLayout } from '../view.js';

/** Two pixels in four bytes, Y U Y V, as RGBA. */
export function yuyvToRgba(bytes: Uint8Array, layout: YuyvLayout): Uint8ClampedArray<ArrayBuffer> {
  const { width, height, isFullRange, isRec709 } = layout;
  const stride = layout.bytesPerLine || 2 * width;
  const [black, lumaGain, chromaGain] = isFullRange ? [0, 1, 1] : [16, 255 / 219, 255 / 224];
  const [red, blue] = isRec709 ? [0.2126, 0.0722] : [0.299, 0.114];
  const [redOfV, blueOfU] = [2 * (1 - red) * chromaGain, 2 * (1 - blue) * chromaGain];
  const green = 1 - red - blue;
  const [greenOfV, greenOfU] = [(redOfV * red) / green, (blueOfU * blue) / green];
  const rgba = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let row = 0, out = 0; row < height; row++) {
    for (let column = 0; column < width; column++, out += 4) {
      const pair = row * stride + 4 * (column >> 1);
      const y = ((bytes[row * stride + 2 * column] ?? 0) - black) * lumaGain;
      const u = (bytes[pair + 1] ?? 128) - 128;
      const v = (bytes[pair + 3] ?? 128) - 128;
      rgba[out] = y + redOfV * v;
      rgba[out + 1] = y - greenOfV * v - greenOfU * u;
      rgba[out + 2] = y + blueOfU * u;
    }
  }
  return rgba;
}

export const BINS = 64;

export interface Levels {
  /** How many pixels each bin holds, for red, green and blue. */
  readonly channels: readonly (readonly number[])[];
  /** The parts of the picture that are black, and where any one colour is at its limit. */
  readonly shadows: number;
  readonly highlights: number;
}

/** JPEG's ringing keeps a clipped area from being exactly black or white. */
const [BLACK, WHITE] = [3, 252];

export function levelsOf(rgba: Uint8ClampedArray): Levels {
  const channels = [0, 1, 2].map(() => new Array<number>(BINS).fill(0));
  let [shadows, highlights] = [0, 0];
  for (let at = 0; at < rgba.length; at += 4) {
    let brightest = 0;
    channels.forEach((bins, channel) => {
      const level = rgba[at + channel] ?? 0;
      const bin = (level * BINS) >> 8;
      bins[bin] = (bins[bin] ?? 0) + 1;
      brightest = Math.max(brightest, level);
    });
    if (brightest <= BLACK) shadows++;
    if (brightest >= WHITE) highlights++;
  }
  const pixels = rgba.length / 4;
  return { channels, shadows: shadows / pixels, highlights: highlights / pixels };
}
