import { isMenu } from '../control/control.js';
import { booleanOf, integerOf, scalar } from '../control/literal.js';
import { likelyId } from '../control/names.js';
import { sizeOf } from '../control/parse-payload.js';
import { quote } from '../control/spelling.js';
import { assumedControl } from '../control/standard.js';
import type { Location } from '../support/source.js';
import { type Finding, leftOut, type Meaning, plain, setting } from './finding.js';

/** How one tool reads the value typed for a control. */
export type Dialect = (typed: string, name: string) => Meaning;

const notANumber = (typed: string): Meaning => ({
  leftOut: typed === '' ? 'it has no value' : `${quote(typed)} is not a whole number`,
});

/** A whole number, or a word for on or off. */
export const decimal: Dialect = (typed) => {
  const switched = booleanOf(typed);
  const number = switched === undefined ? integerOf(typed) : BigInt(switched);
  return number === undefined ? notANumber(typed) : plain(number);
};

/** C's strtol() as v4l2-ctl uses it: a leading zero is octal, and the first non-digit ends it. */
export const cNumber: Dialect = (typed, name) => {
  const id = likelyId(name);
  const [number, sign, digits = ''] =
    /^([+-]?)(0x[0-9a-f]{1,16}|0[0-7]{0,22}|\d{1,20})/i.exec(typed) ?? [];
  const isNumber = number === typed || /^[+-]?[\d.]+%?$/.test(typed);
  // A control that the standard does not name may be a string or an area.
  if (id === undefined && !isNumber && typed !== '' && booleanOf(typed) === undefined) {
    return { literal: scalar(typed, true) };
  }
  if (number !== undefined) {
    const value = BigInt(digits.replace(/^0(?=\d)/, '0o')) * (sign === '-' ? -1n : 1n);
    const caveat = `v4l2-ctl read ${quote(typed)} as ${value}`;
    return plain(value, integerOf(typed) === value ? undefined : caveat);
  }
  const word = `v4l2-ctl takes any word for 0, also ${quote(typed)}`;
  const switched = isMenu(assumedControl(id ?? -1)) ? undefined : booleanOf(typed);
  if (switched !== undefined) return plain(0, switched ? `${word}; change it if on was meant` : '');
  return typed === '' ? notANumber(typed) : { leftOut: `${word}; add the value that was meant` };
};

export const unquote = (text: string): string => text.trim().replace(/^(["'])(.*)\1$/s, '$2');

/** The items of `a=1, "b, c"=2`, each placed by its offset in the text. */
export function pairsIn(
  text: string,
  place: (offset: number) => Location,
  read: (name: string, typed: string, at: Location) => Finding | Finding[],
): Finding[] {
  return [...text.matchAll(/(?:"[^"]{0,200}"|[^,\s])(?:"[^"]{0,200}"|[^,])*/g)].flatMap(
    ({ 0: item, index }) => {
      const equals = item.indexOf('=');
      return equals > 0
        ? read(unquote(item.slice(0, equals)), unquote(item.slice(equals + 1)), place(index))
        : leftOut(quote(item.trim()), 'it is not of the form name=value', place(index));
    },
  );
}

/** The places of a text that starts at this one. */
export const from =
  ({ source, offset }: Location) =>
  (further: number): Location =>
    source.at(offset + further);

export const settingIn =
  (dialect: Dialect) =>
  (name: string, typed: string, at: Location): Finding =>
    setting(name, typed, dialect(typed, name), at);

function formatPart(name: string, typed: string, meaning: Meaning, at: Location): Finding {
  return { kind: 'format', name, typed, meaning, at };
}

export function pixelFormat(typed: string, at: Location): Finding {
  const isCode = /^[a-z\d][\w -]{2,4}$/i.test(typed) && !/^\d+$/.test(typed);
  const meaning = isCode ? plain(typed.trim()) : { leftOut: 'it is not a code such as MJPG' };
  return formatPart('pixel_format', typed, meaning, at);
}

export function size(typed: string, at: Location): Finding {
  const { width = 0, height = 0 } = sizeOf(typed) ?? {};
  const isSize = [width, height].every((side) => side > 0 && side < 1e9);
  const meaning = isSize
    ? plain(`${width}x${height}`)
    : { leftOut: 'it is not a width and a height, such as 1920x1080' };
  return formatPart('size', typed, meaning, at);
}

export function frameRate(typed: string, at: Location): Finding {
  const fps = /^\d+(\.\d+)?$/.test(typed) ? Number(Number(typed).toFixed(3)) : 0;
  const meaning = fps >= 1 && fps <= 100_000 ? plain(fps) : { leftOut: 'it is not a frame rate' };
  return formatPart('fps', typed, meaning, at);
}

/** People list `width`, `height` and `pixelformat` among controls. They are parts of the format. */
export function withFormatKeys(findings: readonly Finding[]): Finding[] {
  const named = (wanted: string): Finding | undefined =>
    findings.findLast(({ kind, name }) => kind === 'control' && name === wanted);
  const [width, height] = [named('width'), named('height')];
  return findings.flatMap((finding) => {
    const { kind, name, typed = '', at } = finding;
    if (kind !== 'control') return finding;
    if (name === 'pixelformat') return pixelFormat(typed, at);
    if (name !== 'width' && name !== 'height') return finding;
    const isFirst = finding === (width ?? height);
    return isFirst ? size(`${width?.typed ?? '?'}x${height?.typed ?? '?'}`, at) : [];
  });
}
