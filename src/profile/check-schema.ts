import type { ErrorObject } from 'ajv';
import { orList, quote } from '../control/spelling.js';
import { standardId } from '../control/standard.js';
import { nearest, suggest } from '../control/suggest.js';
import { type Diagnostic, error } from '../support/diagnostic.js';
import type { Source } from '../support/source.js';
import { MATCH_KEYS } from './profile.js';
import { validate } from './validate-profile.generated.js';
import { type Entry, isNull, type MapNode, type TreeNode } from './yaml-tree.js';

const TOP_KEYS = [
  'controls',
  'match',
  'extends',
  'scenes',
  'format',
  'description',
  'on_drift',
  'on_stream_start',
  'version',
];
const FORMAT_KEYS = ['pixel_format', 'size', 'fps'];
const SETTING_KEYS = ['value', 'optional', 'tolerance'];
const PAYLOAD_KEYS = ['left', 'top', 'width', 'height', 'hex'];

const CONTROLS = 'a map, with one indented "name: value" a line and no dashes';
const EXPECTED = new Map([
  ['controls', CONTROLS],
  ['scenes', 'a map of scene names, each with its own controls'],
  [
    'match',
    '"any", a map such as { usb: 046d:0892 }, or a list of such maps; "camprofile list" shows the values',
  ],
  ['extends', 'a path, or a list of paths'],
  ['format', 'a map such as { pixel_format: MJPG, size: 1920x1080, fps: 30 }'],
  ['version', '1'],
  ['usb', 'vendor:product in hex, such as 046d:0892'],
  ['port', 'a USB port as "camprofile list" shows it, such as 1-2.3'],
  ['interface', 'a whole number from 0'],
  ['index', 'a whole number from 0'],
  ['tolerance', 'a whole number from 0'],
  ['optional', 'true or false'],
  ['pixel_format', 'a four-character code, such as MJPG'],
  ['size', 'width x height, such as 1920x1080'],
  ['fps', 'a positive number, such as 30, 7.5 or 30000/1001'],
]);

/** The tree as an editor's YAML parser would see it. */
function plain(node: TreeNode): unknown {
  if (node.kind === 'list') return node.items.map(plain);
  if (node.kind === 'map') {
    const object = Object.create(null) as Record<string, unknown>;
    for (const { key, value } of node.entries) object[key] = plain(value);
    return object;
  }
  if (node.quoted) return node.text;
  if (isNull(node)) return null;
  return /^[+-]?(\d{1,30}(\.\d*)?|\.\d+)$/.test(node.text) ? Number(node.text) : node.text;
}

const entryIndexes = new WeakMap<MapNode, Map<string, Entry>>();

export function entryOf(node: TreeNode | undefined, key: string): Entry | undefined {
  if (node?.kind !== 'map') return undefined;
  const index = entryIndexes.get(node) ?? new Map(node.entries.map((entry) => [entry.key, entry]));
  entryIndexes.set(node, index);
  return index.get(key);
}

/** The entries along a JSON pointer. A list's item counts as the value of the list's key. */
function entriesAlong(root: TreeNode, pointer: string): Entry[] {
  const along: Entry[] = [];
  for (const escaped of pointer.split('/').slice(1)) {
    const last = along.at(-1);
    const node = last?.value ?? root;
    const step = escaped.replaceAll('~1', '/').replaceAll('~0', '~');
    const item = node.kind === 'list' ? node.items[Number(step)] : undefined;
    const entry = last && item ? { ...last, value: item } : entryOf(node, step);
    if (entry) along.push(entry);
  }
  return along;
}

/** A key under a control's name, where only options belong. Most often the indentation is at fault. */
function unknownOption(key: string, along: readonly Entry[]): string {
  const parent = along.at(-1)?.key ?? '';
  if (along.length === 3 && along[0]?.key === 'scenes' && /^controls$/i.test(parent))
    return `a scene holds its controls directly; remove ${quote(`${parent}:`)}, and indent ${quote(key)} under the scene`;
  if (TOP_KEYS.includes(parent))
    return `${quote(parent)} is not a control; it belongs at the top level, without indentation`;
  const options = [...SETTING_KEYS, ...PAYLOAD_KEYS];
  const misplaced = `if it is a control, give ${quote(parent)} a value and indent the two equally; the options are ${orList(SETTING_KEYS)}`;
  return `unknown key ${quote(key)}; ${standardId(key) ? misplaced : suggest(key, options, misplaced)}`;
}

