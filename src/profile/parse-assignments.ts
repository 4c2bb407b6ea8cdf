import type { Control } from '../control/control.js';
import { hexMask } from '../control/describe.js';
import { type Literal, scalar } from '../control/literal.js';
import type { Direction } from '../control/relative.js';
import { isSymbol } from '../control/units.js';
import { jsonValue, type Value } from '../control/value.js';
import { diagnosticsOf, fail } from '../support/diagnostic.js';
import { printable, safeJson } from '../support/printable.js';
import { Source } from '../support/source.js';
import type { Setting } from './profile.js';
import { parseTree } from './yaml-tree.js';

export interface Assignment extends Setting {
  readonly value: Literal;
  /** For `+=` and `-=`, whose value is the size of the step. */
  readonly direction?: Direction;
}

/** The comma before another assignment in the same argument. */
const NEXT = /, ?(?=\w+(?:=|[+-]=[\d.]))/;

/** Lists, maps and quoted text are YAML; all else is taken as it stands. */
export function literalIn(text: string): Literal {
  if (!/^[[{"']/.test(text)) return scalar(text);
  try {
    const { root, syntaxErrors, diagnostics } = parseTree(new Source('', text));
    if (syntaxErrors.length === 0 && diagnostics.length === 0) return root;
  } catch (caught) {
    diagnosticsOf(caught);
  }
  return scalar(text);
}

/** The text after `NAME=` that means this value: one line, and one word unless it is a string's. */
export function assignedText(control: Control, value: Value): string {
  if (typeof value === 'bigint') return control.type === 'bitmask' ? hexMask(value) : String(value);
  if (typeof value !== 'string') return safeJson(jsonValue(control, value));
  const isBare =
    /^[^[{"'\s](.*\S)?$/.test(value) && !NEXT.test(value) && printable(value) === value;
  return isBare ? value : safeJson(value);
}

/** `gain 3`, `gain: 3`, `gain += 3` and `x=10 ms` would each be refused in pieces, and none names the cause. */
function refuseSpaces(args: readonly string[]): void {
  const at = args.findIndex((arg) => /^([+-]?=|[+-]?\d{1,6}%?$|[^=]*:)/.test(arg));
  if (at >= 0) {
    const near = args.slice(args[at]?.includes(':') ? at : Math.max(at - 1, 0)).join(' ');
    const [, name, sign = '', value] = /^([^\s:=]*?) ?([+-](?==))?[\s:=]+(\S*)/.exec(near) ?? [];
    const example = `${name || 'gain'}${sign}=${value || '10'}`;
    fail('usage', `write each control as NAME=VALUE, without spaces: ${example}`);
  }
  const unit = args.findIndex((arg, i) => isSymbol(arg) && /=.*\d$/.test(args[i - 1] ?? ''));
  if (unit >= 0)
    fail('usage', `write a unit without a space: ${args.slice(unit - 1, unit + 1).join('')}`);
}

function parseAssignment(text: string): Assignment {
  const [, counted, sign] = /^(\w+)([+-])\2$/.exec(text) ?? [];
  if (counted) fail('usage', `give the size of the step: ${counted}${sign}=1`);
  const [left = '', ...right] = text.split('=');
  const [, name = '', operator] = /^(.*?)\s*([-+*/%^|&])?$/s.exec(left.trim()) ?? [];
  const value = literalIn(right.join('='));
  if (operator === undefined || right.length === 0) return { name: left.trim(), value };
  // Names ignore punctuation, so `gain*=2` would set the gain to 2.
  if (operator !== '+' && operator !== '-')
    fail('usage', `there is no ${operator}=; write ${name}=VALUE, ${name}+=STEP or ${name}-=STEP`);
  return { name, value, direction: operator === '+' ? 1n : -1n };
}

/** `NAME=VALUE` arguments. As with v4l2-ctl, one may hold several, and a button needs no value. Throws a DiagnosticError. */
export function parseAssignments(args: readonly string[]): Assignment[] {
  refuseSpaces(args);
  return args
    .flatMap((arg) => (/^[^=]*=[^[{"']/.test(arg) ? arg.split(NEXT) : [arg]))
    .map(parseAssignment);
}
