/** Values that are typed in a unit: `10ms`, `1/50`, `5200K`, `-2°`, `ISO 400`. */
import type { Control, Limits } from './control.js';
import { highest, nearestValid } from './range.js';
import { quote } from './spelling.js';
import {
  amountText,
  isSymbol,
  rawPer,
  shortest,
  standardUnit,
  symbolIn,
  TIME,
  type Unit,
  unitOf,
  withSymbol,
} from './units.js';
import { unlistedItem, ValueProblem } from './value-problem.js';

const DECIMAL = String.raw`\d{1,12}(?:\.\d{1,12})?|\.\d{1,12}`;
const AMOUNT = new RegExp(String.raw`^([+\u2212-]?)(${DECIMAL})(?: ?/ ?(${DECIMAL}))?\s?(\D*)$`);

/** The texts that amountOf takes for this unit, as a JSON Schema pattern, which can have no flags. */
export function amountPattern({ quantity }: Unit): string {
  const anyCase = (text: string): string =>
    text.replace(/[a-z]/gi, (letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`);
  const symbol = `(${Object.keys(quantity.symbols).map(anyCase).join('|')})`;
  const [number, under] = [`[+\u2212-]?(${DECIMAL})`, ` ?/ ?(${DECIMAL})`];
  const forms = [
    `${number}(${under})?\\s?${symbol}`,
    ...(quantity === TIME ? [`${number}${under}`] : []),
    ...('ISO' in quantity.symbols ? [`${symbol}[ _]?${number}`] : []),
  ];
  return `^(${forms.join('|')})$`;
}

export interface Amount {
  /** In the control's raw units, not yet rounded. */
  readonly raw: number;
  readonly unit: Unit;
  readonly symbol: string;
  readonly isFraction: boolean;
}

const invalid = (message: string): ValueProblem => new ValueProblem('invalid-value', message);

/** Undefined if the text is not a number with a unit at all. */
export function amountOf(control: Control, text: string): Amount | ValueProblem | undefined {
  const [, sign, over, under, typed = ''] =
    AMOUNT.exec(text.trim().replace(/^iso[ _]?(.*)/i, '$1 ISO')) ?? [];
  const unit = unitOf(control);
  const isFraction = under !== undefined;
  // A shutter speed is written without its unit.
  const written = typed === '' && isFraction && unit?.quantity === TIME ? 's' : typed;
  if (over === undefined || !isSymbol(written)) return undefined;
  if (!unit) {
    const cause = standardUnit(control)
      ? 'this camera counts the control in a scale of its own'
      : 'this control has none';
    return invalid(`${quote(text)} has a unit, but ${cause}; give a plain number or a percentage`);
  }
  const { quantity } = unit;
  const symbol = symbolIn(quantity, written);
  if (symbol === undefined || Number(under) === 0)
    return invalid(`${quote(text)} is not ${quantity.name}; write it as in ${quantity.example}`);
  const size = (Number(over) / Number(under ?? 1)) * rawPer(unit, symbol);
  // Without the last digits, which are noise, 2.55 ms is exactly between two values.
  const raw = Number(size.toPrecision(14)) * (sign && sign !== '+' ? -1 : 1);
  return { raw, unit, symbol, isFraction };
}

/** How far past the end of a range, as a part of that end, a value may be and still mean it. */
const END_SLACK = 0.005;

/** 1/30 s is 333.3, and means 333 where the range ends there. */
function meansEnd(raw: number, end: bigint): boolean {
  return Math.abs(raw - Number(end)) < Math.min(Math.abs(Number(end)) * END_SLACK, 0.5);
}

function outOfRange(text: string, amount: Amount, min: bigint, max: bigint): ValueProblem {
  const { raw, unit, symbol, isFraction } = amount;
  const size = rawPer(unit, symbol);
  const asTyped = (end: bigint): string =>
    isFraction && end > 0n && end < size
      ? `1/${shortest(size / Number(end), (under) => meansEnd(size / under, end))}`
      : amountText(unit, end, symbol);
  const range = withSymbol(`${asTyped(min)}..${asTyped(max)}`, symbol);
  const nearest = withSymbol(asTyped(raw < min ? min : max), symbol);
  return new ValueProblem(
    'out-of-range',
    `${text.trim()} is outside the range ${range}; the nearest valid value is ${nearest}`,
  );
}

function isOutside(raw: number, min: bigint, max: bigint): boolean {
  return (raw < min && !meansEnd(raw, min)) || (raw > max && !meansEnd(raw, max));
}

/** The value on the step that is nearest to an amount. */
export function parseAmount(
  control: Control,
  text: string,
  range: Limits,
): bigint | ValueProblem | undefined {
  const amount = amountOf(control, text);
  if (amount === undefined || amount instanceof ValueProblem) return amount;
  return isOutside(amount.raw, range.min, range.max)
    ? outOfRange(text, amount, range.min, highest(range))
    : nearestValid(amount.raw, range);
}

/** The index of an integer menu's item that is nearest to an amount. */
export function parseMenuAmount(control: Control, text: string): bigint | ValueProblem | undefined {
  const amount = unitOf(control) && amountOf(control, text);
  if (amount === undefined || amount instanceof ValueProblem) return amount;
  const items = (control.menu ?? [])
    .filter(({ label }) => /^-?\d+$/.test(label))
    .map(({ index, label }) => ({ index, value: Number(label) }))
    .sort((a, b) => a.value - b.value);
  const [first, last] = [items[0], items.at(-1)];
  const exact = items.find(({ value }) => value === Math.round(amount.raw));
  if (exact) return BigInt(exact.index);
  if (!first || !last || control.menuAssumed) return unlistedItem(text);
  const [min, max] = [BigInt(first.value), BigInt(last.value)];
  if (isOutside(amount.raw, min, max)) return outOfRange(text, amount, min, max);
  const away = ({ value }: typeof first): number => Math.abs(value - amount.raw);
  return BigInt(items.reduce((best, item) => (away(item) <= away(best) ? item : best)).index);
}
