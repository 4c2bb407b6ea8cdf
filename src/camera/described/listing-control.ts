import {
  type Control,
  type Flag,
  FLAGS,
  flagsFromBits,
  isMenu,
  type Limits,
  typeName,
} from '../../control/control.js';
import { integerOf } from '../../control/literal.js';
import { sizeOf } from '../../control/parse-payload.js';
import type { Value } from '../../control/value.js';

/** What follows the colon on a control's line in a listing. */
export interface ListedFields extends Pick<
  Control,
  'type' | 'flags' | 'limits' | 'default' | 'dims'
> {
  readonly value: Value | undefined;
  /** Newer releases print a menu's current label after its value. */
  readonly currentLabel: string | undefined;
}

/** Markup may follow a number directly, and a blog turns its minus into a dash. */
const NUMBER_FIELD = /\b([a-z]{1,8})=([+\u2212\u2013-]?\w+(?:\.\d+)?)/g;

const ESCAPES = new Map([
  ['n', '\n'],
  ['r', '\r'],
  ['f', '\f'],
  ['t', '\t'],
]);

function unescape(text: string): string {
  return text.replace(/\\(x[0-9a-f]{2}|.)/gi, (_, escape: string) =>
    escape.length === 3
      ? String.fromCharCode(parseInt(escape.slice(1), 16))
      : (ESCAPES.get(escape) ?? escape),
  );
}

/** Flags that v4l2-ctl has no name for are printed as one number. */
function flagsIn(text: string): Flag[] {
  // What follows the list is a remark.
  const words = /^[\w-]*(?:, ?[\w-]+)*/.exec(text)?.[0].split(/, ?/) ?? [];
  const numbered = words.flatMap((word) =>
    /^0x[0-9a-f]{1,8}$/i.test(word) ? flagsFromBits(Number(word)) : [],
  );
  return FLAGS.filter((flag) => words.includes(flag) || numbered.includes(flag));
}

function rectIn(text: string): Value | undefined {
  const [, left, top, size = ''] = /^\((-?\d{1,10}),(-?\d{1,10})\)\/(\S+)/.exec(text) ?? [];
  const [, olderSize = size, olderLeft = left, olderTop = top] =
    /^(\d+x\d+)@(-?\d{1,10})x(-?\d{1,10})/.exec(text) ?? [];
  const area = sizeOf(olderSize);
  return area && { left: Number(olderLeft), top: Number(olderTop), ...area };
}

function limitsIn(type: string, field: (key: string) => bigint | undefined): Limits | undefined {
  if (type === 'bool') return { min: 0n, max: 1n, step: 1n };
  const [min, max] = [type === 'bitmask' ? 0n : field('min'), field('max')];
  return min === undefined || max === undefined
    ? undefined
    : { min, max, step: field('step') ?? 1n };
}

/** Reads `min=0 max=255 step=1 default=128 value=128 flags=slider` in the forms of every release. */
export function parseFields(printedType: string, line: string): ListedFields {
  // A string's value may hold anything, our keys included, so it is taken out first.
  const [quoted, text] = /value='((?:[^'\\]|\\.)*)'/.exec(line) ?? [];
  const rest = (quoted ? line.replace(quoted, '') : line).replace(/\s+/g, ' ');
  const [fields = '', flagText = ''] = rest.split(/\bflags=/);
  const code = /\btype=([0-9a-f]{1,8})\b/i.exec(fields)?.[1];
  const type = printedType === 'unknown' && code ? typeName(parseInt(code, 16)) : printedType;
  const pairs = Array.from(fields.matchAll(NUMBER_FIELD));
  const field = (key: string): bigint | undefined => {
    const number = integerOf(
      pairs.find((pair) => pair[1] === key)?.[2]?.replace('\u2013', '-') ?? '',
    );
    return type === 'bitmask' && number !== undefined ? BigInt.asUintN(32, number) : number;
  };
  const [beforeValue = '', valueText = ''] = fields.split(/\bvalue=/);
  const dims = Array.from(
    (isMenu({ type }) ? beforeValue : fields).matchAll(/\[(\d{1,9})\]/g),
    ([, size]) => Number(size),
  );
  const flags = flagsIn(flagText);

  const label = /^\S+ \(((?:[^()]|\([^()]*\))*)\)/.exec(valueText)?.[1];
  const values = new Map<string, Value | undefined>([
    ['str', text === undefined ? undefined : unescape(text)],
    ['area', sizeOf(valueText.split(' ')[0] ?? '')],
    ['rect', rectIn(valueText)],
  ]);
  const isMeaningless = dims.length > 0 || type === 'button' || flags.includes('write-only');
  return {
    type,
    flags,
    limits: limitsIn(type, field),
    default: field('default'),
    dims: dims.filter((size) => size > 0).slice(0, 4),
    value: isMeaningless ? undefined : values.has(type) ? values.get(type) : field('value'),
    currentLabel: type === 'intmenu' ? label?.split(' ')[0] : label,
  };
}
