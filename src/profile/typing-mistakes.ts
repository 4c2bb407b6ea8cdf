import type { YAMLError } from 'yaml';
import { quote } from '../control/spelling.js';
import { type Diagnostic, error } from '../support/diagnostic.js';
import type { Source } from '../support/source.js';

const MOST = 20;

const CAUSES = new Map([
  [':', 'YAML needs a space after the colon'],
  [' ', 'YAML needs a colon after the name'],
]);

interface Mistake {
  readonly column: number;
  readonly message: string;
}

/** Lines that came along from somewhere else. */
const STRAYS: readonly (readonly [RegExp, string])[] = [
  [/^<{7} /, 'a merge conflict starts here; keep one side, and remove the marks'],
  [/^ *```/, 'this is a Markdown code fence, not YAML; remove the line'],
];

function mistakeIn(line: string): Mistake | undefined {
  const column = line.search(/\S/);
  if (column < 0 || line[column] === '#') return undefined;
  const stray = STRAYS.find(([pattern]) => pattern.test(line))?.[1];
  if (stray) return { column, message: stray };
  const odd = line.slice(0, column).search(/[^ ]/);
  if (odd >= 0) {
    const what = line[odd] === '\t' ? 'a tab' : 'a non-breaking or other special space';
    return {
      column: odd,
      message: `this line is indented with ${what}, which YAML does not allow; indent with spaces`,
    };
  }
  const [, name, separator = '', value = ''] =
    /^([a-z_0][\w ,()-]{0,60})(=|\uff1a|:(?! |\t|$))([^#]*)/i.exec(line.slice(column)) ??
    /^([a-z_]\w{0,60})( )\s*(-?\d+%?|on|off|true|false) *(?:#.*)?$/i.exec(line.slice(column)) ??
    [];
  if (name === undefined || /:\s/.test(value)) return undefined;
  const cause =
    separator === ':' && /^\s/.test(value)
      ? 'the space after the colon is a non-breaking or other special one'
      : (CAUSES.get(separator) ?? `YAML uses a colon, not "${separator}"`);
  return {
    column: column + name.length,
    message: `${cause}; write ${quote(`${name.trim()}: ${value.trim()}`)}`,
  };
}

/** A key under one that already has its value, which YAML blames on the line above. */
function overIndented(line: string, above: string): Mistake | undefined {
  const column = line.search(/\S/);
  const indent = /^( *)\w[^:#]{0,80}: +[^\s#&!|>[{'"]/.exec(above)?.[1]?.length ?? Infinity;
  if (column <= indent || !/^\w[^:#]{0,80}:( |$)/.test(line.slice(column))) return undefined;
  return {
    column,
    message: 'this line is indented further than the one above; indent the keys of one map equally',
  };
}

/**
 * The slips that YAML reports obscurely or reads as something else. Look for them only in a file
 * that has failed: inside a long text they are harmless.
 */
export function typingMistakes(source: Source): Diagnostic[] {
  const found: Diagnostic[] = [];
  let blockIndent = Infinity;
  let above = '';
  for (const { text, at } of source.lines()) {
    const indent = text.search(/\S/);
    if (indent < 0 || indent > blockIndent) continue;
    blockIndent = /: +[|>][+-]?$/.test(text.trimEnd().slice(-20)) ? indent : Infinity;
    const mistake = mistakeIn(text) ?? overIndented(text, above);
    if (text[indent] !== '#') above = text;
    if (mistake)
      found.push(error('syntax', mistake.message, source.at(at.offset + mistake.column)));
    if (found.length === MOST) break;
  }
  return found;
}

const OTHER_TOOL = /^[^#\n]{0,400}(v4l2-ctl |uvcdynctrl |\) *: min=)|^(ID\{0x|\[(preset_|cam ))/m;
const OWN_KEY = /^[ \t{"]{0,80}(controls|match|scenes|extends)"? ?:/im;

/** For a file that has failed: one error in place of many, if it never was a profile. */
export function otherToolsFile(source: Source): Diagnostic | undefined {
  if (OWN_KEY.test(source.text) || !OTHER_TOOL.test(source.text)) return undefined;
  const message = `this is another tool's file, not a profile; "camprofile import" makes one of it`;
  return error('schema', message, source.at(0));
}

const ADVICE: Partial<Record<YAMLError['code'], string>> = {
  BAD_INDENT: 'indent the keys of one map equally, and close every bracket',
  BLOCK_AS_IMPLICIT_KEY: 'check the indentation, and put text that contains ": " in quotes',
  MULTILINE_IMPLICIT_KEY: 'write one "name: value" a line, equally indented',
  MISSING_CHAR: 'check the indentation, colons, commas, quotes and brackets here',
  BAD_SCALAR_START: 'put this text in quotes',
  BAD_DQ_ESCAPE: 'use single quotes, or double the backslash',
};

/** The first error on each line; the rest mostly follow from it. */
export function syntaxDiagnostics(source: Source, errors: readonly YAMLError[]): Diagnostic[] {
  const byLine = new Map<number, Diagnostic>();
  for (const { code, message, pos } of errors) {
    const at = source.at(Math.min(pos[0], source.text.trimEnd().length));
    const { line } = source.position(at.offset);
    const advice = ADVICE[code] ?? 'correct this line';
    if (!byLine.has(line))
      byLine.set(line, error('syntax', `not valid YAML: ${message.slice(0, 200)}; ${advice}`, at));
    if (byLine.size === MOST) break;
  }
  return [...byLine.values()];
}
