import type { Control, MenuItem } from './control.js';
import { booleanOf, integerOf, type Literal, type ScalarLiteral } from './literal.js';
import { parseMenuAmount } from './parse-amount.js';
import { isWithin, rangeOf, rangeText } from './range.js';
import { orList, quote } from './spelling.js';
import { CID } from './standard.js';
import { nearest } from './suggest.js';
import { unlistedItem, ValueProblem } from './value-problem.js';
import type { Value } from './value.js';

const EXPOSURE = { AUTO: 0n, MANUAL: 1n, SHUTTER_PRIORITY: 2n, APERTURE_PRIORITY: 3n } as const;

/** A label's words. A number keeps its sign and its point, so that `1.1` is never `11`. */
function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/(?:^-)?\d+(?:\.\d+)*|\p{L}+/gu) ?? [];
}

/** The items that a text names, by the closest kind of likeness that finds any. */
function itemsLabelled(text: string, menu: readonly MenuItem[]): MenuItem[] {
  const words = wordsOf(text);
  const wanted = words.join('');
  const tests: ((label: string) => boolean)[] = [
    (label) => label === text,
    (label) => label.trim().toLowerCase() === text.trim().toLowerCase(),
    (label) => wanted !== '' && wordsOf(label).join('') === wanted,
    (label) => wanted !== '' && ` ${wordsOf(label).join(' ')} `.includes(` ${words.join(' ')} `),
  ];
  for (const test of tests) {
    const items = menu.filter(({ label }) => test(label));
    if (items.length > 0) return items;
  }
  return [];
}

export function hasMenuItem(control: Control, index: bigint): boolean {
  if (!control.menuAssumed)
    return (control.menu ?? []).some((item) => BigInt(item.index) === index);
  const range = rangeOf(control);
  return range ? isWithin(index, { ...range, step: 1n }) : index >= 0n && index < 2n ** 31n;
}

/** Whether an assumed menu may have items of which we know no label. */
function hasUnlistedItems(control: Control): boolean {
  const { menu = [], menuAssumed = false } = control;
  const range = rangeOf(control);
  return menuAssumed && (range ? BigInt(menu.length) <= range.max - range.min : menu.length === 0);
}

/** `use "Disabled" (0), "50 Hz" (1) or "60 Hz" (2)` */
function choicesOf(control: Control): string {
  const range = rangeOf(control);
  if (hasUnlistedItems(control)) return `use an index${range ? ` in ${rangeText(range)}` : ''}`;
  const items = (control.menu ?? []).map(({ index, label }) => `${quote(label)} (${index})`);
  return items.length > 0 ? `use ${orList(items)}` : 'it lists no items';
}

/** UVC cameras mostly call their automatic mode aperture priority; sensors call it auto. */
function automaticExposure(control: Control, current: Value | undefined): bigint | undefined {
  const fully = [EXPOSURE.AUTO, EXPOSURE.APERTURE_PRIORITY];
  // Without the items, only a value that the camera has been seen to hold is sure to exist.
  const likely = control.menuAssumed ? [current, control.default, fully[1]] : [control.default];
  return [
    ...likely.flatMap((l) => fully.filter((f) => f === l)),
    ...fully,
    EXPOSURE.SHUTTER_PRIORITY,
  ].find((index) => hasMenuItem(control, index));
}

function parseExposureMode(
  control: Control,
  word: string,
  current?: Value,
): bigint | ValueProblem | undefined {
  const automatic = /^auto(matic)?$/.test(word) || booleanOf(word);
  if (automatic === undefined && word !== 'manual') return undefined;
  const index = automatic ? automaticExposure(control, current) : EXPOSURE.MANUAL;
  if (index !== undefined && hasMenuItem(control, index)) return index;
  const mode = automatic ? 'automatic' : 'manual';
  return new ValueProblem(
    'unknown-menu-item',
    `this camera has no ${mode} mode; ${choicesOf(control)}`,
  );
}

function parseKeyword(control: Control, word: string): bigint | undefined {
  if (word === 'default') return control.default;
  if (word !== 'min' && word !== 'max') return undefined;
  if (control.menuAssumed) return rangeOf(control)?.[word];
  const item = control.menu?.at(word === 'min' ? 0 : -1);
  return item && BigInt(item.index);
}

function unknownItem(control: Control, text: string, meant: readonly MenuItem[]): ValueProblem {
  const labels = (control.menu ?? []).map(({ label }) => label);
  const guesses = meant.length > 0 ? meant.map(({ label }) => label) : nearest(text, labels, 2);
  const guess = guesses.length > 0 ? `did you mean ${orList(guesses.map(quote))}? Otherwise ` : '';
  const typed = integerOf(text) === undefined ? quote(text) : text;
  return new ValueProblem(
    'unknown-menu-item',
    `there is no menu item ${typed}; ${guess}${choicesOf(control)}`,
  );
}

