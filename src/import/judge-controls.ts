import { isShippedVendorName } from '../camera/vendor/shipped.js';
import { type Control, has, hexId, isMenu } from '../control/control.js';
import { labelOf } from '../control/describe.js';
import type { Format, FormatChoice } from '../control/format.js';
import { booleanOf, integerOf, scalar, type ScalarLiteral } from '../control/literal.js';
import { type ControlIndex, likelyId, literalId } from '../control/names.js';
import { parseValue } from '../control/parse-value.js';
import { fractionOf, isWithin, neighbours, rangeOf, rangeText } from '../control/range.js';
import { holdersOf, isAction } from '../control/roles.js';
import { slug, squash } from '../control/spelling.js';
import { assumedControl, standardNames } from '../control/standard.js';
import { ValueProblem } from '../control/value-problem.js';
import type { Value } from '../control/value.js';
import { yamlText, yamlValue } from '../profile/write-yaml.js';
import { nameError } from '../reconcile/resolve.js';
import { mayBeAbsent } from '../authoring/optional-controls.js';
import { keyFor } from '../authoring/save.js';
import { ACTION, type Finding } from './finding.js';

/** What `--device` tells of the camera. */
export interface InspectedCamera {
  readonly index: ControlIndex;
  readonly values: (id: number) => Value | undefined;
  readonly format: Format;
  readonly formats: readonly FormatChoice[] | undefined;
  readonly described: boolean;
}

export interface Kept {
  readonly finding: Finding;
  /** Both as YAML. */
  readonly key: string;
  readonly text: string;
  readonly comment?: string | undefined;
  /** How it differs from what the file says. */
  readonly caveat?: string | undefined;
  readonly control?: Control;
  readonly value?: Value | undefined;
}

export type Verdict = Kept | { readonly finding: Finding; readonly leftOut: string };

interface WrittenValue extends Pick<Kept, 'comment' | 'caveat'> {
  readonly literal: ScalarLiteral;
}

const IS_NAME = /^[a-z\d][\w ,.()/&%+-]{0,100}$/i;

function assumedFor({ name, control }: Finding): Control {
  const id = likelyId(name) ?? -1;
  const own = literalId(name) === undefined ? slug(name) : hexId(id);
  const [standard] = standardNames(id);
  return (
    control ?? { ...assumedControl(id), name: standard ?? own, ...(!standard && { type: 'int64' }) }
  );
}

/** The camera's control, why it has none, or undefined where no camera can say. */
function onDevice(
  { name, control }: Finding,
  device?: InspectedCamera,
): Control | string | undefined {
  if (!device) return undefined;
  const byId = control && control.id > 0 ? device.index.find(hexId(control.id)) : [];
  const found = byId.length > 0 ? byId : device.index.find(name);
  if (found.length === 1) return found[0];
  // A v4l2-ctl listing cannot show vendor controls.
  if (device.described && isShippedVendorName(name)) return undefined;
  return nameError(name, found, device.index).message;
}

/** Drivers clamp an integer and round it to its step, so that is what the other tool achieved. */
function fitted(control: Control, wanted: bigint, current?: Value): [bigint, string?] {
  const range = rangeOf(control, current);
  const isScale = !isMenu(control) && control.type !== 'bitmask';
  if (!range || !isScale || isWithin(wanted, range)) return [wanted];
  const isInside = wanted > range.min && wanted < range.max;
  const [nearest = wanted] = isInside
    ? [fractionOf(range, wanted - range.min, range.max - range.min)]
    : neighbours(wanted, range);
  return [nearest, `${wanted} is not in ${rangeText(range)}, and drivers make it ${nearest}`];
}

/** cameractrls drops the points and signs from a label. */
function relabelled(control: Control, literal: ScalarLiteral): ScalarLiteral {
  const items = literal.quoted ? (control.menu ?? []) : [];
  const [item, another] = items.filter(({ label }) => squash(label) === squash(literal.text));
  return item && !another ? { ...literal, text: item.label } : literal;
}

/** Without a camera to say what it means, text stays text and an index stays an index. */
function unchecked(control: Control, { text, quoted }: ScalarLiteral): string {
  if (!quoted && control.type === 'bool' && /^[01]$/.test(text)) return text === '1' ? 'on' : 'off';
  const isWord = control.type !== 'str' && booleanOf(text) !== undefined;
  return quoted && !isWord ? yamlText(text) : text;
}

