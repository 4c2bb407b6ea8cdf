import { nameKey } from '../control/names.js';
import { quote } from '../control/spelling.js';
import { assumedControl } from '../control/standard.js';
import { ValueProblem } from '../control/value-problem.js';
import { sameValue } from '../control/value.js';
import { type Diagnostic, error } from '../support/diagnostic.js';
import { fileAndLine } from '../support/source.js';
import type { Profile, Setting } from './profile.js';
import { settingValue } from './setting-value.js';

/** Whether two settings of one control agree; undefined where only a camera could tell. */
export function agree(a: Setting, b: Setting): boolean | undefined {
  const key = nameKey(a.name);
  const control = assumedControl(typeof key === 'number' ? key : -1);
  const [left, right] = [settingValue(control, a), settingValue(control, b)];
  return left instanceof ValueProblem || right instanceof ValueProblem
    ? undefined
    : sameValue(left, right);
}

export function conflict(first: Setting, second: Setting): Diagnostic {
  const place = first.nameAt ? ` (${fileAndLine(first.nameAt)})` : '';
  const subject =
    first.name === second.name
      ? `${quote(first.name)}${place} is set twice`
      : `${quote(second.name)} and ${quote(first.name)}${place} are the same control`;
  const message = `${subject}, with different values; keep one of the two`;
  return error('conflict', message, second.nameAt);
}

/** Two spellings of one control that disagree within one map, as far as shows without a camera. */
export function evidentConflicts({ parts }: Profile): Diagnostic[] {
  return parts
    .flatMap(({ controls, scenes }) => [controls, ...scenes.values()])
    .flatMap((layer) => {
      const seen = new Map<number | string, Setting>();
      return layer.flatMap((setting) => {
        const first = seen.get(nameKey(setting.name));
        if (!setting.merged) seen.set(nameKey(setting.name), setting);
        return first && agree(first, setting) === false ? [conflict(first, setting)] : [];
      });
    });
}
