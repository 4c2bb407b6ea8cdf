import type { Location, Source } from '../support/source.js';

export interface ListingLine {
  readonly text: string;
  readonly at: Location;
}

/** `brightness 0x00980900 (int) : ...`; older releases print no id. */
export const CONTROL_LINE = /^(\S+) (?:(0x[0-9a-f]{8}) )?\(([a-z][a-z0-9-]{1,30})\) ?:(.*)$/i;
export const MENU_ITEM = /^(\d{1,9}):(?: (.*))?$/;
export const READ_ERROR = /^error -?\d+ getting (?:ext_)?ctrl ?(.*)$/;
export const HEADING = /^[A-Z][\w ,./&-]{0,40} Controls$/;

/** No line of a listing is nearly as long, and cutting one bounds the work on it. */
const MAX_LINE = 4096;

/** The start of a control's line, where a mail program broke it before the colon. */
const BROKEN_HEAD = /^\S+( 0x[0-9a-f]{8})?( \([a-z0-9-]+\))?$/i;
const FIELD = /^(min|max|step|default|value|flags|dims|elems|type)=|^\[\d+\]/;

/** Takes off what mail programs, forums and terminals add. */
function clean(line: string): string {
  return (
    line
      .slice(0, MAX_LINE)
      // eslint-disable-next-line no-control-regex -- a terminal's colours around a prompt or a name
      .replace(/^(?:\s|[>|](?=[\s>|a-z]|$)|\x1b\[[\d;]*m)+/, '')
      .trimEnd()
  );
}

const squeeze = (text: string): string => text.replace(/\s+/g, ' ');

function continuesControl(before: string, text: string): boolean {
  const unclosed = before.lastIndexOf('(') > before.lastIndexOf(')');
  const isLabel = text.startsWith('(') && /value=\S+$/.test(before);
  const isPlaceholder = /value=unsupported( payload)?$/.test(before);
  return FIELD.test(text) || before.endsWith(',') || unclosed || isLabel || isPlaceholder;
}

/** A listing's lines, trimmed, with those that were wrapped put together again. */
export function listingLines(source: Source): ListingLine[] {
  const lines: ListingLine[] = [];
  for (const { text: raw, at } of source.lines()) {
    const text = clean(raw);
    if (text === '') continue;
    const last = lines.at(-1);
    const [before, squeezed] = [squeeze(last?.text ?? ''), squeeze(text)];
    const joins = CONTROL_LINE.test(before)
      ? !CONTROL_LINE.test(squeezed) && before.length < MAX_LINE && continuesControl(before, text)
      : BROKEN_HEAD.test(before) && /^(0x[0-9a-f]{8}\b|\([a-z0-9-]+\)|:)/i.test(text);
    if (last && joins) lines[lines.length - 1] = { ...last, text: `${last.text} ${text}` };
    else lines.push({ text, at });
  }
  // Only the head is squeezed: a string's value and a label keep their spaces.
  return lines.map(({ text, at }) => ({
    text: CONTROL_LINE.test(squeeze(text))
      ? text.replace(/^[^']*/, squeeze)
      : text.replace(/^(\d+:)\s+/, '$1 '),
    at,
  }));
}
