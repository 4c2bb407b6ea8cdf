import { basename } from 'node:path';
import type { Command, Function, Pipeline, Redirected, Redirection, SyntaxNode } from 'unbash';
import { quote } from '../../control/spelling.js';
import { type Location, Source } from '../../support/source.js';
import { type Finding, leftOut, relocated } from '../finding.js';
import { leftOutEach } from '../mentions.js';
import type { Arg } from './arguments.js';
import { not, type Status, test } from './conditions.js';
import { Flow } from './flow.js';
import { parseScript } from './parse-script.js';
import type { Scope } from './scope.js';
import { MENTIONS_TOOL, toolCall, whyElsewhere } from './tools.js';
import { readable, unresolved } from './unresolved.js';

/** Reads a file that a script writes: a rule, a unit, a crontab or another script. */
export type ReadWritten = (written: Source) => Finding[];

/** Commands that name a tool without calling it. */
const TALKERS = /^(echo|printf|cat|tee|logger|man|which|type|hash|sed|p?kill|killall)$/;
/** Commands that are run for their effect. Any other may be a question. */
const CHORES = /^(sleep|cd|modprobe|udevadm|mkdir|chmod|touch|set|wait)$/;
const SHELLS = /^(ba|da|z|k|a)?sh$|^su$/;

/** Follows a script without running any of it, and notes what it would set. */
export class Shell extends Flow {
  readonly findings: Finding[] = [];
  /** The simple commands that were reached, and the functions that were not. */
  readonly reached = new Set<SyntaxNode>();
  readonly uncalled = new Set<string>();
  readonly #functions = new Map<string, SyntaxNode | Arg>();
  readonly #calling = new Set<string>();
  #locals: Map<string, ReadonlyMap<string, string> | undefined> | undefined;
  /** The lines that `read` has yet to take, where they are known. */
  #input: string[] | undefined;
  #isPiped = false;
  /** The words that grep last looked for. */
  #sought: readonly string[] = [];
  /** Text that is parsed on the way, as for `sh -c`, is placed at the word that holds it. */
  #within: Location | undefined;

  constructor(
    private readonly source: Source,
    scope: Scope,
    private readonly readWritten?: ReadWritten,
  ) {
    super(scope);
  }

  protected locate(offset: number): Location {
    return this.#within ?? this.source.at(offset);
  }

  follow(script: SyntaxNode): void {
    this.run(script);
  }

  /** What a function sets that the script defines, but leaves for others to call. */
  callLater(name: string): Finding[] {
    const start = this.findings.length;
    this.leaving = undefined;
    this.#call(name, []);
    return this.findings.splice(start);
  }

  /** Follows a command line that is not in the file as it stands. */
  followText({ text, at }: Arg): Status {
    const script = parseScript(text, this.scope.budget);
    const [problem] = script.errors ?? [];
    if (problem) {
      this.#found([leftOut(quote(readable(text)), `it has a fault: ${problem.message}`, at)]);
      return 'unknown';
    }
    const within = this.#within;
    this.#within = at;
    const status = this.run(script);
    this.#within = within;
    return status;
  }

  /** Calls a function or an alias. */
  #call(name: string, args: readonly string[]): Status {
    const { scope } = this;
    const body = this.#functions.get(name);
    if (!body) return 'unknown';
    const [outerArgs, outerLocals, doubts] = [scope.args, this.#locals, this.doubts];
    [scope.args, this.#locals] = [args, new Map()];
    this.uncalled.delete(name);
    this.#calling.add(name);
    const status =
      'type' in body ? this.run(body) : this.followText({ ...body, text: `${body.text} "$@"` });
    this.#calling.delete(name);
    for (const [local, outer] of this.#locals) {
      if (outer) scope.variables.set(local, outer);
      else scope.variables.delete(local);
    }
    [scope.args, this.#locals] = [outerArgs, outerLocals];
    if (this.leaving !== 'exit') this.leaving = undefined;
    // A branch that may have been taken may have returned another status.
    return doubts === this.doubts ? status : 'unknown';
  }

  #found(findings: readonly Finding[]): void {
    this.scope.budget.spend(findings.length * 5);
    for (const each of findings) {
      // "If the camera lists this control, set it" is what `optional` means.
      const isOptional = this.conditions.length > 0 && this.#sought.includes(each.name);
      const outer = isOptional ? this.conditions.slice(0, -1) : this.conditions;
      const conditions = [...outer, ...(each.conditions ?? [])];
      this.findings.push({ ...each, conditions, ...(isOptional && { isOptional }) });
    }
  }

  #define(name: string, body: SyntaxNode | Arg): Status {
    this.#functions.set(name, body);
    this.uncalled.add(name);
    return true;
  }

