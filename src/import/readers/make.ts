import { basename } from 'node:path';
import { LIMITS } from '../../support/limits.js';
import type { Location, Source } from '../../support/source.js';
import { asScenes, type Finding, type Reader } from '../finding.js';
import { joinedLines } from '../ini.js';
import { readCommandLine, resolvedBy } from '../shell/command-line.js';
import { Budget, Scope } from '../shell/scope.js';
import { MENTIONS_TOOL } from '../shell/tools.js';
import { unresolved } from '../shell/unresolved.js';

const ASSIGNMENT = /^(?:(?:export|override) +)?([\w.-]+)\s*([:?+!]?:?=)\s*(.*)$/s;
const RULE = /^([^\s:=#][^:=#]{0,200}?)\s*::?(?!=)\s*([^;]*)(?:;(.*))?$/s;
/** `$$`, `$(NAME)`, `${NAME}`, `$@`, or a function with one more level of brackets. */
const REFERENCE = /\$(?:\(((?:[^()]|\([^()]{0,200}\)){0,400})\)|\{([^{}]{0,200})\}|(.))/gs;

/** Text that is expanded where it is used. `:=` expands it first, and doubles the `$` that are left. */
type Variables = Map<string, string>;

function expand(text: string, variables: Variables, budget: Budget, depth = 0): string {
  if (depth > LIMITS.nesting) budget.refuse();
  budget.spend(1 + (text.length >> 4));
  return text.replace(REFERENCE, (whole, round?: string, curly?: string, letter?: string) => {
    if (letter === '$') return letter;
    const value = variables.get(round ?? curly ?? letter ?? '');
    return value === undefined
      ? unresolved(whole, [])
      : expand(value, variables, budget, depth + 1);
  });
}

/** False if it is no assignment. Of one in an `ifeq`, only make can tell whether it counts. */
function assign(line: string, variables: Variables, budget: Budget, isSure: boolean): boolean {
  const [, name, operator = '', rest = ''] = ASSIGNMENT.exec(line) ?? [];
  if (name === undefined) return false;
  const [before, text] = [variables.get(name), rest.replace(/\s*#.*/s, '')];
  if (!isSure || operator === '!=') variables.set(name, unresolved(`$(${name})`, []));
  else if (operator === '+=') variables.set(name, `${before ?? ''} ${text}`.trim());
  else if (operator === '?=') variables.set(name, before ?? text);
  else
    variables.set(
      name,
      operator === '=' ? text : expand(text, variables, budget).split('$').join('$$'),
    );
  return true;
}

interface Recipe {
  readonly rule: string;
  readonly text: string;
  readonly at: Location;
  readonly conditions: readonly Location[];
}

function read(source: Source): Finding[] {
  const budget = new Budget(source.at(0));
  const variables: Variables = new Map();
  /** The assignments that hold for one rule only. */
  const own = new Map<string, string[]>();
  const recipes: Recipe[] = [];
  let conditions: Location[] = [];
  let rule: string | undefined;
  for (const { text, at } of joinedLines(source)) {
    // A paste has often lost its tabs.
    const isIndented = source.position(at.offset).column > 1;
    if (/^(ifn?eq|ifn?def)\b/.test(text)) conditions = [...conditions, at];
    else if (/^(else|endif)\b/.test(text) && source.text[at.offset - 1] !== '\t') {
      conditions = [...conditions.slice(0, -1), ...(text.startsWith('else') ? [at] : [])];
    } else if (rule !== undefined && isIndented) recipes.push({ rule, text, at, conditions });
    else if (assign(text, variables, budget, conditions.length === 0)) rule = undefined;
    else {
      const [, names, needs = '', command] = RULE.exec(text) ?? [];
      rule = names?.split(/\s/)[0];
      if (rule !== undefined && ASSIGNMENT.test(needs))
        own.set(rule, [...(own.get(rule) ?? []), needs]);
      if (rule !== undefined && command) recipes.push({ rule, text: command, at, conditions });
    }
    budget.spend(conditions.length);
  }
  return asScenes(
    recipes.map(({ rule: name, text, at, conditions: outer }) => {
      const assignments = own.get(name);
      const inRule = assignments ? new Map(variables) : variables;
      for (const each of assignments ?? []) assign(each, inRule, budget, true);
      const line = expand(text, inRule, budget).replace(/^[\s@+-]+/, '');
      const findings = MENTIONS_TOOL.test(line)
        ? readCommandLine({ text: line, at }, new Scope(budget))
        : [];
      return [
        name,
        findings.map((each) => ({ ...each, conditions: [...outer, ...(each.conditions ?? [])] })),
      ];
    }),
  );
}

export const make: Reader = {
  name: 'make',
  title: 'a Makefile with such commands',
  cause: "only make's plain variables and recipes are followed",
  recognises({ file, text }) {
    if (!MENTIONS_TOOL.test(text)) return false;
    if (/^(GNU)?makefile$|\.mk$/i.test(basename(file))) return true;
    const indent = /^(\.PHONY:|\w+ +[:?]?= )/m.test(text) ? '[ \\t]' : '\\t';
    return new RegExp(`^[\\w./%-]+:( [^=\\n]*)?\\n${indent}`, 'm').test(text);
  },
  read: (source) => resolvedBy('make', read(source)),
};
