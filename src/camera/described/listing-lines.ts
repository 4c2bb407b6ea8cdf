import { checkCount } from '../../support/limits.js';
import type { Source } from '../../support/source.js';
import { type ListingLine, markCutLines } from './cut-lines.js';
import {
  CONTROL_LINE,
  FIELD,
  HEADING,
  LONGEST_NAME,
  MENU_ITEM,
  READ_ERROR,
  REMARK,
} from './listing-syntax.js';
import { MAX_LINE, type PastedLine, pastedLines } from './pasted-lines.js';
import { splitRunTogether } from './run-together.js';

/** A control's line up to its colon, wherever it starts or is broken; or a string, which may look like one. */
const HEAD =
  /value='(?:[^'\\]|\\.){0,1024}'|(?<!\S)(?!0x[0-9a-f]{8}\s+\(|Controls\s)([^\s=]{1,200})\s+(?:(0x[0-9a-f]{8})\s+)?\(([a-z][a-z0-9-]{1,30})\)\s*:(?=\s*\w+=|(?<=(?:0x\w{8}\s+\(\S+|\((?:int|int64|bool|\w*menu|button|str|bitmask|u\d+)\))\s*:)[ \t]*$)/gim;
/** What Markdown, HTML, a forum's code tags or a list's marks leave on a name. */
const MARKUP = /^(?:\[[\w=*]+\]|<\w+>|\d{1,3}[.):]|\W){1,20}(?=\w)|(?<=\w)[`*:]+$|\\(?=_)/g;
/** The mark of a list or a diff, before a menu item or the rest of a wrapped line. */
const LIST_MARK = /^[-+*•·◦‣–—]\s*(?=\d{1,9}:(?!\S)|[a-z]{3,7}=)/;

const NAMED = new RegExp(String.raw`^(?:\d+|Card type\s*):\s*(.{0,${LONGEST_NAME}})$`);

/** Takes off the quote marks and comment signs that mail programs and forums add. */
function withoutMargin({ text, at }: PastedLine): ListingLine {
  return {
    text: text
      .replace(/^(?:\s|[>|#](?=[\s>|\w]|$)){1,200}/, '')
      .trim()
      .replace(LIST_MARK, '')
      .replace(/\s\|$/, ''),
    at,
    isAdded: text.startsWith('+'),
    width: text.slice(0, MAX_LINE).trimEnd().replace(/\t/g, ' '.repeat(8)).length,
  };
}

/** Starts a line at each control's head, and makes the head whole. What came before it stays behind. */
function splitAtHeads(source: Source, lines: readonly ListingLine[]): ListingLine[] {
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

const isOwnLine = (text: string): boolean =>
  MENU_ITEM.test(text) ||
  HEADING.test(text) ||
  READ_ERROR.test(text) ||
  /^Bus info|[$#@]|\/dev\//.test(text);

function continuesControl(before: string, text: string): boolean {
  if (/value='(?:[^'\\]|\\.)*$/.test(before)) return true;
  // A field that it has already belongs to a control whose name is missing.
  const [field, key] = FIELD.exec(text) ?? [];
  if (field) return key === undefined || !before.replace(/'.*'/, '').includes(` ${key}=`);
  const unclosed = before.lastIndexOf('(') > before.lastIndexOf(')') && !before.includes("value='");
  const isLabel = text.startsWith('(') && /value=\S+$/.test(before);
  const isPlaceholder = /value=unsupported( payload)?$/.test(before);
  return !isOwnLine(text) && (before.endsWith(',') || unclosed || isLabel || isPlaceholder);
}

/** A string's value and a label in brackets may hold what looks like a remark. */
function withoutRemark(line: ListingLine): ListingLine {
  const { text } = line;
  if (!CONTROL_LINE.test(text) && !MENU_ITEM.test(text)) return line;
  const start = /^.*?value=(?:'(?:[^'\\]|\\.)*'|\S+ \([^()]*\))/.exec(text)?.[0].length ?? 0;
  const length = text.slice(start).search(REMARK);
  return length < 0 ? line : { ...line, text: text.slice(0, start + length).trimEnd() };
}

/** Whether a name goes on here: its next word had no room, and the whole is no longer than a name. */
function continuesName(before: ListingLine, text: string, wrapWidth: number): boolean {
  const [word = ''] = text.split(' ', 1);
  return (
    !isOwnLine(text) &&
    before.width + 1 + word.length > wrapWidth &&
    NAMED.test(`${before.text} ${text}`)
  );
}

/** A listing's lines, trimmed, with those that were wrapped put together again. */
export function listingLines(source: Source): ListingLine[] {
  checkCount(source.file, source.text, '\n', 'lines');
  const split = splitRunTogether(splitAtHeads(source, pastedLines(source).map(withoutMargin)));
  const isWrapped = split.some(({ text }) => FIELD.test(text));
  const wrapWidth = split
    .filter(({ text }) => FIELD.test(text) || CONTROL_LINE.test(text))
    .reduce((most, { width }) => Math.max(most, width), isWrapped ? 0 : Infinity);
  const lines: ListingLine[] = [];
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
  return markCutLines(lines.map(withoutRemark));
}
