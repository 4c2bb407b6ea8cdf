import type { FormatChoice, SizeChoice } from '../../control/format.js';
import type { PastedLine } from './pasted-lines.js';

/** Where `--list-formats-ext` begins a format, in the newer layout and in the older. */
const FORMAT =
  /\[\d+\]: '([^']{1,4}(?:-BE)?)'|Index ?: \d+ Type ?: [\w ]{1,40} Pixel Format ?: '([^']{1,4})'/g;
const DESCRIPTION =
  /^ \((.{1,40}?)(?:, (?:compressed|emulated)[^)]*)?\)(?: Size:| ?$)|Name ?: (.{1,32}?)(?: Size:| ?$)/;
const SIZE =
  /^(\w+) (\d{1,9})x(\d{1,9})(?: - (\d{1,9})x(\d{1,9}))?(?: with step (\d{1,9})\/(\d{1,9}))?/;
const RATE = /Interval: \w+ [^()]{0,80}\((\d+(?:\.\d+)?)(?:-(\d+(?:\.\d+)?))? fps\)/g;

function sizeIn(text: string): SizeChoice[] {
  const [, , width, height, widest = width, tallest = height, across = 1, down = 1] =
    SIZE.exec(text) ?? [];
  if (width === undefined) return [];
  const fps = Array.from(text.matchAll(RATE), ([, min, max = min]) => ({
    min: Number(min),
    max: Number(max),
  }));
  return [
    {
      width: { min: Number(width), max: Number(widest), step: Number(across) },
      height: { min: Number(height), max: Number(tallest), step: Number(down) },
      fps,
    },
  ];
}

/** What `--list-formats` or `--list-formats-ext` printed among these lines, however they are broken. */
export function formatsIn(lines: readonly PastedLine[]): FormatChoice[] | undefined {
  const text = lines
    .map((line) => line.text)
    .join(' ')
    .replace(/\s+/g, ' ');
  const starts = [...text.matchAll(FORMAT)];
  const formats = new Map<string, FormatChoice>();
  for (const [i, { 0: head, 1: newer, 2: older, index }] of starts.entries()) {
    const rest = text.slice(index + head.length, starts[i + 1]?.index);
    const pixelFormat = (newer ?? older ?? '').trimEnd();
    const [, named, olderNamed] = DESCRIPTION.exec(rest) ?? [];
    const sizes = rest.split(' Size: ').slice(1).flatMap(sizeIn);
    // The short list may be pasted after the long one.
    if (sizes.length === 0 && formats.has(pixelFormat)) continue;
    formats.set(pixelFormat, { pixelFormat, description: named ?? olderNamed ?? '', sizes });
  }
  return formats.size > 0 ? [...formats.values()] : undefined;
}