/** What the other tool wrote to the control, or why that cannot be told. */
function writtenValue(
  { meaning, typed = '', control: saved }: Finding,
  control: Control,
  isReal: boolean,
  current: Value | undefined,
): WrittenValue | string {
  if ('leftOut' in meaning) return meaning.leftOut;
  if ('scale' in meaning) {
    if (!isReal) return `${meaning.relative}; import again with --device to convert it`;
    const scaled = meaning.scale(control);
    if (scaled === undefined) return `${meaning.relative}, and this camera does not tell it`;
    const [fit] = fitted(control, scaled, current);
    return { literal: scalar(String(fit)), comment: `converted from ${typed.replace('%%', '%')}` };
  }
  const number = integerOf(meaning.literal.text);
  // A value that was read back, and that its limits refuse, is the firmware's slip and was never asked for.
  if (number === undefined || saved || control.type === 'str') return meaning;
  const [fit, caveat] = fitted(control, number, current);
  return caveat ? { literal: scalar(String(fit)), caveat } : meaning;
}

function judge(finding: Finding, device?: InspectedCamera): Verdict {
  const omit = (leftOut: string): Verdict => ({ finding, leftOut });
  const found = onDevice(finding, device);
  const real = typeof found === 'object' ? found : undefined;
  const control = real ?? assumedFor(finding);
  const current = real && device?.values(real.id);
  const written = writtenValue(finding, control, real !== undefined, current);
  if (isAction(control)) return omit(ACTION);
  if (typeof found === 'string' && !('leftOut' in finding.meaning)) return omit(found);
  if (typeof written === 'string') return omit(written);
  if (!IS_NAME.test(finding.name)) return omit('that is not the name of a control');
  if (has(control, 'read-only')) return omit('it is read-only');

  const { literal } = written;
  const number = literal.quoted ? undefined : integerOf(literal.text);
  const value = parseValue(control, relabelled(control, literal), current ?? number);
  const isRefused = value instanceof ValueProblem;
  // Of a control that is only assumed, nothing but the size of its numbers is sure.
  const isSure = (real ?? finding.control ?? number) !== undefined;
  if (isRefused && isSure && value.code !== 'unlisted-menu') return omit(value.message);

  const isKnown = (real ?? control.menu) !== undefined && !control.menuAssumed;
  const isExact = isKnown && !isRefused && literal.text !== 'default';
  const text = isExact ? yamlValue(control, value) : unchecked(control, literal);
  const label = /^\d+$/.test(text) && !isRefused ? labelOf(control, value) : undefined;
  const mayLack = isShippedVendorName(control.name) || mayBeAbsent(control);
  const isOptional = !real && (finding.isOptional ?? mayLack);
  const name = finding.control ? finding.name : control.name;
  return {
    finding,
    key: real && device ? keyFor(real, device.index) : literalId(name) ? name : yamlText(name),
    text: isOptional ? `{ value: ${text}, optional: true }` : text,
    comment: written.comment ?? label,
    caveat: written.caveat,
    control,
    value: isRefused ? undefined : value,
  };
}

/** Each control as a line of a profile, or why it has none. A scene lies on top of `base`. */
export function judgeControls(
  findings: readonly Finding[],
  device: InspectedCamera | undefined,
  base: readonly Verdict[] = [],
): Verdict[] {
  const verdicts = findings.map((finding) => judge(finding, device));
  const kept = [...base, ...verdicts].filter((verdict) => 'key' in verdict);
  const byId = new Map(kept.map((each) => [each.control?.id, each]));
  const byKey = new Map(kept.map((each) => [each.key, each]));
  const settled = verdicts.map((verdict): Verdict => {
    if (!('key' in verdict) || !verdict.control) return verdict;
    const { finding, control } = verdict;
    if (byKey.get(verdict.key) !== verdict) {
      return { finding, leftOut: 'the same control is set again under another name' };
    }
    const [holder] = holdersOf(
      control.id,
      (id) => byId.get(id)?.value,
      (id) => byId.get(id)?.control,
    );
    const mode = holder && byId.get(holder.id)?.key;
    if (mode) return { finding, leftOut: `it has no effect while ${mode} is automatic` };
    const wasInactive = finding.control && has(finding.control, 'inactive');
    return wasInactive ? { finding, leftOut: 'it was inactive when it was listed' } : verdict;
  });
  // What a tool writes unasked, it passes over in silence where the camera does not take it.
  return settled.filter((verdict) => 'key' in verdict || !verdict.finding.isPreference);
}
