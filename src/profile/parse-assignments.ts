import { type Literal, scalar } from '../control/literal.js';
import { diagnosticsOf, fail } from '../support/diagnostic.js';
import { Source } from '../support/source.js';
import type { Setting } from './profile.js';
import { parseTree } from './yaml-tree.js';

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

/** `NAME=VALUE` arguments. As with v4l2-ctl, one may hold several, and a button needs no value. Throws a DiagnosticError. */
export function parseAssignments(args: readonly string[]): Setting[] {
  // `gain 3`, `gain: 3` and `gain = 3` would each be refused in pieces, and none names the cause.
  const [first = '', second = ''] = args;
  if (args.some((arg) => /^(=|[+-]?\d{1,6}%?$|[^=]*:)/.test(arg))) {
    const [name = '', value = ''] = `${first} ${second} ${args[2] ?? ''}`.split(/[\s:=]+/);
    fail(
      'usage',
      `write each control as NAME=VALUE, without spaces: ${name || 'gain'}=${value || '10'}`,
    );
  }
  return args
    .flatMap((arg) => (/^[^=]*=[^[{"']/.test(arg) ? arg.split(/, ?(?=\w+=)/) : [arg]))
    .map((assignment) => {
      const [name = '', ...value] = assignment.split('=');
      return { name: name.trim(), value: literalIn(value.join('=')) };
    });
}
