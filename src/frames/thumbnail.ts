import { offsetIn, type Pixels, type Plane } from './pixels.js';

/** A copy in red, green, blue and alpha, scaled down to at most this width. */
export function thumbnail(
  pixels: Pixels,
  widest: number,
): { width: number; rgba: Uint8ClampedArray } {
  const { bytes, main, others } = pixels;
  const step = Math.ceil(pixels.width / widest);
  const [width, height] = [Math.floor(pixels.width / step), Math.floor(pixels.height / step)];
  const rgba = new Uint8ClampedArray(4 * width * height).fill(255);
  const sample = (plane: Plane | undefined, index: number): number =>
    (plane && bytes[offsetIn(plane, (index % width) * step, Math.floor(index / width) * step)]) ??
    0;
  for (let index = 0; index < width * height; index++) {
    const rgb = pixels.toRgb(
      sample(main, index),
      sample(others?.[0], index),
      sample(others?.[1], index),
    );
    for (const [channel, value] of rgb.entries()) rgba[4 * index + channel] = 255 * value;
  }
  return { width, rgba };
}
