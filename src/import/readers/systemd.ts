import { quote } from '../../control/spelling.js';
import type { Source } from '../../support/source.js';
import { type Finding, leftOut, type Reader } from '../finding.js';
import { groupBy } from '../group-by.js';
import { contentLines, joinedLines, type Line } from '../ini.js';
import { leftOutEach, mentionsIn } from '../mentions.js';
import { readCommandLine } from '../shell/command-line.js';
import { Budget, Scope } from '../shell/scope.js';
import { MENTIONS_TOOL, SETS } from '../shell/tools.js';
import { unresolved } from '../shell/unresolved.js';

/** `Exec` is an autostart entry's, which has the same syntax. */
const STARTS = ['ExecStartPre', 'ExecStart', 'ExecStartPost', 'Exec'];
const VARIABLE = /["'](\w+)=([^"']*)["']|\b(\w+)=(?:"([^"]*)"|(\S*))/g;

function withoutSpecifiers(line: string): string {
  return line
    .replace(/^[-@:+!]+/, '')
    .replace(/%[%a-z]|\$\$/gi, (text) => (/\w/.test(text) ? unresolved(text) : text.charAt(0)));
}

interface Directive extends Line {
  readonly key: string;
}

/** What `systemctl cat` prints above a unit, and above each of its drop-ins. */
const FILE_NAME = /^#+ *\/\S*?([^/\s]+\.service)(?:\.d\/\S+)? *$/gm;

/** The directives of each unit in a file. A unit's drop-ins are a part of it. */
function unitsIn(source: Source): Directive[][] {
  const names = [...source.text.matchAll(FILE_NAME)];
  const starts = names.length > 0 ? names : [...source.text.matchAll(/^\[Unit\]/gm)];
  const directives = joinedLines(source).map(({ text, at }) => {
    const [head = '', key = ''] = /^(\w+)\s*=\s*/.exec(text) ?? [];
    return { key, text: text.slice(head.length), at };
  });
  let passed = 0;
  const files = groupBy(directives, ({ at }) => {
    while ((starts[passed]?.index ?? Infinity) <= at.offset) passed++;
    return passed;
  });
  let unit: string | number = 0;
  const units = groupBy([...files], ([number, own]) => {
    // Without a name, only a drop-in has a reason to reset a list.
    const isDropIn = own.some(({ key, text }) => key !== '' && text === '');
    return (unit = starts[number - 1]?.[1] ?? (isDropIn ? unit : number));
  });
  return [...units.values()].map((unitFiles) => unitFiles.flatMap(([, own]) => own));
}

function readUnit(directives: readonly Directive[], budget: Budget): Finding[] {
  const scope = new Scope(budget);
  const cancelled: Finding[] = [];
  const under = (wanted: string): Directive[] => {
    const all = directives.filter(({ key }) => key === wanted);
    const last = all.findLastIndex(({ text }) => text === '');
    const reset = all[last]?.at;
    const why = `the empty ${wanted}= on line ${reset?.source.position(reset.offset).line ?? 0} resets the list, so systemd does not use this line`;
    for (const { text, at } of all.slice(0, Math.max(last, 0))) {
      if (mentionsIn(text).length > 0 || SETS.test(text))
        cancelled.push(...leftOutEach(text, why, at));
    }
    return all.slice(last + 1);
  };
  for (const { text } of under('Environment')) {
    for (const [, quoted, value, bare = '', inner, plain] of text.matchAll(VARIABLE)) {
      scope.set(quoted ?? bare, value ?? inner ?? plain ?? '');
    }
  }
  const starts = STARTS.flatMap(under);
  const findings = starts.flatMap(({ text, at }) =>
    readCommandLine({ text: withoutSpecifiers(text), at }, scope),
  );
  const scripts = starts
    .filter(
      ({ key, text }) => key === 'ExecStart' && findings.length === 0 && !MENTIONS_TOOL.test(text),
    )
    .map(({ text, at }) =>
      leftOut(quote(text), 'if it is a script that sets the camera, import that', at),
    );
  const later = directives
    .filter(({ key, text }) => /^Exec(Stop|Reload)/.test(key) && SETS.test(text))
    .flatMap(({ key, text, at }) =>
      leftOutEach(text, `${key} does not run when the service starts`, at),
    );
  return [...findings, ...cancelled, ...scripts, ...later];
}

export const systemd: Reader = {
  name: 'systemd',
  title: 'a systemd service or an autostart entry with such commands',
  recognises: (source) =>
    contentLines(source).some(({ text }) =>
      /^(\[(Service|Desktop Entry)\]$|ExecStart(Pre|Post)?=)/.test(text),
    ),
  read(source) {
    const budget = new Budget(source.at(0));
    return unitsIn(source).flatMap((unit) => readUnit(unit, budget));
  },
};