const isNumeral = (label: string): boolean => /^-?\d+(\.\d+)?$/.test(label.trim());

/** As H.264's levels are, although one of them is `1b`. */
function hasNumbersForLabels({ type, menu = [] }: Control): boolean {
  const numerals = menu.filter(({ label }) => isNumeral(label)).length;
  return type === 'intmenu' || (numerals > 0 && 2 * numerals >= menu.length);
}

function itemNumbered(menu: readonly MenuItem[], number: bigint): MenuItem | undefined {
  return menu.find(({ label }) => integerOf(label) === number);
}

/** The one item whose label is this number and a unit, as `50 Hz` is. */
function itemMeasuring(menu: readonly MenuItem[], number: bigint): MenuItem | undefined {
  const [item, another] = menu.filter(
    ({ label }) => /^(-?\d+) ?[^\d\s.:]+$/.exec(label.trim())?.[1] === String(number),
  );
  return another ? undefined : item;
}

function parseIndex(control: Control, text: string, number: bigint): bigint | ValueProblem {
  const menu = control.menu ?? [];
  const hasPoint = text.includes('.');
  const written = hasPoint ? menu.find(({ label }) => label === text) : undefined;
  // `4.0` is how a level is written, not an index.
  const mayBeIndex = !written && !(hasPoint && hasNumbersForLabels(control));
  if (mayBeIndex && hasMenuItem(control, number)) return number;
  const item = written ?? itemNumbered(menu, number);
  if (item) return BigInt(item.index);
  const measuring = hasNumbersForLabels(control) ? undefined : itemMeasuring(menu, number);
  if (measuring) return BigInt(measuring.index);
  return unlistedValue(control, text) ?? unknownItem(control, text, itemsLabelled(text, menu));
}

function unlistedValue(control: Control, text: string): ValueProblem | undefined {
  const { type } = control;
  const couldBeLabel = (integerOf(text) === undefined) === (type === 'menu');
  if (!hasUnlistedItems(control) || !couldBeLabel) return undefined;
  // Any small number is far more likely a wrong index than an integer menu's value.
  if (type === 'intmenu' && /^-?\d{1,3}$/.test(text)) return undefined;
  return unlistedItem(text);
}

/** Where a number was taken as one item's index and is another's label: which item it meant. */
export function indexRemark(control: Control, literal: Literal, value: Value): string | undefined {
  if (literal.kind !== 'scalar' || typeof value !== 'bigint' || integerOf(literal.text) !== value)
    return undefined;
  const menu = control.menu ?? [];
  const taken = menu.find(({ index }) => BigInt(index) === value);
  const other = itemNumbered(menu, value);
  if (!other || other === taken) return undefined;
  const typed = hasNumbersForLabels(control) ? `${value}.0` : `${quote(other.label)} in quotes`;
  const meaning = taken ? `, which is the item ${quote(taken.label)}` : '';
  return `${value} is taken as an index${meaning}; for the item ${quote(other.label)}, write ${typed}`;
}

/** A number is the index and text is the label; each may stand for the other where it finds nothing. */
export function parseMenu(
  control: Control,
  { text, quoted }: ScalarLiteral,
  current?: Value,
): bigint | ValueProblem {
  const number = integerOf(text);
  if (number !== undefined && !quoted) return parseIndex(control, text, number);
  const word = text.trim().toLowerCase();
  const mode =
    control.id === CID.EXPOSURE_AUTO ? parseExposureMode(control, word, current) : undefined;
  if (mode !== undefined) return mode;

  const items = itemsLabelled(text, control.menu ?? []);
  if (items[0] && items.length === 1) return BigInt(items[0].index);
  if (number !== undefined) return parseIndex(control, text, number);
  const keyword = parseKeyword(control, word);
  if (keyword !== undefined && hasMenuItem(control, keyword)) return keyword;
  if (keyword !== undefined) {
    return new ValueProblem(
      'unknown-menu-item',
      `the camera's ${word}, ${keyword}, is not in its menu; ${choicesOf(control)}`,
    );
  }
  const amount = parseMenuAmount(control, text);
  if (amount !== undefined) return amount;
  if (items.length === 0) return unlistedValue(control, text) ?? unknownItem(control, text, []);
  const labels = items.map(({ index, label }) => `${quote(label)} (${index})`);
  return new ValueProblem(
    'unknown-menu-item',
    `${quote(text)} fits several items; use ${orList(labels)}`,
  );
}
