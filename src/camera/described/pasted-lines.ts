import { FLAGS } from '../../control/control.js';
import type { Location, Source } from '../../support/source.js';

export interface PastedLine {
  readonly text: string;
  readonly at: Location;
}

/** No line of a listing is nearly as long, and cutting one bounds the work on it. */
export const MAX_LINE = 4096;

/** Glues each line that `runsOn` to the next, with nothing between them. */
function glue(
  lines: readonly PastedLine[],
  runsOn: (text: string, next: string) => boolean,
): PastedLine[] {
  const glued: PastedLine[] = [];
  lines.forEach((line, i) => {
    const last = glued.at(-1);
    if (last && last.text.length < MAX_LINE && runsOn(lines[i - 1]?.text ?? '', line.text))
      glued[glued.length - 1] = { ...last, text: last.text + line.text };
    else glued.push(line);
  });
  return glued;
}

/** A mail's source has `=3D` for every `=`, and ends a wrapped line with a bare one. */
function withoutQuotedPrintable(lines: readonly PastedLine[]): PastedLine[] {
  const marked = lines.map(({ text, at }) => ({ text: text.replace(/=$/, '\0'), at }));
  return glue(marked, (text) => text.endsWith('\0')).map(({ text, at }) => ({
    text: text
      .replaceAll('\0', '')
      .replace(/(=[0-9A-F]{2})+/g, (run) => Buffer.from(run.replaceAll('=', ''), 'hex').toString()),
    at,
  }));
}

const WHOLE_FIELD = new RegExp(
  `^((min|max|step|default|value)=(-?\\d+|0x[0-9a-f]+)|(flags=)?(${FLAGS.join('|')}),?)$`,
);

/** A terminal breaks every long line at one column, even inside a word. */
function withoutColumnBreaks(lines: readonly PastedLine[]): readonly PastedLine[] {
  const column = lines.reduce((most, { text }) => Math.max(most, text.length), 0);
  const isInsideField = (text: string, next: string): boolean => {
    if (text.length !== column) return false;
    const [start = '', end = ''] = [/\S+$/.exec(text.slice(-40))?.[0], /^\S+/.exec(next)?.[0]];
    return start !== '' && end !== '' && WHOLE_FIELD.test(start + end);
  };
  if (!lines.some(({ text }, i) => isInsideField(text, lines[i + 1]?.text ?? ''))) return lines;
  return glue(lines, (text, next) => text.length === column && !/^\s*\d+:|^error /.test(next));
}

/** A control's name and what follows it, up to the first field. */
const CONTROL = /(?<!\S)\w+\s+(?:0x[0-9a-f]{8}\s+)?\(\w+\)\s*:\s*\w+=/;
const LONGEST_PREFIX = 100;

/** A log's time and name, or a language's comment sign: what stands before every control. */
function withoutPrefix(lines: readonly PastedLine[]): readonly PastedLine[] {
  const starts = lines.flatMap(({ text }) => {
    const column = text.slice(0, MAX_LINE).search(CONTROL);
    return column < 0 ? [] : text.slice(0, column).trim();
  });
  const [first = ''] = starts;
  if (first === '' || first.length > LONGEST_PREFIX || starts.length < 2) return lines;
  const shape = first
    .replace(/[^\w\s]/g, (sign) => (sign < '\x7f' ? `\\${sign}` : sign))
    .replace(/\d+/g, '\\d+')
    .replace(/\s+/g, '\\s+');
  const prefix = new RegExp(`^\\s*${shape}(?!\\S)`);
  if (!starts.every((start) => prefix.test(start))) return lines;
  // Blanks in its place keep each line's width, by which wrapped lines are told.
  const blank = (found: string): string => found.replace(/\S/g, ' ');
  return lines.map(({ text, at }) => ({ text: text.replace(prefix, blank), at }));
}

/** A file's lines as they were before a mail program or a terminal cut them, where that is certain. */
export function pastedLines(source: Source): readonly PastedLine[] {
  const lines: PastedLine[] = [];
  for (const { text, at } of source.lines()) {
    // eslint-disable-next-line no-control-regex -- a terminal's colours around a prompt or a name
    const plain = text.includes('\x1b') ? text.replace(/(^|\s)(\x1b\[[\d;]{0,20}m)+/g, '$1') : text;
    if (plain.trim() !== '') lines.push({ text: plain, at });
  }
  const isMailSource = /\b(default|value)=3D/.test(source.text);
  return withoutPrefix(isMailSource ? withoutQuotedPrintable(lines) : withoutColumnBreaks(lines));
}
