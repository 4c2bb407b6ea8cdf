import type { AndOr, Case, CompoundList, For, If, SyntaxNode, While } from 'unbash';
import { LIMITS } from '../../support/limits.js';
import type { Location } from '../../support/source.js';
import { extendedTest, fits, not, type Status } from './conditions.js';
import { Expander } from './expand.js';
import type { Scope, Variables } from './scope.js';

type Node<Type> = Extract<SyntaxNode, { type: Type }>;

interface Branch {
  readonly node: SyntaxNode;
  /** Whether it is taken, asked only if none before it surely was. */
  readonly test: () => Status;
}

/** A loop with more rounds than this is waiting for something. */
const MOST_ROUNDS = 300;

/** `while true`: a watchdog or a wait, of which one round gives the end state. */
function isEndless({ clause }: While): boolean {
  const command = clause.commands[0]?.command;
  if (command?.type !== 'Command') return false;
  const words = [command.name, ...command.args].map((word) => word?.text);
  return /^(true|:|\[ \w+ \])$/.test(words.join(' '));
}

/** Follows a script's branches and loops. What a single command does is left to a subclass. */
export abstract class Flow {
  protected readonly expander: Expander;
  /** The branches now being followed of which only a run could tell. */
  protected conditions: readonly Location[] = [];
  /** What is cutting the present list of commands short. */
  protected leaving: 'break' | 'continue' | 'return' | 'exit' | undefined;
  /** How many such branches there have been. */
  protected doubts = 0;
  #depth = 0;

  constructor(readonly scope: Scope) {
    this.expander = new Expander(scope, (script) => this.apart(() => this.run(script)));
  }

  protected abstract locate(offset: number): Location;
  protected abstract simple(node: Node<'Command' | 'Function' | 'Redirected' | 'Pipeline'>): Status;

  protected run(node: SyntaxNode): Status {
    this.scope.budget.spend();
    if (++this.#depth > LIMITS.nesting * 8) this.scope.budget.refuse();
    const status = this.#dispatch(node);
    this.#depth--;
    return status;
  }

  #dispatch(node: SyntaxNode): Status {
    const isTrue = (value: bigint | undefined): Status =>
      value === undefined ? 'unknown' : value !== 0n;
    switch (node.type) {
      case 'Script':
      case 'CompoundList':
        return node.commands.reduce<Status>(
          (status, each) => (this.leaving ? status : this.run(each)),
          true,
        );
      case 'Statement':
        return this.run(node.command);
      case 'BraceGroup':
        return this.run(node.body);
      case 'Subshell':
        return this.apart(() => this.run(node.body));
      case 'AndOr':
        return this.#andOr(node);
      case 'If':
        return this.#if(node);
      case 'Case':
        return this.#case(node);
      case 'For':
        return this.#for(node);
      case 'While': {
        const status = (): Status => (isEndless(node) ? 'likely' : this.run(node.clause));
        return this.#while(node.kind === 'until' ? () => not(status()) : status, node.body);
      }
      case 'ArithmeticFor': {
        let step = node.initialize;
        return this.#while(() => {
          this.expander.number(step);
          step = node.update;
          return isTrue(this.expander.number(node.test));
        }, node.body);
      }
      case 'TestCommand':
        return extendedTest(node.expression, this.expander, this.scope);
      case 'ArithmeticCommand':
        return isTrue(this.expander.number(node.expression));
      case 'Command':
      case 'Function':
      case 'Redirected':
      case 'Pipeline':
        return this.simple(node);
      default:
        return 'unknown';
    }
  }

  /** As another process: its variables and its `exit` stay its own. */
  protected apart(job: () => Status): Status {
    const [variables, { args }] = [this.scope.copy(), this.scope];
    const status = job();
    this.scope.variables = variables;
    this.scope.args = args;
    this.leaving = undefined;
    return status;
  }

  /** Takes the first branch that holds, and every one before it that may. */
  #choose(branches: readonly Branch[]): Status {
    const { scope, conditions } = this;
    const outcomes: Variables[] = [];
    let hasDoubts = false;
    for (const { node, test } of branches) {
      const status = test();
      if (status === false) continue;
      const isSure = status !== 'unknown';
      if (isSure && !hasDoubts) return this.run(node);
      const [before, { args }] = [scope.copy(), scope];
      this.doubts++;
      this.conditions = [...conditions, this.locate(node.pos)];
      this.run(node);
      this.conditions = conditions;
      if (this.leaving !== 'exit' && this.leaving !== 'return') outcomes.push(scope.variables);
      // A branch that only gives up, as on a missing tool, casts no doubt on the others.
      hasDoubts ||= outcomes.length > 0;
      [scope.variables, scope.args, this.leaving] = [before, args, undefined];
      if (isSure) {
        if (outcomes.length > 0) scope.join(outcomes);
        return 'unknown';
      }
    }
    if (outcomes.length > 0) scope.join([...outcomes, scope.variables]);
    return 'likely';
  }

  #andOr({ commands, operators }: AndOr): Status {
    let status: Status = true;
    for (const [i, node] of commands.entries()) {
      const wanted: Status = operators[i - 1] === '||' ? not(status) : status;
      if (this.leaving || wanted === false) continue;
      if (wanted === 'unknown') this.#choose([{ node, test: () => wanted }]);
      else {
        const own = this.run(node);
        status = wanted === 'likely' && own === true ? wanted : own;
      }
    }
    return status;
  }

  #if({ clause, then, elif, else: otherwise }: If): Status {
    const branches = [{ clause, then }, ...elif].map((each): Branch => ({
      node: each.then,
      test: () => this.run(each.clause),
    }));
    return this.#choose(
      otherwise ? [...branches, { node: otherwise, test: () => true }] : branches,
    );
  }

  #case({ word, items }: Case): Status {
    const value = this.expander.text(word);
    const branches = items.map(({ pattern, body }): Branch => {
      const statuses = pattern.map((each) => fits(value, this.expander.text(each), this.scope));
      const status = statuses.includes(true) || (statuses.includes('unknown') && 'unknown');
      return { node: body, test: () => status };
    });
    return this.#choose(branches);
  }

  /** Whether the loop goes on. */
  #round(body: CompoundList): boolean {
    this.run(body);
    const { leaving } = this;
    if (leaving === 'break' || leaving === 'continue') this.leaving = undefined;
    return leaving === undefined || leaving === 'continue';
  }

  #for({ name, wordlist, body }: For): Status {
    for (const value of wordlist?.flatMap((w) => this.expander.fields(w)) ?? this.scope.args) {
      this.scope.set(name.value, value);
      if (!this.#round(body)) break;
    }
    return 'likely';
  }

  #while(test: () => Status, body: CompoundList): Status {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const status = test();
      if (status === 'unknown') this.#choose([{ node: body, test: () => status }]);
      if (status === false || status === 'unknown') break;
      if (!this.#round(body) || status === 'likely') break;
    }
    return 'likely';
  }
}
