import { orList } from './spelling.js';
import type { Area } from './value.js';

/** A picture format, or as much of one as is known or wanted. */
export interface Format {
  /** A four-character code, without trailing spaces. */
  readonly pixelFormat?: string | undefined;
  readonly size?: Area | undefined;
  readonly fps?: number | undefined;
}

export interface Span {
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

/** One size, or a span of them, with its frame rates. No rates means that the driver lists none. */
export interface SizeChoice {
  readonly width: Span;
  readonly height: Span;
  readonly fps: readonly Omit<Span, 'step'>[];
}

export interface FormatChoice {
  readonly pixelFormat: string;
  readonly description: string;
  readonly sizes: readonly SizeChoice[];
}

export interface FormatProblem {
  readonly key: keyof Format;
  readonly message: string;
}

/** What other tools call the common formats. */
const ALIASES = new Map([
  ['MJPEG', 'MJPG'],
  ['YUY2', 'YUYV'],
  ['H.264', 'H264'],
]);

/** Intervals are whole units of 100 ns, so 30 fps may be reported as 30.00003. */
const FPS_SLACK = 0.011;

export function sameFps(a: number, b: number): boolean {
  return Math.abs(a - b) <= FPS_SLACK;
}

export function roundFps(fps: number): number {
  return Math.round(fps * 1000) / 1000;
}

export function sizeText({ width, height }: Area): string {
  return `${width}x${height}`;
}

/** `MJPG 1920x1080 30 fps` */
export function formatText({ pixelFormat, size, fps }: Format): string {
  return [pixelFormat, size && sizeText(size), fps && `${fps} fps`].filter(Boolean).join(' ');
}

export function sizeChoiceText({ width, height }: SizeChoice): string {
  const [least, most] = [`${width.min}x${height.min}`, `${width.max}x${height.max}`];
  return least === most ? least : `${least}..${most} in steps of ${width.step}x${height.step}`;
}

export function fpsChoicesText({ fps }: SizeChoice): string[] {
  return fps.map(({ min, max }) => (min === max ? `${min}` : `${min}..${max}`));
}

/** Whether `actual` has every part that `wanted` names. */
export function satisfies(actual: Format, wanted: Format): boolean {
  const { pixelFormat, size, fps } = wanted;
  return (
    (pixelFormat === undefined || pixelFormat === actual.pixelFormat) &&
    (size === undefined ||
      (size.width === actual.size?.width && size.height === actual.size.height)) &&
    (fps === undefined || (actual.fps !== undefined && sameFps(fps, actual.fps)))
  );
}

function findPixelFormat(
  typed: string,
  choices: readonly FormatChoice[],
): FormatChoice | undefined {
  const upper = typed.toUpperCase();
  return (
    choices.find(({ pixelFormat }) => pixelFormat === typed) ??
    choices.find(({ pixelFormat }) =>
      [upper, ALIASES.get(upper)].includes(pixelFormat.toUpperCase()),
    )
  );
}

const spans = ({ min, max, step }: Span, value: number): boolean =>
  value >= min && value <= max && (value - min) % Math.max(step, 1) === 0;

/**
 * The wanted format as the driver spells it, or what is wrong with it. Parts that are not named stay
 * as they are now, so the named ones must exist beside them.
 */
export function chooseFormat(
  wanted: Format,
  current: Format,
  choices: readonly FormatChoice[],
): Format | FormatProblem {
  const typed = wanted.pixelFormat ?? current.pixelFormat;
  if (typed === undefined) {
    // A listing may have the formats and not say which is the current one, so any of them will do.
    const tried = choices.map(({ pixelFormat }) =>
      chooseFormat(wanted, { ...current, pixelFormat }, choices),
    );
    const best = tried.find((each) => !('message' in each)) ?? tried[0];
    if (best) return best;
  }
  const choice = findPixelFormat(typed ?? '', choices);
  if (!choice) {
    const offered =
      choices.length > 0
        ? `use ${orList(
            choices.map((c) => c.pixelFormat),
            100,
          )}`
        : 'it lists none, so remove "format"';
    return {
      key: 'pixelFormat',
      message: `this camera has no pixel format "${typed ?? ''}"; ${offered}`,
    };
  }
  const chosen = { ...wanted, pixelFormat: wanted.pixelFormat && choice.pixelFormat };
  const size = wanted.size ?? current.size;
  if (!size || choice.sizes.length === 0) return chosen;

  const sizeChoice = choice.sizes.find(
    (c) => spans(c.width, size.width) && spans(c.height, size.height),
  );
  if (!sizeChoice) {
    const offered = orList(choice.sizes.map(sizeChoiceText), 40);
    return {
      key: 'size',
      message: `${choice.pixelFormat} has no size ${sizeText(size)}; give a size of ${offered}`,
    };
  }
  const { fps } = wanted;
  if (fps === undefined || sizeChoice.fps.length === 0) return chosen;
  if (sizeChoice.fps.some(({ min, max }) => fps >= min - FPS_SLACK && fps <= max + FPS_SLACK))
    return chosen;
  const offered = orList(fpsChoicesText(sizeChoice));
  return {
    key: 'fps',
    message: `${choice.pixelFormat} at ${sizeText(size)} has no ${fps} fps; use ${offered}`,
  };
}