  protected simple(node: Command | Function | Redirected | Pipeline): Status {
    if (node.type === 'Command') return this.#command(node);
    if (node.type === 'Function') return this.#define(node.name.value, node.body);
    const [input, isPiped] = [this.#input, this.#isPiped];
    let status: Status = 'likely';
    if (node.type === 'Redirected') {
      this.#input = this.#hereText(node.redirects)?.text.replace(/\n$/, '').split('\n');
      status = this.run(node.command);
    } else {
      for (const [i, command] of node.commands.entries()) {
        // Text that is piped to ssh is not written on this machine.
        const next = node.commands[i + 1];
        this.#isPiped =
          next !== undefined && !(next.type === 'Command' && next.name?.value === 'ssh');
        status = this.run(command);
      }
      if (node.prefixes.some(({ type }) => type === 'Negation')) status = not(status);
    }
    [this.#input, this.#isPiped] = [input, isPiped];
    return status;
  }

  #hereText(redirects: readonly Redirection[]): Arg | undefined {
    const here = redirects.findLast(({ type }) => type !== 'Redirect');
    if (here?.type === 'HereDoc') {
      const { parts, text, pos } = here.body;
      const value = here.delimiter?.quoted ? text : text.replace(/\\([$`\\])/g, '$1');
      return { text: this.expander.text({ parts, value }), at: this.locate(pos) };
    }
    return here?.target && { text: this.expander.text(here.target), at: this.locate(here.pos) };
  }

  #command(node: Command): Status {
    this.reached.add(node);
    const args = [node.name, ...node.args].flatMap((word) => {
      if (word?.type !== 'Word') return [];
      const at = this.locate(word.pos);
      return this.expander.fields(word).map((text) => ({ text, at }));
    });
    const [name = '', ...operands] = args.map(({ text }) => text);
    if (name === 'read') return this.#read(node, operands);
    if (/^(|export|readonly|local|declare|typeset|alias)$/.test(name)) return this.#assign(node);
    if (this.#functions.has(name) && !this.#calling.has(name)) return this.#call(name, operands);
    return this.#builtin(name, operands, args) ?? this.#program(node, args);
  }

  #assign({ name, prefix, args }: Command): Status {
    for (const each of [...prefix, ...args]) {
      if (each.type !== 'Assignment') continue;
      if (name?.value === 'alias' && each.value.type === 'Word') {
        this.#define(each.name, {
          text: this.expander.text(each.value),
          at: this.locate(each.pos),
        });
        continue;
      }
      if (name?.value === 'local' && !this.#locals?.has(each.name)) {
        this.#locals?.set(each.name, this.scope.variables.get(each.name));
      }
      this.expander.assign(each);
    }
    return 'likely';
  }

  #read({ prefix, redirects }: Command, operands: readonly string[]): Status {
    const names = operands.filter((each) => /^[a-z_]\w*$/i.test(each));
    const own = this.#hereText(redirects)?.text;
    const line = own ?? this.#input?.shift();
    if (line === undefined && this.#input) return false;
    const ifs = prefix.find((each) => each.type === 'Assignment' && each.name === 'IFS');
    const isSet = ifs?.type === 'Assignment' && ifs.value.type === 'Word';
    const separator = isSet ? this.expander.text(ifs.value).charAt(0) || '\n' : ' ';
    const isKnown = line !== undefined && !operands.some((each) => /^-\w*a/.test(each));
    const fields = line?.trim().split(separator === ' ' ? /\s+/ : separator) ?? [];
    for (const [i, name] of names.entries()) {
      const value = fields.slice(i, i === names.length - 1 ? undefined : i + 1).join(separator);
      this.scope.set(name, isKnown ? value : unresolved(`\${${name}}`));
    }
    return line !== undefined || 'unknown';
  }

  #builtin(name: string, operands: string[], [first]: readonly Arg[]): Status | undefined {
    const { scope } = this;
    switch (name) {
      case 'exit':
      case 'return':
      case 'break':
      case 'continue':
        this.leaving = name;
        return /^\d+$/.test(operands[0] ?? '') ? operands[0] === '0' : 'likely';
      case 'true':
      case ':':
        return true;
      case 'false':
      case 'getopts':
        return false;
      case '[':
      case 'test':
        return test(name === '[' ? operands.slice(0, -1) : operands, scope);
      case 'shift':
        scope.args = scope.args.slice(Number(operands[0] ?? 1) || 1);
        return true;
      case 'unset':
        for (const each of operands) scope.variables.delete(each);
        return true;
      case 'eval':
        return first && this.followText({ text: operands.join(' '), at: first.at });
      case '.':
      case 'source': {
        const [file = ''] = operands;
        const why = 'it is not read, so the values that it sets are missing here';
        if (first && !/^\/(usr|lib|opt)\//.test(file)) {
          this.#found([leftOut(quote(readable(file)), why, first.at)]);
        }
        return 'likely';
      }
      default:
        return undefined;
    }
  }

  #program({ redirects }: Command, args: readonly Arg[]): Status {
    const names = args.map(({ text }) => basename(text));
    const name = names.find((each) => !/^(sudo|doas|-.*)$/.test(each)) ?? '';
    const here = this.#hereText(redirects);
    const elsewhere = TALKERS.test(name) ? undefined : whyElsewhere(args.map(({ text }) => text));
    if (elsewhere !== undefined) {
      const line = args[0] && { ...args[0], text: args.map(({ text }) => text).join(' ') };
      for (const { text, at } of [line ?? [], here ?? []].flat()) {
        if (MENTIONS_TOOL.test(text)) this.#found(leftOutEach(readable(text), elsewhere, at));
      }
      return 'likely';
    }
    const isSaved =
      this.#isPiped ||
      redirects.some((each) => each.type === 'Redirect' && /^>>?$/.test(each.operator));
    if (here && (isSaved || name !== 'cat')) this.#written(here);
    if (/^[ef]?grep$/.test(name)) {
      this.#sought = args.flatMap(({ text }) => text.split(/\\\w|\W/));
      return 'unknown';
    }
    if (TALKERS.test(name) || names.slice(0, 2).join(' ') === 'command -v') {
      const line = args.slice(1).find(({ text }) => MENTIONS_TOOL.test(text));
      const isPrinted = line && isSaved && (name === 'echo' || name === 'printf');
      if (isPrinted) this.#written({ ...line, text: line.text.replaceAll('\\n', '\n') });
      return 'likely';
    }
    const shell = names.findIndex((each) => SHELLS.test(each));
    const flag = args.findIndex(({ text }, i) => shell >= 0 && i > shell && /^-\w*c$/.test(text));
    const [line, , ...rest] = flag < 0 ? [] : args.slice(flag + 1);
    if (line) {
      return this.apart(() => {
        this.scope.args = rest.map(({ text }) => text);
        return this.followText(line);
      });
    }
    const findings = toolCall(args);
    if (findings) this.#found(findings);
    else {
      // As for watch or trap, which run it some other time.
      for (const { text, at } of args.filter((arg) => /(v4l2-ctl|uvcdynctrl) .*-/.test(arg.text))) {
        const who = /^[\w.-]+$/.test(name) ? name : 'another program';
        this.#found(leftOutEach(readable(text), `it is only text given to ${who}`, at));
      }
    }
    return findings || CHORES.test(name) ? 'likely' : 'unknown';
  }

  /** An installer holds its settings in the rule or the unit that it writes. */
  #written({ text, at }: Arg): void {
    if (!MENTIONS_TOOL.test(text)) return;
    const written = new Source(at.source.file, text);
    const isVerbatim = at.source.text.startsWith(text, at.offset);
    const place = ({ offset }: Location): Location =>
      isVerbatim ? at.source.at(at.offset + offset) : at;
    const unread = leftOut('this text', 'save it as a file of its own, and import that', at);
    this.#found(this.readWritten ? relocated(this.readWritten(written), place) : [unread]);
  }
}
