import {
  type Format,
  type FormatChoice,
  sameFps,
  type SizeChoice,
  type Span,
} from '../control/format.js';
import type { Area } from '../control/value.js';
import { COMPRESSED, UNCOMPRESSED } from './pixels.js';

/** What a page can show, best first, each with the greatest width worth sending through a tunnel. */
const WIDEST = new Map([
  ['MJPG', 1920],
  ['JPEG', 1920],
  ['YUYV', 800],
]);

/** Enough to judge focus by, and cheap to measure on a slow processor. */
const MEASURED_WIDTH = 320;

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

/** The usual size, scaled down to at most this width. */
function atMost(widest: number, usual: Format): Area {
  const { width, height } = usual.size ?? { width: 640, height: 480 };
  const scale = Math.min(widest / width, 1);
  return { width: Math.round(width * scale), height: Math.round(height * scale) };
}

/** The format nearest to `usual` that a page can show, if the camera has any. */
export function previewFormat(choices: readonly FormatChoice[], usual: Format): Format | undefined {
  for (const [pixelFormat, widest] of WIDEST) {
    const choice = choices.find((each) => each.pixelFormat === pixelFormat);
    if (!choice) continue;
    return { pixelFormat, size: nearestSize(choice.sizes, atMost(widest, usual)), fps: usual.fps };
  }
  return undefined;
}

function hasRate({ fps: rates }: SizeChoice, fps: number | undefined): boolean {
  if (fps === undefined || rates.length === 0) return true;
  return rates.some(({ min, max }) => sameFps(fps, Math.min(Math.max(fps, min), max)));
}

/**
 * A small format whose frames can be measured, if the camera has any. The frame rate limits the
 * exposure, so keeping it comes first; then colour; then frames that need no decoder.
 */
export function measuringFormat(
  choices: readonly FormatChoice[],
  usual: Format,
  keepsSize = false,
): Format | undefined {
  const inColour = UNCOMPRESSED.filter((name) => name !== 'GREY');
  const offered = [...inColour, ...COMPRESSED, 'GREY'].flatMap(
    (name) => choices.find(({ pixelFormat }) => pixelFormat === name) ?? [],
  );
  const atRate = offered
    .map((choice) => ({ ...choice, sizes: choice.sizes.filter((s) => hasRate(s, usual.fps)) }))
    .find(({ sizes }) => sizes.length > 0);
  const choice = atRate ?? offered[0];
  if (!choice) return undefined;
  const size = nearestSize(choice.sizes, atMost(keepsSize ? Infinity : MEASURED_WIDTH, usual));
  return { pixelFormat: choice.pixelFormat, size, fps: usual.fps };
}
