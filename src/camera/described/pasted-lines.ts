import { FLAGS } from '../../control/control.js';
import type { Location, Source } from '../../support/source.js';

export interface PastedLine {
  readonly text: string;
  readonly at: Location;
}

/** No line of a listing is nearly as long, and cutting one bounds the work on it. */
export const MAX_LINE = 4096;

/** Joins each line that `runsOn` to the next. */
function glue(
  lines: readonly PastedLine[],
  runsOn: (text: string, next: string) => boolean,
  join = (text: string, next: string): string => text + next,
): PastedLine[] {
  const glued: PastedLine[] = [];
  lines.forEach((line, i) => {
    const last = glued.at(-1);
    if (last && last.text.length < MAX_LINE && runsOn(lines[i - 1]?.text ?? '', line.text))
      glued[glued.length - 1] = { ...last, text: join(last.text, line.text) };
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

/** A control's name and what follows it, up to the first field. */
const CONTROL = /(?<!\S)(?!0x)\w+\s+(?:0x[0-9a-f]{8}\s+)?\(\w+\)\s*:\s*\w+=/;
const OWN_LINE =
  /^[\s>|#]*(\d+:(\s|$)|error |[A-Z][\w ]+ Controls\s*$|[^\s=']{1,80}\s+(0x\w{8}\s+)?\(\w+\)\s*:)/;
const MARGIN = /^[\s>|#]*/;

const widthOf = (text: string): number => text.trimEnd().length;
const lastWord = (text: string): string => /\S*$/.exec(text.trimEnd().slice(-40))?.[0] ?? '';

/** Whether the end of one line and the start of the next are two halves of a field. */
function splitsField(text: string, next: string): boolean {
  const [, start, after = ''] = /^(\S+)\s*(.?)/.exec(next.replace(MARGIN, '')) ?? [];
  // Digits that begin a sentence are not the rest of a number.
  const isProse = /^\d+$/.test(start ?? '') && /[^(<#[mdsvf]/.test(after);
  return start !== undefined && !isProse && WHOLE_FIELD.test(lastWord(text) + start);
}

/** A terminal breaks every long line at one column, even inside a word, and may pad the others. */
function withoutColumnBreaks(lines: readonly PastedLine[]): readonly PastedLine[] {
  const column = lines
    .filter(({ text }) => /\b(min|max|step|default|value)=|\b0x00[9a]/.test(text))
    .reduce((most, { text }) => Math.max(most, widthOf(text)), 0);
  const isFull = (text: string, next: string): boolean =>
    widthOf(text) === column && (!OWN_LINE.test(next) || /='[^']*$/.test(text));
  const margins = lines.flatMap(({ text: next }, i) => {
    const text = lines[i - 1]?.text ?? '';
    return isFull(text, next) && splitsField(text, next)
      ? (MARGIN.exec(next)?.[0].length ?? 0)
      : [];
  });
  if (margins.length === 0) return lines;
  const margin = margins.reduce((least, each) => Math.min(least, each));
  const runsOn = (text: string, next: string): boolean => {
    const isWhole = WHOLE_FIELD.test(lastWord(text)) || /value=.*\)\s*$/.test(text);
    return isFull(text, next) && (!isWhole || splitsField(text, next));
  };
  return glue(lines, runsOn, (text, next) => text.trimEnd() + next.slice(margin));
}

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
  return lines
    .map(({ text, at }) => ({ text: text.replace(prefix, blank), at }))
    .filter(({ text }) => text.trim() !== '');
}

// eslint-disable-next-line no-control-regex -- a terminal's colours, also those of grep inside a word
const HIGHLIGHT = /\x1b\[[\d;]{0,20}[mK]|<\/?(?:b|strong)>|\[\/?b\]|\*\*(?=\w)|(?<=[\w)])\*\*/g;

/** A value with the next control's name right after it, where a paste lost its line ends and blanks. */
const GLUED = /\bvalue=-?\d{1,20}(?=[a-z]\w{1,60} (?:0x\w{8} )?\()/g;

/** A program's log, syslog or a web page has a whole listing in one line, with codes for its line ends. */
function unfolded(text: string): string[] {
  const isFolded = /(\\n|#012|<br ?\/?>|&nbsp;)/.test(text) && !text.includes("value='");
  if (!isFolded) return [text];
  return text.replace(/\\t|#011|&nbsp;/g, ' ').split(/(?:\\r)?\\n|#012|<br ?\/?>/);
}

/** A file's lines as they were before a mail program or a terminal cut them, where that is certain. */
export function pastedLines(source: Source): readonly PastedLine[] {
  const lines: PastedLine[] = [];
  for (const { text, at } of source.lines()) {
    const plain = text.includes("value='")
      ? text
      : text.replaceAll('\u00a0', ' ').replace(HIGHLIGHT, '').replace(GLUED, '$& ');
    // In a command, such a code is an argument of echo or printf.
    for (const part of /\b(echo|printf)\b/.test(plain) ? [plain] : unfolded(plain)) {
      if (part.trim() !== '') lines.push({ text: part, at });
    }
  }
  const isMailSource = /\b(default|value)=3D/.test(source.text);
  return isMailSource
    ? withoutPrefix(withoutQuotedPrintable(lines))
    : withoutColumnBreaks(withoutPrefix(lines));
}