function unknownKey({ key, value }: Entry, along: readonly Entry[]): string {
  const section = along[0]?.key;
  const unknown = `unknown key ${quote(key)}`;
  if (section !== undefined && section !== 'match' && section !== 'format')
    return unknownOption(key, along);
  if (section !== undefined) {
    const keys = section === 'match' ? MATCH_KEYS : FORMAT_KEYS;
    if (TOP_KEYS.includes(key)) return `${unknown} under "${section}:"; remove its indentation`;
    if (standardId(key)) return `${unknown} under "${section}:"; move it under "controls:"`;
    return `${unknown}; ${suggest(key, keys)}`;
  }
  if ((MATCH_KEYS as readonly string[]).includes(key))
    return `${unknown} at the top level; indent it under "match:"`;
  if (FORMAT_KEYS.includes(key)) return `${unknown} at the top level; indent it under "format:"`;
  const mayBeControl = value.kind === 'scalar' && nearest(key, TOP_KEYS).length === 0;
  if (standardId(key) === undefined && !mayBeControl)
    return `${unknown}; ${suggest(key, TOP_KEYS)}`;
  return `${unknown} at the top level; if it is a control, indent it under "controls:"`;
}

function missingValue(key: string): string {
  if (/^\d+%?$/.test(key))
    return `${quote(key)} has no value: a comma ends a value here, so write numbers without one`;
  const [, name, value] = /^([^:=]+)[:=](.+)$/.exec(key) ?? [];
  if (name !== undefined)
    return `${quote(key)} needs a colon and a space after the name; write ${quote(`${name}: ${value ?? ''}`)}`;
  return `${quote(key)} is missing its value; add one after the colon, or remove the line`;
}

function wrongValue(
  { key, value }: Entry,
  along: readonly Entry[],
  { params }: ErrorObject,
): string {
  if (isNull(value)) return missingValue(key === 'value' ? (along.at(-2)?.key ?? key) : key);
  const isScene = along.length === 2 && along[0]?.key === 'scenes';
  const words = (params as { allowedValues?: string[] }).allowedValues;
  const expected = isScene ? CONTROLS : (EXPECTED.get(key) ?? (words ? orList(words) : 'text'));
  return `${quote(key)} cannot be ${value.kind === 'scalar' ? quote(value.text) : `this ${value.kind}`}; it must be ${expected}`;
}

export interface SchemaCheck {
  readonly diagnostics: Diagnostic[];
  /** The values that are at fault, and those that hold them. */
  readonly faulty: ReadonlySet<TreeNode>;
}

/** Holds a normalised tree against the profile's JSON Schema, and says what fails in our own words. */
export function checkSchema(root: TreeNode, source: Source): SchemaCheck {
  const diagnostics: Diagnostic[] = [];
  const faulty = new Set<TreeNode>();
  validate(plain(root));
  for (const problem of validate.errors ?? []) {
    // These only sum up other errors.
    if (problem.keyword === 'if' || problem.keyword === 'propertyNames') continue;
    const along = entriesAlong(root, problem.instancePath);
    for (const { value } of along) faulty.add(value);
    const entry = along.at(-1);
    const strayKey =
      problem.propertyName ??
      (problem.params as { additionalProperty?: string }).additionalProperty;
    const stray = strayKey === undefined ? undefined : entryOf(entry?.value ?? root, strayKey);
    if (stray) {
      diagnostics.push(error('unknown-key', unknownKey(stray, along), source.at(stray.keyOffset)));
    } else if (entry && problem.keyword === 'required') {
      diagnostics.push(
        error(
          'schema',
          `${quote(entry.key)} is missing its "value"; add "value: ..." beside the options`,
          source.at(entry.keyOffset),
        ),
      );
    } else if (entry) {
      const offset = isNull(entry.value) ? entry.keyOffset : entry.value.offset;
      diagnostics.push(error('schema', wrongValue(entry, along, problem), source.at(offset)));
    }
  }
  return { diagnostics, faulty };
}
