import { type Control, isMenu, shapeOf } from './control.js';
import { type Literal, scalar, type ScalarLiteral } from './literal.js';
import { parseMenu } from './parse-menu.js';
import { parseNumber } from './parse-number.js';
import { parseArea, parseArray, parseBytes, parseRect, parseString } from './parse-payload.js';
import { rangeOf } from './range.js';
import { ValueProblem } from './value-problem.js';
import { hexOf, sameValue, type Value } from './value.js';

/**
 * What a typed value means to this control, or why it cannot take it. Nothing is clamped.
 * `current` helps to tell a range that is wrong.
 */
export function parseValue(
  control: Control,
  literal: Literal,
  current?: Value,
): Value | ValueProblem {
  const range = rangeOf(control, current);
  const parseScalar = (each: ScalarLiteral): bigint | ValueProblem =>
    isMenu(control) ? parseMenu(control, each, current) : parseNumber(control, each.text, range);

  switch (shapeOf(control)) {
    case 'number':
      // The driver ignores a button's value.
      if (control.type === 'button') return 0n;
      if (literal.kind === 'scalar') return parseScalar(literal);
      return new ValueProblem('invalid-value', `it takes one value, not a ${literal.kind}`);
    case 'array':
      return parseArray(control, literal, parseScalar);
    case 'string':
      return parseString(control, literal);
    case 'area':
      return parseArea(literal);
    case 'rect':
      return parseRect(control, literal, current);
    case 'bytes':
      return parseBytes(control, literal);
  }
}

/** The plainest literal that means this value. */
export function literalOf(value: Value): Literal {
  if (typeof value === 'bigint') return scalar(value.toString());
  if (typeof value === 'string') return scalar(value, true);
  if (Array.isArray(value)) return { kind: 'list', items: value.map(literalOf) };
  const fields = value instanceof Uint8Array ? { hex: hexOf(value) } : value;
  const entries = Object.entries(fields).map(([key, field]) => ({
    key,
    value: scalar(String(field)),
  }));
  return { kind: 'map', entries };
}

/** Whether the control would take this value back. Firmware reports some that it would not. */
export function isValid(control: Control, value: Value, current: Value | undefined): boolean {
  const parsed = parseValue(control, literalOf(value), current);
  return !(parsed instanceof ValueProblem) && sameValue(parsed, value);
}
