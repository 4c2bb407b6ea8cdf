import type { TestExpression } from 'unbash';
import { operate } from './arithmetic.js';
import { type Expander, patternMatches } from './expand.js';
import type { Scope } from './scope.js';
import { isResolved } from './unresolved.js';

/** How a command ends. One that is run for its effect, and not as a test, is `likely` to succeed. */
export type Status = boolean | 'likely' | 'unknown';

export const not = (status: Status): Status => (typeof status === 'boolean' ? !status : 'unknown');

const COMPARISONS = new Map([
  ['-eq', '=='],
  ['-ne', '!='],
  ['-lt', '<'],
  ['-le', '<='],
  ['-gt', '>'],
  ['-ge', '>='],
]);

/** Whether a value fits a pattern. An argument that was not given fits only `*`. */
export function fits(value: string, pattern: string, scope: Scope): Status {
  if (pattern === '*') return true;
  if (scope.offer(value, pattern)) return false;
  if (pattern === '' && scope.offer(value, '?')) return true;
  const isKnown = isResolved(value) && isResolved(pattern);
  return (isKnown ? patternMatches(pattern, value) : undefined) ?? 'unknown';
}

function binary(left: string, operator: string, right: string, scope: Scope): Status {
  if (operator === '=' || operator === '==') return fits(left, right, scope);
  if (operator === '!=') return not(fits(left, right, scope));
  if (operator === '-eq' && scope.offer(left, right)) return false;
  const [a, b] = [left, right].map((text) =>
    /^-?\d{1,18}$/.test(text) ? BigInt(text) : undefined,
  );
  const result = operate(COMPARISONS.get(operator) ?? '', a, b);
  return result === undefined ? 'unknown' : result !== 0n;
}

function unary(operator: string, operand: string): Status {
  // Whoever asks whether the camera or the tool is there wants the settings once it is.
  if (/^-[ecfrwxL]$/.test(operator) && /^\/dev\/|bin\//.test(operand)) return 'likely';
  if (!isResolved(operand) || (operator !== '-z' && operator !== '-n')) return 'unknown';
  return (operand === '') === (operator === '-z');
}

/** `test` and `[`, given their arguments. */
export function test(args: readonly string[], scope: Scope): Status {
  const [first = '', second = '', third = ''] = args;
  if (args.length > 4) return 'unknown';
  if (first === '!') return not(test(args.slice(1), scope));
  if (args.length === 3) return binary(first, second, third, scope);
  if (args.length === 2) return unary(first, second);
  return args.length < 2 ? unary('-n', first) : 'unknown';
}

/** `[[ ... ]]` */
export function extendedTest(node: TestExpression, expander: Expander, scope: Scope): Status {
  const inner = (each: TestExpression): Status => extendedTest(each, expander, scope);
  switch (node.type) {
    case 'TestUnary':
      return unary(node.operator, expander.text(node.operand));
    case 'TestBinary':
      return binary(expander.text(node.left), node.operator, expander.text(node.right), scope);
    case 'TestNot':
      return node.negations.length % 2 === 1 ? not(inner(node.operand)) : inner(node.operand);
    case 'TestGroup':
      return inner(node.expression);
    case 'TestLogical': {
      const statuses = node.operands.map(inner);
      const decisive = node.operator === '||';
      if (statuses.includes(decisive)) return decisive;
      return statuses.every((status) => status === !decisive) ? !decisive : 'unknown';
    }
  }
}
