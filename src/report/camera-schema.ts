/** The profile's JSON Schema, narrowed to the names and values of some cameras. */
import profileSchema from '../../schemas/profile.schema.json' with { type: 'json' };
import { type Snapshot, valueIn } from '../camera/snapshot.js';
import { capacityOf, type Control, has, hexId, isMenu, shapeOf } from '../control/control.js';
import { choicesText, unitText } from '../control/describe.js';
import { scalar } from '../control/literal.js';
import { nameKey } from '../control/names.js';
import { amountPattern } from '../control/parse-amount.js';
import { parseValue } from '../control/parse-value.js';
import { rangeOf } from '../control/range.js';
import { mayFollowFormat, mayMoveRange } from '../control/roles.js';
import { standardNames } from '../control/standard.js';
import { unitOf } from '../control/units.js';
import type { Value } from '../control/value.js';

type Schema = Readonly<Record<string, unknown>>;

const { definitions } = profileSchema;
const SWITCH_WORDS = ['on', 'off', 'yes', 'no', 'true', 'false'];
/** A longer list of the values on a step would bury an editor's other suggestions. */
const MOST_LISTED = 128n;

const wordsIn = (text: string): string[] => text.toLowerCase().match(/[a-z]+|\d+/g) ?? [];

/** Any of the texts, in any letter case and punctuation. JSON Schema's patterns take no flags. */
function anySpelling(texts: readonly string[]): string {
  const patterns = texts
    .map((text) => wordsIn(text).join('[\\W_]*'))
    .filter(Boolean)
    .map((text) => text.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`));
  return `(?:${[...new Set(patterns)].join('|') || '(?!)'})[\\W_]*$`;
}

/** `aperture`, `aperture priority`, `priority mode` and so on. */
function partsOf(label: string): string[] {
  const words = wordsIn(label);
  return words.flatMap((_, from) =>
    words.slice(from).map((_, i) => words.slice(from, from + i + 1).join(' ')),
  );
}

/** The parser decides which words this control takes, so the two cannot disagree. */
function wordSchemas(
  control: Control,
  current: Value | undefined,
  offered: readonly string[],
  others: readonly string[],
): Schema[] {
  const takes = (text: string, quoted = true): boolean =>
    typeof parseValue({ ...control, dims: [] }, scalar(text, quoted), current) === 'bigint';
  const indexes = (control.menu ?? []).flatMap(({ index, label }) => [index, parseFloat(label)]);
  const listed = [
    ...offered.filter((text) => takes(text)),
    ...[...indexes, true, false].filter((each) => takes(String(each), false)),
  ];
  const spellings = [...offered, ...others].filter((text) => takes(text));
  return [
    ...(listed.length > 0 ? [{ enum: [...new Set(listed)] }] : []),
    { type: 'string', pattern: `^${anySpelling(spellings)}` },
  ];
}

function menuSchemas(control: Control, current: Value | undefined): Schema[] {
  const menu = control.menu ?? [];
  const amounts = menu.flatMap(({ index }) => unitText(control, BigInt(index)) ?? []);
  const offered = [...menu.map(({ label }) => label), ...amounts, 'auto', 'manual', 'default'];
  const others = [
    ...menu.flatMap(({ index, label }) => [String(index), ...partsOf(label)]),
    ...['automatic', 'min', 'max', ...SWITCH_WORDS],
  ];
  return [
    ...wordSchemas(control, current, offered, others),
    ...(control.menuAssumed ? [{ type: 'integer', minimum: 0 }, { type: 'string' }] : []),
  ];
}

function integerSchema(
  control: Control,
  current: Value | undefined,
  all: readonly Control[],
): Schema {
  const range = rangeOf(control, current);
  const mayMove = mayFollowFormat(control) || all.some((mode) => mayMoveRange(mode, control));
  if (!range || mayMove || control.type === 'bitmask') return { type: 'integer' };
  const { min, max, step } = range;
  const bounds = { type: 'integer', minimum: Number(min), maximum: Number(max) };
  if (step === 1n) return bounds;
  if (min % step === 0n) return { ...bounds, multipleOf: Number(step) };
  // V4L2 counts steps from the minimum, and multipleOf from zero.
  const steps = (max - min) / step;
  if (steps >= MOST_LISTED) return bounds;
  return {
    enum: Array.from({ length: Number(steps) + 1 }, (_, i) => Number(min + BigInt(i) * step)),
  };
}

function valueSchemas(control: Control, snapshot: Snapshot): Schema[] {
  const current = valueIn(snapshot, control.id);
  const shape = shapeOf(control);
  if (shape !== 'number' && shape !== 'array') return [{ $ref: '#/definitions/value' }];
  if (control.type === 'button') return [{ $ref: '#/definitions/value' }];
  const percent = control.type === 'bool' ? '' : '|(100(\\.0+)?|\\d\\d?(\\.\\d+)?) ?%';
  const scalars = isMenu(control)
    ? menuSchemas(control, current)
    : [
        integerSchema(control, current, [...snapshot.controls.values()]),
        ...wordSchemas(control, current, ['on', 'off', 'min', 'max', 'default'], SWITCH_WORDS),
        { type: 'string', pattern: `^([+-]?(\\d+|0[xX][\\da-fA-F]+)${percent})$` },
      ];
  const unit = unitOf(control);
  // A pattern cannot hold a range, so that is left to `validate`.
  if (unit) return [...scalars, { type: 'string', pattern: amountPattern(unit) }];
  if (shape === 'number') return scalars;
  const items = control.dims.length > 1 ? {} : { items: { anyOf: scalars } };
  return [...scalars, { type: 'array', minItems: 1, maxItems: capacityOf(control), ...items }];
}

function descriptionOf(control: Control, snapshot: Snapshot): string {
  const choices = choicesText(control, valueIn(snapshot, control.id));
  const quantity = unitOf(control)?.quantity;
  const amount = quantity ? `; or ${quantity.name}, such as ${quantity.example}` : '';
  return `${control.label}: ${choices}${amount}${has(control, 'read-only') ? '; read-only' : ''}`;
}

/** One control, as each camera that has it has it. */
type Group = readonly (readonly [Control, Snapshot])[];

const distinct = <T>(all: readonly T[]): T[] => [
  ...new Map(all.map((each) => [JSON.stringify(each), each])).values(),
];

function settingSchema(group: Group): Schema {
  const values = distinct(group.flatMap((each) => valueSchemas(...each)));
  const { if: isLong, then: long } = definitions.setting;
  return {
    description: distinct(group.map((each) => descriptionOf(...each))).join('\n'),
    if: isLong,
    then: { ...long, properties: { ...long.properties, value: { anyOf: values } } },
    else: { anyOf: values },
  };
}

/** Other spellings are patterns, which an editor accepts but does not offer. */
function aliasPattern(group: Group): string {
  const printed = distinct(group.map(([{ name }]) => name));
  const spellings = group.flatMap(([{ id, name, label }]) => [
    name,
    label,
    ...(id > 0 ? [...standardNames(id), hexId(id), String(id)] : []),
  ]);
  return `^(?!(?:${printed.map((name) => name.replace(/\W/g, '.')).join('|')})$)${anySpelling(spellings)}`;
}

export function cameraSchema(snapshots: readonly Snapshot[]): Schema {
  const groups = new Map<number | string, Group>();
  for (const snapshot of snapshots) {
    for (const control of snapshot.controls.values()) {
      const key = nameKey(control.name);
      groups.set(key, [...(groups.get(key) ?? []), [control, snapshot]]);
    }
  }
  const all = [...groups.values()].map((group, i) => ({ group, id: `control-${i + 1}` }));
  const reference = (id: string): Schema => ({ $ref: `#/definitions/${id}` });
  const controls = {
    ...definitions.controls,
    properties: Object.fromEntries(
      all.flatMap(({ group, id }) => group.map(([{ name }]) => [name, reference(id)] as const)),
    ),
    patternProperties: Object.fromEntries(
      all.map(({ group, id }) => [aliasPattern(group), reference(id)]),
    ),
    additionalProperties: {
      ...definitions.setting.then,
      description: 'The camera has no such control, so it must be { value: ..., optional: true }.',
      required: ['value', 'optional'],
      not: { type: 'object', properties: { optional: { enum: [false, 'false', 'off', 'no', 0] } } },
    },
  };
  const settings = Object.fromEntries(all.map(({ group, id }) => [id, settingSchema(group)]));
  return { ...profileSchema, definitions: { ...definitions, controls, ...settings } };
}
