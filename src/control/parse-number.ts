import { type Control, type Limits, TYPE_LIMITS } from './control.js';
import { booleanOf, integerOf } from './literal.js';
import { parseAmount } from './parse-amount.js';
import { fractionOf, highest, isWithin, neighbours, rangeText } from './range.js';
import { orList, quote } from './spelling.js';
import { unitOf } from './units.js';
import { ValueProblem } from './value-problem.js';

export const PERCENTAGE = /^([+-]?)(\d{1,9})(?:\.(\d{1,9}))? ?%$/;

const RELATIVE_USE =
  'only "camprofile set" takes NAME+=STEP and NAME-=STEP, and NAME=toggle for a control with two values';

const hex = (bits: bigint): string => `0x${bits.toString(16)}`;

function checkBitmask(value: bigint, allowed: bigint): bigint | ValueProblem {
  // Some releases of v4l2-ctl print bit 31 as a sign, and people copy what it prints.
  const bits = value < 0n && value >= -(2n ** 31n) ? BigInt.asUintN(32, value) : value;
  if ((bits & ~allowed) === 0n) return bits;
  const typed = bits < 0n ? bits : hex(bits);
  return new ValueProblem(
    'out-of-range',
    `${typed} sets bits outside the mask ${hex(allowed)}; the nearest valid value is ${hex(bits & allowed)}`,
  );
}

/** An unknown range leaves only what the type can hold. */
export function checkNumber(
  control: Control,
  value: bigint,
  range: Limits | undefined,
): bigint | ValueProblem {
  const limits = range ?? TYPE_LIMITS.get(control.type);
  if (!limits) return value;
  if (control.type === 'bitmask') return checkBitmask(value, limits.max);
  if (isWithin(value, limits)) return value;
  const near = neighbours(value, limits).map(String);
  const nearText = `the nearest valid ${near.length > 1 ? 'values are' : 'value is'} ${near.join(' and ')}`;
  return value < limits.min || value > limits.max
    ? new ValueProblem(
        'out-of-range',
        `${value} is outside the range ${rangeText(limits)}; ${nearText}`,
      )
    : new ValueProblem('off-step', `${value} is off the step of ${rangeText(limits)}; ${nearText}`);
}

function parsePartOfRange(
  word: string,
  range: Limits | undefined,
): bigint | ValueProblem | undefined {
  const [percent, sign, whole = '', fraction = ''] = PERCENTAGE.exec(word) ?? [];
  if (percent === undefined && word !== 'min' && word !== 'max') return undefined;
  if (!range) {
    return new ValueProblem(
      'invalid-value',
      `${word} needs a range, and this camera reports no usable one; give a number`,
    );
  }
  if (percent === undefined) return word === 'min' ? range.min : highest(range);
  const [numerator, denominator] = [
    BigInt(whole + fraction),
    100n * 10n ** BigInt(fraction.length),
  ];
  if (sign !== '-' && numerator <= denominator) return fractionOf(range, numerator, denominator);
  return new ValueProblem(
    'out-of-range',
    `${word} is outside 0%..100%; the nearest valid value is ${sign === '-' ? 0 : 100}%`,
  );
}

function parseDefault(control: Control, range: Limits | undefined): bigint | ValueProblem {
  if (control.default === undefined) {
    return new ValueProblem('invalid-value', 'this camera reports no default; give a value');
  }
  const checked = checkNumber(control, control.default, range);
  if (typeof checked === 'bigint') return checked;
  return new ValueProblem(
    checked.code,
    `the camera's own default is not valid: ${checked.message}`,
  );
}

function notANumber(
  control: Control,
  text: string,
  range: Limits | undefined,
  isSwitch: boolean,
): ValueProblem {
  const problem = (message: string): ValueProblem => new ValueProblem('invalid-value', message);
  if (text.trim() === '') return problem('its value is missing; give one');
  if (/^(toggle$|[+-]=)/i.test(text))
    return problem(`${quote(text)} is not a value; ${RELATIVE_USE}`);
  if (isSwitch) return problem(`${quote(text)} is not a valid value; use on or off`);
  const unit = unitOf(control);
  if (unit && /^[+-]?\d+,\d+ ?[^\d\s%]/.test(text))
    return problem(`${quote(text)} has a comma; write ${text.replace(',', '.')}`);
  if (/^[+-]?\d+,\d+ ?%?$/.test(text)) {
    return problem(`${quote(text)} has a comma; write a whole number without separators`);
  }
  const orUnit = unit ? `, or ${unit.quantity.name} such as ${unit.quantity.example}` : '';
  const whole = /^([+-]?\d{1,40})\.\d+$/.exec(text)?.[1];
  if (whole !== undefined && range) {
    const below = BigInt(whole) - (whole.startsWith('-') ? 1n : 0n);
    const near = neighbours(below, range).map(String);
    return problem(
      `${text} is not a whole number; use ${orList(below === range.min && below < range.max ? [`${below}`, `${below + range.step}`] : near)}${orUnit}`,
    );
  }
  const within = range ? ` in ${rangeText(range)}, a percentage, min, max or default` : '';
  return problem(`${quote(text)} is not a number; use a whole number${within}${orUnit}`);
}

/** An integer, a boolean or a bitmask, alone or as an array's element. */
export function parseNumber(
  control: Control,
  text: string,
  range: Limits | undefined,
): bigint | ValueProblem {
  const number = integerOf(text);
  if (number !== undefined) return checkNumber(control, number, range);
  const word = text.trim().toLowerCase();
  if (word === 'default') return parseDefault(control, range);
  const isSwitch = range?.min === 0n && range.max === 1n;
  const switched = isSwitch ? booleanOf(word) : undefined;
  if (switched !== undefined) return switched ? 1n : 0n;
  const isScale = control.type !== 'bitmask' && control.type !== 'bool';
  const part = isScale || !word.endsWith('%') ? parsePartOfRange(word, range) : undefined;
  const limits = range ?? TYPE_LIMITS.get(control.type);
  const amount = isScale && limits ? parseAmount(control, text, limits) : undefined;
  return part ?? amount ?? notANumber(control, text, range, isSwitch);
}
