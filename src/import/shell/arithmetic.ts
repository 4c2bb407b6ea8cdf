import type { ArithmeticExpression, ArithmeticWord } from 'unbash';
import type { Scope } from './scope.js';
import { unresolved } from './unresolved.js';

type Operation = (a: bigint, b: bigint) => bigint | boolean | undefined;

const OPERATIONS = new Map<string, Operation>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => (b === 0n ? undefined : a / b)],
  ['%', (a, b) => (b === 0n ? undefined : a % b)],
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
  ['==', (a, b) => a === b],
  ['!=', (a, b) => a !== b],
]);

export function operate(operator: string, a?: bigint, b?: bigint): bigint | undefined {
  const result = a === undefined || b === undefined ? undefined : OPERATIONS.get(operator)?.(a, b);
  return result === undefined ? undefined : BigInt.asIntN(64, BigInt(result));
}

export function shellNumber(text: string): bigint | undefined {
  const [, sign, digits] = /^(-?)(0x[0-9a-f]{1,15}|0[0-7]{0,20}|[1-9]\d{0,17})$/i.exec(text) ?? [];
  if (digits === undefined) return undefined;
  return BigInt(digits.replace(/^0(?=\d)/, '0o')) * (sign ? -1n : 1n);
}

const DEEPEST = 64;

/** The value of `$((...))`, with its assignments made; undefined where it is not known. */
export function evaluate(
  node: ArithmeticExpression | undefined,
  scope: Scope,
  textOf: (word: ArithmeticWord) => string,
  depth = 0,
): bigint | undefined {
  scope.budget.spend();
  const inner = (each: ArithmeticExpression): bigint | undefined =>
    depth < DEEPEST ? evaluate(each, scope, textOf, depth + 1) : undefined;
  const assign = (to: ArithmeticExpression, value: bigint | undefined): bigint | undefined => {
    if (to.type === 'ArithmeticWord') {
      scope.set(to.value, value?.toString() ?? unresolved(`\${${to.value}}`));
    }
    return value;
  };
  switch (node?.type) {
    case 'ArithmeticWord': {
      const name = /^(?:\$\{?(\w+)\}?|([a-z_]\w*))$/i.exec(node.value);
      return shellNumber(name ? scope.get(name[1] ?? name[2] ?? '') : textOf(node));
    }
    case 'ArithmeticGroup':
      return inner(node.expression);
    case 'ArithmeticUnary': {
      const { operator, operand, prefix } = node;
      const value = inner(operand);
      if (operator.length === 1) return operate(operator === '!' ? '==' : operator, 0n, value);
      const stepped = assign(operand, operate(operator.charAt(0), value, 1n));
      return prefix ? stepped : value;
    }
    case 'ArithmeticBinary': {
      const { operator, left, right } = node;
      if (operator === '=') return assign(left, inner(right));
      const isAssignment = operator.endsWith('=') && !OPERATIONS.has(operator);
      const result = operate(
        isAssignment ? operator.slice(0, -1) : operator,
        inner(left),
        inner(right),
      );
      return isAssignment ? assign(left, result) : result;
    }
    default:
      return undefined;
  }
}
