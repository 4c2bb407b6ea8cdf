/** Values that depend on the present one: a step up or down, and `toggle`. */
import { type Control, isMenu, type Limits, shapeOf, TYPE_LIMITS } from './control.js';
import { integerOf, scalar } from './literal.js';
import { amountOf } from './parse-amount.js';
import { PERCENTAGE } from './parse-number.js';
import { parseValue } from './parse-value.js';
import { highest, rangeOf } from './range.js';
import { quote } from './spelling.js';
import { unitOf } from './units.js';
import { ValueProblem } from './value-problem.js';

export type Direction = 1n | -1n;

export interface Stepped {
  readonly value: bigint;
  /** The end of the range that cut the step short. */
  readonly stoppedAt?: 'minimum' | 'maximum';
}

const invalid = (message: string): ValueProblem => new ValueProblem('invalid-value', message);

/** Whether it holds one number that can go up and down. */
export function isScale(control: Control): boolean {
  return shapeOf(control) === 'number' && !['bitmask', 'button'].includes(control.type);
}

/** Away from zero, so that the smallest amount is still a move. */
function wholeOf(size: number): bigint {
  return BigInt(Math.sign(size) * Math.max(Math.round(Math.abs(size)), 1));
}

/** A whole number, or a percentage of the range. */
function plainSize(text: string, range: Limits | undefined): bigint | undefined {
  if (!range || !PERCENTAGE.test(text)) return integerOf(text);
  return wholeOf((parseFloat(text) / 100) * Number(range.max - range.min));
}

function notAStep(control: Control, text: string, hasRange: boolean): ValueProblem {
  if (text === '') return invalid('the size of its step is missing; give one');
  const quantity = unitOf(control)?.quantity;
  const forms = [
    isMenu(control) ? 'a number of items' : 'a whole number',
    ...(hasRange ? ['a percentage'] : []),
    ...(quantity ? [`${quantity.name} such as ${quantity.example}`] : []),
  ];
  return invalid(`${quote(text)} is not the size of a step; use ${forms.join(', or ')}`);
}

/** Moves by the whole number of steps that is nearest to `size`, and by one at least. */
function moved(from: bigint, size: bigint, range: Limits): Stepped {
  const { min, step } = range;
  if (size === 0n) return { value: from };
  const length = ((2n * (size < 0n ? -size : size) + step) / (2n * step) || 1n) * step;
  // A camera that sets a value by itself may leave it between two steps.
  const past = (((from - min) % step) + step) % step;
  const target = size > 0n ? from - past + length : from + ((step - past) % step) - length;
  if (target > highest(range)) return { value: highest(range), stoppedAt: 'maximum' };
  return target < min ? { value: min, stoppedAt: 'minimum' } : { value: target };
}

function stepNumber(
  control: Control,
  current: bigint,
  direction: Direction,
  text: string,
): Stepped | ValueProblem {
  const range = rangeOf(control, current);
  const amount = amountOf(control, text);
  if (amount instanceof ValueProblem) return amount;
  const size = amount ? wholeOf(amount.raw) : plainSize(text, range);
  const limits = range ?? TYPE_LIMITS.get(control.type);
  if (size === undefined || !limits) return notAStep(control, text, range !== undefined);
  return moved(current, direction * size, limits);
}

/** How many items on from `at` the value `raw` further on is, to the nearest item; one at least. */
function itemsAway(values: readonly number[], at: number, raw: number): bigint {
  const wanted = (values[at] ?? 0) + raw;
  const distances = values.map((value) => Math.abs(value - wanted));
  const away = distances.indexOf(Math.min(...distances)) - at;
  const isPastEnd = wanted < Math.min(...values) || wanted > Math.max(...values);
  return BigInt(isPastEnd || away === 0 ? away + Math.sign(raw) : away);
}

/** A menu moves by items, since its indexes may have gaps. */
function stepMenu(
  control: Control,
  current: bigint,
  direction: Direction,
  text: string,
): Stepped | ValueProblem {
  const menu = control.menu ?? [];
  const at = menu.findIndex(({ index }) => BigInt(index) === current);
  if (at < 0) return invalid(`its present item, ${current}, is not listed; give a value`);
  const places = { min: 0n, max: BigInt(menu.length - 1), step: 1n };
  const amount = amountOf(control, text);
  if (amount instanceof ValueProblem) return amount;
  const values = menu.map(({ label }) => Number(label));
  const size = amount
    ? itemsAway(values, at, amount.raw * Number(direction)) * direction
    : plainSize(text, places);
  if (size === undefined) return notAStep(control, text, true);
  const place = moved(BigInt(at), direction * size, places);
  return { ...place, value: BigInt(menu[Number(place.value)]?.index ?? current) };
}

/** Where `NAME+=text` or `NAME-=text` leads from `current`. */
export function stepFrom(
  control: Control,
  current: bigint,
  direction: Direction,
  text: string,
): Stepped | ValueProblem {
  return (isMenu(control) ? stepMenu : stepNumber)(control, current, direction, text.trim());
}

/** The other of a control's two values. A menu of modes goes between automatic and manual. */
export function toggled(control: Control, current: bigint): bigint | ValueProblem {
  const meaning = (word: string): unknown => parseValue(control, scalar(word), current);
  const indexes = (control.menu ?? []).map(({ index }) => BigInt(index));
  const pairs = [
    indexes.length === 2 && !control.menuAssumed ? indexes : [],
    ['manual', 'auto'].map(meaning),
    ['off', 'on'].map(meaning),
  ];
  for (const [off, on] of pairs) {
    if (typeof off === 'bigint' && typeof on === 'bigint' && off !== on)
      return current === off ? on : off;
  }
  return invalid(
    `"toggle" needs a control with two values; give a value, or a step such as ${control.name}+=1`,
  );
}
