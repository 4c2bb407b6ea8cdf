import { quote } from '../../control/spelling.js';
import type { Source } from '../../support/source.js';
import { aimedAt, type Finding, leftOut, type Reader } from '../finding.js';
import { joinedLines, type Line } from '../ini.js';
import { leftOutEach } from '../mentions.js';
import { readCommandLine } from '../shell/command-line.js';
import { Budget, Scope } from '../shell/scope.js';
import { MENTIONS_TOOL } from '../shell/tools.js';
import { readable, unresolved } from '../shell/unresolved.js';
import { type Clause, udevCamera } from '../udev-match.js';

const CLAUSE = /\b([A-Z_]{3,12}(?:\{[^}]{0,80}\})?) ?([=!+:-]?=) ?e?"((?:\\.|[^"\\])*)"/g;
const RULE = /^(ACTION|SUBSYSTEMS?|KERNELS?|DRIVERS?|(ATTRS?|ENV)\{[^}]*\}) ?[=!]=|^RUN ?\+=/;

/** Stands for the node that the rule is run for. */
const OWN_NODE = '/dev/this-node';
const NODE =
  /\$devnode|\$tempnode|%N|(\$env|%E)\{DEVNAME\}|\$\$?\{?DEVNAME\}?|(\/dev\/|(\$root|%r)\/)?(%k|\$kernel|\$name)|(\/dev\/)?(video|v4l-subdev)?(%n|\$number)/g;

function clausesIn({ text, at }: Line): Clause[] {
  return Array.from(text.matchAll(CLAUSE), ([, key = '', operator = '', value = '']) => ({
    key,
    operator,
    value: value.replaceAll('\\"', '"'),
    at,
  }));
}

function commandOf({ value }: Clause): string {
  return value
    .replace(NODE, OWN_NODE)
    .replace(/\$\$|%%|(\$(env|attr)|%[Es])\{[^}]{0,80}\}|%[a-z]/g, (text) =>
      /\w/.test(text) ? unresolved(text) : text.charAt(0),
    );
}

const isCommand = ({ key }: Clause): boolean => /^(RUN|PROGRAM|IMPORT\{program\})/.test(key);
const isTest = (each: Clause): boolean => /^[=!]=$/.test(each.operator) && !isCommand(each);

function readRule(
  commands: readonly Clause[],
  tests: readonly Clause[],
  budget: Budget,
): Finding[] {
  const isForCamera = tests.some(({ key, value }) => /video|v4l/i.test(key + value));
  const findings = commands.flatMap((command) => {
    const { value, at } = command;
    if (!MENTIONS_TOOL.test(value)) {
      const why = 'if it is a script that sets the camera, import that';
      return isForCamera ? leftOut(quote(readable(value)), why, at) : [];
    }
    if (tests.some((t) => t.key === 'ACTION' && t.operator === '==' && t.value === 'remove')) {
      return leftOutEach(value, 'it runs when the camera is unplugged', at);
    }
    return readCommandLine({ text: commandOf(command), at }, new Scope(budget));
  });
  if (findings.every(({ kind }) => kind === 'other')) return findings;
  const { camera, omitted } = udevCamera(tests);
  // A rule that names a node mostly means its own camera, unless it picks none or names several.
  const named = new Set(findings.map((finding) => finding.camera?.key));
  const isOwn = (finding: Finding): boolean =>
    finding.camera?.key === OWN_NODE ||
    (named.size === 1 && camera?.name !== 'any' && camera?.rules.length !== 0);
  return [
    ...findings.map((finding) => (isOwn(finding) ? { ...finding, camera } : finding)),
    ...aimedAt(camera, omitted),
  ];
}

function read(source: Source): Finding[] {
  const budget = new Budget(source.at(0));
  /** By label: what holds for the rules up to it, and what holds for those after it. */
  const [until, after] = [new Map<string, Clause[]>(), new Map<string, Clause[]>()];
  let entered: Clause[] = [];
  let fallsThrough = true;
  let isUnfinished = false;
  return joinedLines(source).flatMap((line) => {
    const clauses = clausesIn(line);
    // Conditions that lead to nothing are the first half of a rule. Without them, it is for every camera.
    const isSecondHalf = isUnfinished;
    isUnfinished = clauses.some(isTest) && clauses.every(isTest);
    const [tests, commands] = [clauses.filter(isTest), clauses.filter(isCommand)];
    const label = clauses.find(({ key }) => key === 'LABEL')?.value;
    if (label !== undefined) {
      until.delete(label);
      entered = fallsThrough ? [] : (after.get(label) ?? []);
    }
    const inForce = [...[...until.values()].flat(), ...entered, ...tests];
    budget.spend(inForce.length);
    const jump = clauses.find(({ key }) => key === 'GOTO');
    const [only, second] = tests;
    fallsThrough = !jump || only !== undefined;
    if (jump && only && !second) {
      const opposite = { ...only, operator: only.operator === '==' ? '!=' : '==' };
      until.set(jump.value, [...(until.get(jump.value) ?? []), opposite]);
    }
    // With several ways to a label, the jump itself stands for what cannot be told.
    if (jump) after.set(jump.value, after.has(jump.value) ? [jump] : [...inForce]);
    if (MENTIONS_TOOL.test(line.text.replace(CLAUSE, ''))) {
      const why = 'it is not a rule that udev can read; check its quotes';
      return leftOutEach(line.text, why, line.at);
    }
    if (isSecondHalf && MENTIONS_TOOL.test(line.text)) {
      const why = 'the rule seems wrapped, with its conditions on the line above; join the lines';
      return leftOutEach(line.text, why, line.at);
    }
    return readRule(commands, inForce, budget);
  });
}

export const udev: Reader = {
  name: 'udev',
  title: 'udev rules that call v4l2-ctl or uvcdynctrl',
  recognises: (source) => joinedLines(source).some(({ text }) => RULE.test(text)),
  read,
};
