import type { Control, MenuItem } from '../../control/control.js';
import { squash } from '../../control/spelling.js';
import { withAssumedMenu } from '../../control/standard.js';
import type { ListedFields } from './listing-control.js';
import { LONGEST_NAME } from './listing-syntax.js';

/** A label that is known to be right puts one in order that was cut, broken or given a remark. */
function corrected(label: string, known: string | undefined, mayBeCut: boolean): string {
  if (known === undefined) return label;
  const rest = label.startsWith(known) ? label.slice(known.length) : '';
  const hasRemark =
    /^\s+[^\sA-Z\d/&]|^[^\w\s./&-]/.test(rest) || (rest !== '' && label.length > LONGEST_NAME);
  const isBroken = label.length === known.length + 1 && squash(label) === squash(known);
  return hasRemark || isBroken || (mayBeCut && known.startsWith(label)) ? known : label;
}

/** A listed control with its menu. `-l` prints no items, but newer releases print the current one. */
export function withMenu(
  control: Control,
  { value, currentLabel }: ListedFields,
  items: readonly MenuItem[],
  /** The file ends in the last item. */
  mayBeCut: boolean,
): Control {
  const standard = new Map(
    withAssumedMenu(control, []).menu?.map((each) => [each.index, each.label]),
  );
  const index = typeof value === 'bigint' && value >= 0n && value < 2n ** 31n ? Number(value) : -1;
  const current =
    index >= 0 && currentLabel ? corrected(currentLabel, standard.get(index), false) : undefined;
  const seen = current === undefined ? [] : [{ index, label: current }];
  const menu = items.map((item, i) => {
    const label = item.label.replace(/(\s{3}|\t|\s\s[^\w\s]).*/, '');
    if (item.index === index && current !== undefined && label.startsWith(current))
      return { index, label: current };
    const known =
      item.index === index ? (current ?? standard.get(index)) : standard.get(item.index);
    return {
      index: item.index,
      label: corrected(label, known, mayBeCut && i === items.length - 1),
    };
  });
  const whole = menu.filter(({ label }) => label.length <= LONGEST_NAME);
  const last = menu.at(-1)?.index ?? -1;
  if (last < 0 || whole.length < menu.length) return withAssumedMenu(control, [...seen, ...whole]);
  // The current item comes after the last one that is there, so the list was cut.
  if (current !== undefined && index > last)
    return withAssumedMenu(control, [...menu, ...seen], last);
  return { ...control, menu };
}
