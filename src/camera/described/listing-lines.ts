import { checkCount } from '../../support/limits.js';
import type { Source } from '../../support/source.js';
import { MAX_LINE, type PastedLine, pastedLines } from './pasted-lines.js';

/** `brightness 0x00980900 (int) : ...`; older releases print no id. */
export const CONTROL_LINE = /^([^\s=]+) (?:(0x[0-9a-f]{8}) )?\(([a-z][a-z0-9-]{1,30})\) :(.*)$/i;
export const MENU_ITEM = /^(\d{1,9}):(?:\s+(.*))?$/;
export const READ_ERROR = /^error -?\d+ getting (?:ext_)?ctrl ?(.*)$/;
export const HEADING = /^[A-Z][\w ,./&-]{0,40} Controls$/;

/** A control's line up to its colon, wherever it starts or is broken; or a string, which may look like one. */
const HEAD =
  /value='(?:[^'\\]|\\.){0,1024}'|(?<!\S)(?!0x[0-9a-f]{8}\s+\()([^\s=]{1,200})\s+(?:(0x[0-9a-f]{8})\s+)?\(([a-z][a-z0-9-]{1,30})\)\s*:(?=\s*\w+=|[ \t]*$)/gim;
/** What Markdown, HTML or a forum's code tags leave on a name. */
const MARKUP = /^(?:\[\w+\]|<\w+>|[`*"/])+(?=\w)|(?<=\w)[`*]+$|\\(?=_)/g;
const FIELD = /^(min|max|step|default|value|flags|dims|elems|type)=|^\[\d+\]/;

/** The kernel keeps a camera's name and a menu's label in 32 bytes. */
const NAMED = /^(?:\d+|Card type\s*):\s*(.{0,31})$/;

interface Line extends PastedLine {
  /** The columns that it took up where it was pasted. */
  readonly width: number;
}

/** Takes off the quote marks and comment signs that mail programs and forums add. */
function withoutMargin({ text, at }: PastedLine): Line {
  return {
    text: text.replace(/^(?:\s|[>|#](?=[\s>|\w]|$)){1,200}/, '').trim(),
    at,
    width: text.slice(0, MAX_LINE).trimEnd().replace(/\t/g, ' '.repeat(8)).length,
  };
}

/** Starts a line at each control's head, and makes the head whole. What came before it stays behind. */
function splitAtHeads(source: Source, lines: readonly Line[]): Line[] {
  const marked = lines
    .map(({ text }) => text)
    .join('\n')
    .replace(HEAD, (all, name?: string, id?: string, type?: string) => {
      if (name === undefined) return all;
      return `\0${name.replace(MARKUP, '')} ${id ? `${id} ` : ''}(${type ?? ''}) :${all.replace(/[^\n]/g, '')}`;
    });
  checkCount(source.file, marked, '\0', 'controls');
  return marked.split('\n').flatMap((whole, i) => {
    const line = lines[i];
    const parts = whole.split('\0').map((part) => part.slice(0, MAX_LINE).trim());
    return line ? parts.filter(Boolean).map((text) => ({ ...line, text })) : [];
  });
}

function continuesControl(before: string, text: string): boolean {
  const isInString = /value='(?:[^'\\]|\\.)*$/.test(before);
  const unclosed = before.lastIndexOf('(') > before.lastIndexOf(')') && !before.includes("value='");
  const isLabel = text.startsWith('(') && /value=\S+$/.test(before);
  const isPlaceholder = /value=unsupported( payload)?$/.test(before);
  return (
    FIELD.test(text) || before.endsWith(',') || isInString || unclosed || isLabel || isPlaceholder
  );
}

/** Whether a name goes on here: its next word had no room, and the whole is no longer than a name. */
function continuesName(before: Line, text: string, wrapWidth: number): boolean {
  const isOwnLine = MENU_ITEM.test(text) || HEADING.test(text) || /^Bus info|[$#@]/.test(text);
  const [word = ''] = text.split(' ', 1);
  return (
    !isOwnLine && before.width + 1 + word.length > wrapWidth && NAMED.test(`${before.text} ${text}`)
  );
}

/** A listing's lines, trimmed, with those that were wrapped put together again. */
export function listingLines(source: Source): PastedLine[] {
  checkCount(source.file, source.text, '\n', 'lines');
  const split = splitAtHeads(source, pastedLines(source).map(withoutMargin));
  const isWrapped = split.some(({ text }) => FIELD.test(text));
  const wrapWidth = split
    .filter(({ text }) => FIELD.test(text) || CONTROL_LINE.test(text))
    .reduce((most, { width }) => Math.max(most, width), isWrapped ? 0 : Infinity);
  const lines: Line[] = [];
  for (const line of split) {
    const last = lines.at(-1);
    const joins =
      last !== undefined &&
      last.text.length < MAX_LINE &&
      !CONTROL_LINE.test(line.text) &&
      (CONTROL_LINE.test(last.text)
        ? continuesControl(last.text, line.text)
        : continuesName(last, line.text, wrapWidth));
    if (joins)
      lines[lines.length - 1] = { ...line, at: last.at, text: `${last.text} ${line.text}` };
    else lines.push(line);
  }
  return lines;
}
