import type { Control } from '../control/control.js';
import type { Literal } from '../control/literal.js';
import { literalOf, parseValue } from '../control/parse-value.js';
import { ValueProblem } from '../control/value-problem.js';
import { sameValue, type Value } from '../control/value.js';
import type { Setting } from './profile.js';

export const isLiteral = (value: Setting['value']): value is Literal =>
  typeof value === 'object' && 'kind' in value;

/** What a setting asks of this control, or why it cannot take that. A Value meets the same checks as text. */
export function settingValue(
  control: Control,
  { value }: Setting,
  current?: Value,
): Value | ValueProblem {
  if (isLiteral(value)) return parseValue(control, value, current);
  const checked = parseValue(control, literalOf(value), current);
  // A number that is typed may be a menu's label, but a Value is always the index.
  const isAnotherItem = control.menu && typeof checked === 'bigint' && !sameValue(checked, value);
  return isAnotherItem
    ? new ValueProblem('unknown-menu-item', 'its menu has no item with that index')
    : checked;
}
