import { slug } from '../../control/spelling.js';
import type { Location, Source } from '../../support/source.js';
import { asScenes, type Finding, type Reader } from '../finding.js';
import { contentLines, type Line } from '../ini.js';
import { readCommandLine, resolvedBy } from '../shell/command-line.js';
import { Budget, Scope } from '../shell/scope.js';
import { unresolved } from '../shell/unresolved.js';
import { unquote } from '../values.js';

interface Section {
  readonly kind: string;
  readonly name: string;
  readonly lines: Line[];
}

function sectionsIn(source: Source): Section[] {
  const sections: Section[] = [{ kind: '', name: '', lines: [] }];
  for (const { text: line, at } of contentLines(source)) {
    const text = line.replace(/\s[#;].*/, '');
    const [, kind, name = ''] = /^\[(\w+)\s*([^\]]*)\]\s*$/.exec(text) ?? [];
    if (kind === undefined) sections.at(-1)?.lines.push({ text, at });
    else sections.push({ kind: kind.toLowerCase(), name: slug(name), lines: [] });
  }
  return sections;
}

/** The value of `command`, which may go on in the lines below. */
function commandOf({ lines }: Section): Line | undefined {
  const start = lines.findIndex(({ text }) => /^command\s*[:=]/i.test(text));
  const end = lines.findIndex(
    ({ text }, i) => i > start && /^(timeout|verbose)\s*[:=]/i.test(text),
  );
  const own = start < 0 ? [] : lines.slice(start, end < 0 ? undefined : end);
  const text = own.map((line) => line.text.replace(/\\$/, '')).join(' ');
  return (
    own[0] && { text: text.replace(/^command\s*[:=]\s*(?:"([^"]*)"$)?/i, '$1'), at: own[0].at }
  );
}

interface Call extends Line {
  readonly command: string;
  /** The `{% if %}` branches that it lies in. */
  readonly conditions: readonly Location[];
}

/** Each `RUN_SHELL_COMMAND CMD=name PARAMS="..."` of a macro, with its PARAMS as the text. */
function callsIn({ lines }: Section, budget: Budget): Call[] {
  let conditions: Location[] = [];
  return lines.flatMap(({ text, at }) => {
    const keyword = /^\{%-?\s*(if|elif|else|endif)\b(?!.*endif)/.exec(text)?.[1];
    if (keyword !== undefined) {
      const outer = keyword === 'if' ? conditions : conditions.slice(0, -1);
      conditions = keyword === 'endif' ? outer : [...outer, at];
      budget.spend(conditions.length);
    }
    const line = text.replace(/\{[^{}%]{0,200}\}/g, (template) => unresolved(template));
    const command = /\bRUN_SHELL_COMMAND\b.*?\bCMD=(\S+)/i.exec(line)?.[1];
    const params = /\bPARAMS=("[^"]*"|'[^']*'|\S+)/i.exec(line)?.[1] ?? '';
    return command === undefined
      ? []
      : { command: slug(command), text: unquote(params), at, conditions };
  });
}

function read(source: Source): Finding[] {
  const budget = new Budget(source.at(0));
  const sections = sectionsIn(source);
  const commands = new Map(
    sections
      .filter(({ kind }) => kind === 'gcode_shell_command')
      .map((each) => [each.name, commandOf(each)]),
  );
  const uncalled = new Map(commands);
  const run = (line: Line): Finding[] => readCommandLine(line, new Scope(budget));
  const macros = sections.map((section) => {
    const findings = callsIn(section, budget).flatMap(({ command, text, at, conditions }) => {
      const line = commands.get(command);
      uncalled.delete(command);
      const own = line ? run({ text: `${line.text} ${text}`, at: text === '' ? line.at : at }) : [];
      return own.map((each) => ({ ...each, conditions }));
    });
    const isAtStart = section.lines.some(({ text }) =>
      /^initial_duration\s*[:=]\s*[0.]*[1-9]/i.test(text),
    );
    return [isAtStart ? undefined : section.name, findings] as const;
  });
  const others = [...uncalled].map(([name, line]) => [name, line ? run(line) : []] as const);
  return asScenes([...macros, ...others]);
}

export const klipper: Reader = {
  name: 'klipper',
  title: "Klipper's gcode_shell_command sections, and the macros that call them",
  cause: 'no gcode_shell_command in this Klipper file gives it to a known program',
  recognises: ({ text }) => /^[ \t]*(\[gcode_shell_command |RUN_SHELL_COMMAND )/im.test(text),
  read: (source) => resolvedBy('Klipper', read(source)),
};
