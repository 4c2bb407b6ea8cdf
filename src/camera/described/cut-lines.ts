import { FLAGS } from '../../control/control.js';
import { CONTROL_LINE } from './listing-syntax.js';
import type { PastedLine } from './pasted-lines.js';

export interface ListingLine extends PastedLine {
  /** The columns that it took up where it was pasted. */
  readonly width: number;
  /** A diff adds it, so it takes the place of a line above. */
  readonly isAdded?: boolean;
  /** A control's line whose end is missing. Its text has whole fields only. */
  readonly isCut?: boolean;
}

/** What systemctl, less, nano and people put where they cut a line. */
const CUT_MARK = /(?:…|\.\.\.|(?<=[\w=])[>$])$/;
const HAS_VALUE = /^(int|int64|bool|menu|intmenu|bitmask)$/;

function isIncomplete(text: string): boolean {
  const [, name, , type = '', fields = ''] = CONTROL_LINE.exec(text) ?? [];
  if (name === undefined || !HAS_VALUE.test(type)) return false;
  const flag = /\bflags=(?:\S+, )*([\w-]*),?$/.exec(fields)?.[1];
  if (flag !== undefined) {
    const isBegun = FLAGS.some((each) => each !== flag && each.startsWith(flag));
    return isBegun || fields.endsWith(',');
  }
  if (/\bflags=|\[\d+\]/.test(fields)) return false;
  return !/\bvalue=-?\w/.test(fields) || /\s(f|fl|fla|flag|flags)$|value=\S+ \([^)]*$/.test(fields);
}

/** Whether the line ends in a value that may be the first digits of another in its range. */
export function mayLackDigits(text: string): boolean {
  const value = /\bvalue=(-?[1-9]\d{0,18})$/.exec(text)?.[1];
  if (value === undefined) return false;
  const [, min, max] = /\bmin=(-?\d{1,20})\s+max=(-?\d{1,20})/.exec(text) ?? [];
  const longer = BigInt(value) * 10n;
  if (min === undefined || max === undefined) return !text.includes('(bool)');
  return longer < 0n ? longer >= BigInt(min) : longer <= BigInt(max);
}

/** Marks the controls' lines that are cut short, and takes off the field that the cut went through. */
export function markCutLines(lines: readonly ListingLine[]): ListingLine[] {
  const controls = lines.filter(({ text }) => CONTROL_LINE.test(text));
  const column = controls.reduce((most, { width }) => Math.max(most, width), 0);
  // A narrow window cuts every long line at one column, also where that does not show.
  const reachesColumn = ({ width }: ListingLine): boolean => width >= column - 1;
  const isNarrow = controls.some((line) => reachesColumn(line) && isIncomplete(line.text));
  return lines.map((line) => {
    if (!CONTROL_LINE.test(line.text)) return line;
    const text = line.text.replace(CUT_MARK, '');
    const isAtEdge = isNarrow && reachesColumn(line);
    if (text === line.text && !isAtEdge && !isIncomplete(text)) return line;
    const isWhole = /\bvalue=-?\d+$/.test(text) && !mayLackDigits(text);
    return { ...line, text: isWhole ? text : text.replace(/ [\w=-]+$/, ''), isCut: true };
  });
}
