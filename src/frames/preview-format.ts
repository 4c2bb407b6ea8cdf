import type { Format, FormatChoice, SizeChoice, Span } from '../control/format.js';
import type { Area } from '../control/value.js';

/** What a page can show, best first, each with the greatest width worth sending through a tunnel. */
const WIDEST = new Map([
  ['MJPG', 1920],
  ['JPEG', 1920],
  ['YUYV', 800],
]);

function nearestIn({ min, max, step }: Span, wanted: number): number {
  const within = Math.min(Math.max(wanted, min), max);
  return within - ((within - min) % Math.max(step, 1));
}

/** Another shape is another field of view, so the shape counts for more than the width. */
function nearestSize(sizes: readonly SizeChoice[], wanted: Area): Area | undefined {
  const apart = (a: number, b: number): number => Math.abs(Math.log(a / b));
  const distance = ({ width, height }: Area): number =>
    4 * apart(width / height, wanted.width / wanted.height) + apart(width, wanted.width);
  return sizes
    .map(({ width, height }) => ({
      width: nearestIn(width, wanted.width),
      height: nearestIn(height, wanted.height),
    }))
    .sort((a, b) => distance(a) - distance(b))[0];
}

/** The format nearest to `usual` that a page can show, if the camera has any. */
export function previewFormat(choices: readonly FormatChoice[], usual: Format): Format | undefined {
  for (const [pixelFormat, widest] of WIDEST) {
    const choice = choices.find((each) => each.pixelFormat === pixelFormat);
    if (!choice) continue;
    const { width, height } = usual.size ?? { width: 640, height: 480 };
    const scale = Math.min(widest / width, 1);
    const size = { width: Math.round(width * scale), height: Math.round(height * scale) };
    return { pixelFormat, size: nearestSize(choice.sizes, size), fps: usual.fps };
  }
  return undefined;
}
