import { type Control, has, isMenu } from '../control/control.js';
import { hexMask, labelOf } from '../control/describe.js';
import { scalar } from '../control/literal.js';
import { parseValue } from '../control/parse-value.js';
import { hexOf, isArea, type Value } from '../control/value.js';
import { printable, safeJson } from '../support/printable.js';
import { MATCH_KEYS, type MatchRule } from './profile.js';

/** Text that a YAML 1.1 or 1.2 parser would take for something else. */
const NOT_TEXT = /^(true|false|on|off|yes|no|y|n|null|0[xob][\da-f_]+|[\d_.:-]+(e[+-]?\d+)?)$/i;

/** Any text as one YAML scalar, in quotes only where it needs them. Safe as a key and in flow style. */
export function yamlText(text: string): string {
  const isPlain =
    /^\w(?:[\w ./()+-]|:(?=\w))*$/.test(text) && !text.endsWith(' ') && !NOT_TEXT.test(text);
  return isPlain ? text : safeJson(text);
}

export function yamlComment(text: string): string {
  return `# ${printable(text)}`.trimEnd();
}

/** A label where it reads back as this very item, else the index. */
function menuText(control: Control, index: bigint): string {
  const label = labelOf(control, index)?.trim() ?? '';
  const text = yamlText(label);
  return label !== '' && parseValue(control, scalar(label, text !== label)) === index
    ? text
    : index.toString();
}

function arrayText(
  values: readonly bigint[],
  [size = 1, ...inner]: readonly number[],
  indent: string,
): string {
  if (inner.length === 0) return `[${values.join(', ')}]`;
  const stride = values.length / size;
  const rows = Array.from({ length: size }, (_, row) =>
    arrayText(values.slice(row * stride, (row + 1) * stride), inner, `${indent}  `),
  );
  return `[\n${rows.map((row) => `${indent}  ${row},\n`).join('')}${indent}]`;
}

/** A value as YAML that parses back to it. A matrix takes several lines, indented past `indent`. */
export function yamlValue(control: Control, value: Value, indent = '  '): string {
  if (typeof value === 'string') return safeJson(value);
  if (value instanceof Uint8Array) return `{ hex: "${hexOf(value)}" }`;
  if (isArea(value)) {
    const { width, height } = value;
    return 'left' in value
      ? `{ left: ${value.left}, top: ${value.top}, width: ${width}, height: ${height} }`
      : `${width}x${height}`;
  }
  if (Array.isArray(value)) {
    const isDynamic = has(control, 'dynamic-array');
    if (!isDynamic && value.every((each) => each === value[0])) return String(value[0]);
    return arrayText(value, isDynamic ? [] : control.dims, `${indent}  `);
  }
  if (isMenu(control)) return menuText(control, value);
  if (control.type === 'bool') return value ? 'on' : 'off';
  return control.type === 'bitmask' ? hexMask(value) : value.toString();
}

/** The lines of a `match:` key. An empty rule fits any camera. */
export function matchLines(rule: MatchRule): string[] {
  const lines = MATCH_KEYS.flatMap((key) => {
    const text = rule[key];
    if (text === undefined) return [];
    const isCount = (key === 'index' || key === 'interface') && /^\d+$/.test(text);
    return [`  ${key}: ${isCount ? text : yamlText(text)}`];
  });
  return lines.length > 0 ? ['match:', ...lines] : ['match: any'];
}

export interface CommentedLine {
  /** Empty for a line that is only a comment, or blank. */
  readonly code: string;
  readonly comment?: string | undefined;
}

/** Indented lines, with their trailing comments in one column. */
export function alignComments(lines: readonly CommentedLine[], indent = '  '): string[] {
  const column = lines.reduce(
    (most, { code }) => (code.length <= 48 ? Math.max(most, code.length) : most),
    0,
  );
  return lines.map(({ code, comment }) => {
    if (!comment) return code && `${indent}${code}`;
    if (code === '') return `${indent}${yamlComment(comment)}`;
    const [first = '', ...rest] = code.split('\n');
    return [`${indent}${first.padEnd(column)}  ${yamlComment(comment)}`, ...rest].join('\n');
  });
}
