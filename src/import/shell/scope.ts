import { fail } from '../../support/diagnostic.js';
import type { Location } from '../../support/source.js';
import { IMPORT_LIMITS } from '../limits.js';
import { isUnset, readable, unresolved } from './unresolved.js';

/** A variable's elements by their keys. A plain variable has the one key `0`. */
export type Variable = ReadonlyMap<string, string>;
export type Variables = Map<string, Variable>;

/** Bounds the work on one file, however its loops and functions multiply. */
export class Budget {
  #steps = 0;

  constructor(private readonly at: Location) {}

  spend(steps = 1): void {
    this.#steps += steps;
    if (this.#steps > IMPORT_LIMITS.steps) this.refuse();
  }

  refuse(): never {
    const wayOut = 'copy the commands that set the camera to a file of their own';
    fail('limit', `this script is too long or too deeply nested to follow; ${wayOut}`, this.at);
  }
}

const spelled = (variable: Variable): string => JSON.stringify([...variable]);

export class Scope {
  variables: Variables = new Map();
  args: readonly string[] = [unresolved('$1')];
  /** The words that the script expects as its first argument. */
  readonly choices = new Set<string>();
  /** What stands for that argument when it is not given: the `day` of `${1:-day}`. */
  readonly defaultChoices = new Set<string>();

  constructor(readonly budget: Budget) {}

  get(name: string, key = '0'): string {
    const value = /^[1-9]\d*$/.test(name)
      ? this.args[Number(name) - 1]
      : this.variables.get(name)?.get(key);
    return value ?? unresolved(key === '0' ? `$${name}` : `\${${name}[${key}]}`);
  }

  all(name: string): readonly string[] {
    if (name === '@' || name === '*') return this.args;
    return [...(this.variables.get(name)?.values() ?? [unresolved(`$${name}`)])];
  }

  set(name: string, value: string, key = '0'): void {
    const before = this.variables.get(name);
    this.budget.spend(before?.size);
    this.variables.set(name, new Map(before).set(key, value));
  }

  /** Notes that `value` is compared with `word`, and says whether it is the argument, not given. */
  offer(value: string, word: string): boolean {
    const isMissing = isUnset(value) && readable(value) === '$1';
    const isChoice = /^[a-z\d][\w-]{0,40}$/i.test(word);
    if (isChoice && (isMissing || this.defaultChoices.has(value))) this.choices.add(word);
    return isMissing && word !== '';
  }

  copy(): Variables {
    this.budget.spend(this.variables.size >> 4);
    return new Map(this.variables);
  }

  /** Goes on after any one of several branches. A default holds against a value from outside. */
  join(outcomes: readonly Variables[]): void {
    const joined: Variables = new Map();
    for (const [name, variable] of outcomes.flatMap((outcome) => [...outcome])) {
      const other = joined.get(name);
      if (other === variable) continue;
      this.budget.spend(other ? variable.size : 0);
      if (!other || isUnset(other.get('0') ?? '')) joined.set(name, variable);
      else if (!isUnset(variable.get('0') ?? '') && spelled(other) !== spelled(variable)) {
        const either = unresolved(`\${${name}}`, [spelled(other), spelled(variable)]);
        joined.set(name, new Map([['0', either]]));
      }
    }
    this.variables = joined;
  }
}
