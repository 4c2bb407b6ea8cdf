import { basename } from 'node:path';
import type {
  ArithmeticExpression,
  Assignment,
  CommandExpansionPart,
  ParameterExpansionPart,
  ParsedScript,
  Word,
  WordPart,
} from 'unbash';
import { IMPORT_LIMITS } from '../limits.js';
import { evaluate, shellNumber } from './arithmetic.js';
import type { Scope } from './scope.js';
import { isResolved, isUnset, unresolved } from './unresolved.js';

const LONGEST_SEQUENCE = 256;

/** A shell pattern of `*` and `?`. One with more stars than anybody writes matches nothing known. */
export function patternMatches(pattern: string, text: string): boolean | undefined {
  if (!/[*?[]/.test(pattern)) return pattern === text;
  if (pattern.includes('[') || pattern.split('*').length > 3 || text.length > 200) return undefined;
  const body = pattern
    .replace(/[^\w*?]/g, '\\$&')
    .replaceAll('?', '.')
    .replaceAll('*', '.*');
  return pattern.length > 200 ? undefined : new RegExp(`^${body}$`, 's').test(text);
}

/** `${text#pattern}` and its three kin. */
function remove(text: string, operator: string, pattern: string): string | undefined {
  if (patternMatches(pattern, text) === undefined || text.length > 200) return undefined;
  const cuts = Array.from({ length: text.length + 1 }, (_, i) => i);
  if (operator === '##' || operator === '%') cuts.reverse();
  const isPrefix = operator.startsWith('#');
  const cut = cuts.find((i) =>
    patternMatches(pattern, isPrefix ? text.slice(0, i) : text.slice(i)),
  );
  return cut === undefined ? text : isPrefix ? text.slice(cut) : text.slice(0, cut);
}

function sequence(numbers: readonly string[]): string[] | undefined {
  const [first, last] = numbers.map(shellNumber).map(Number);
  if (numbers.length !== 2 || first === undefined || last === undefined) return undefined;
  if (!(last >= first && last - first < LONGEST_SEQUENCE)) return undefined;
  return Array.from({ length: last - first + 1 }, (_, i) => String(first + i));
}

/** Turns words into text as a shell would, as far as that takes no run. */
export class Expander {
  constructor(
    private readonly scope: Scope,
    /** Told of each `$(...)`, which may set the camera while it is at it. */
    private readonly substituting: (script: ParsedScript) => void,
  ) {}

  /** As an assignment has it: one text. */
  text(word: Pick<Word, 'parts' | 'value'>): string {
    const pieces = word.parts?.map((part) => this.#values(part).join(' ')) ?? [word.value];
    return this.#bounded(pieces.join(''));
  }

  /** As a command has it: split where an expansion is not in quotes. */
  fields(word: Word): string[] {
    if (!word.parts) return [word.value];
    const braces = word.parts.findIndex(({ type }) => type === 'BraceExpansion');
    const body = word.parts[braces]?.text.slice(1, -1) ?? '';
    if (braces >= 0 && !/[${"']/.test(body)) {
      const [before = '', after = ''] = [
        word.parts.slice(0, braces),
        word.parts.slice(braces + 1),
      ].map((parts) => this.text({ parts, value: '' }));
      const items = sequence(body.split('..')) ?? body.split(',');
      return items.map((item) => this.#bounded(before + item + after));
    }
    const fields: (string | undefined)[] = [undefined];
    const add = (pieces: readonly string[], isQuoted: boolean): void => {
      pieces.forEach((piece, i) => {
        if (i > 0) fields.push(undefined);
        if (piece !== '' || isQuoted) fields.push(this.#bounded((fields.pop() ?? '') + piece));
      });
    };
    for (const part of word.parts) {
      if (part.type === 'DoubleQuoted') {
        for (const inner of part.parts) add(this.#values(inner), true);
      } else if (part.type.endsWith('Expansion')) {
        add(this.#values(part).join(' ').split(/\s+/), false);
      } else add(this.#values(part), true);
    }
    return fields.filter((field) => field !== undefined);
  }

  number(expression: ArithmeticExpression | undefined): bigint | undefined {
    return evaluate(expression, this.scope, (word) => this.text(word));
  }

  assign({ name, value, append, index }: Assignment): void {
    const { scope } = this;
    if (value.type === 'Word') {
      const key = index && this.#key(index);
      scope.set(name, this.#bounded((append ? scope.get(name, key) : '') + this.text(value)), key);
      return;
    }
    const elements = new Map(append ? scope.variables.get(name) : []);
    scope.budget.spend(elements.size);
    for (const word of value.elements) {
      const [, key, text] =
        (word.text.startsWith('[') ? /^\[([^\]]*)\]=(.*)$/s.exec(this.text(word)) : null) ?? [];
      if (key !== undefined) elements.set(key, text ?? '');
      else for (const field of this.fields(word)) elements.set(String(elements.size), field);
    }
    scope.variables.set(name, elements);
  }

  #bounded(text: string): string {
    this.scope.budget.spend(1 + (text.length >> 6));
    return text.length > IMPORT_LIMITS.wordLength ? this.scope.budget.refuse() : text;
  }

  /** In `${list[i]}`, a bare name stands for its number. */
  #key(index: Word): string {
    const text = this.text(index);
    const number = /^[a-z_]\w*$/i.test(index.text) ? shellNumber(this.scope.get(text)) : undefined;
    return number?.toString() ?? text;
  }

  #all(name: string, isJoined: boolean): readonly string[] {
    const values = this.scope.all(name).map((value) => this.#bounded(value));
    const separator = this.scope.variables.get('IFS')?.get('0')?.charAt(0) ?? ' ';
    return isJoined ? [values.join(separator)] : values;
  }

  #values(part: WordPart): readonly string[] {
    switch (part.type) {
      case 'DoubleQuoted':
      case 'LocaleString':
        return [this.text({ parts: part.parts, value: '' })];
      case 'SimpleExpansion': {
        const name = part.text.slice(1);
        if (name === '@' || name === '*') return this.#all(name, name === '*');
        return [this.#bounded(this.scope.get(name))];
      }
      case 'ParameterExpansion':
        return this.#parameter(part) ?? [unresolved(part.text)];
      case 'ArithmeticExpansion':
        return [this.number(part.expression)?.toString() ?? unresolved(part.text)];
      case 'CommandExpansion':
        return [this.#output(part.script) ?? this.#followed(part)];
      default:
        return ['value' in part ? part.value : part.text];
    }
  }

  #parameter(part: ParameterExpansionPart): readonly string[] | undefined {
    const { parameter: name, prefix, index, operation } = part;
    const { scope } = this;
    const whole = [name, index?.text].find((each) => each === '@' || each === '*');
    const keys = scope.variables.get(name)?.keys();
    if (whole && prefix) return keys && (prefix === '!' ? [...keys] : [`${[...keys].length}`]);
    // Without elements, or without arguments, the default takes their place.
    const isEmpty = whole && operation?.type === 'Default' && scope.all(name).every(isUnset);
    if (whole && !isEmpty)
      return operation?.type === 'Slice' ? undefined : this.#all(name, whole === '*');
    if (prefix) return undefined;
    const value = whole
      ? (scope.all(name)[0] ?? unresolved(`$${name}`))
      : this.#bounded(scope.get(name, index && this.#key(index)));
    if (!operation) return [value];
    if (operation.type === 'Default') {
      const { operator, operand } = operation;
      const isAbsent = isUnset(value) || (value === '' && operator.startsWith(':'));
      if (operator.endsWith('+')) return [isAbsent ? '' : this.text(operand)];
      if (!isAbsent || operator.endsWith('?')) return [value];
      const fallback = this.text(operand);
      if (value === unresolved('$1')) scope.defaultChoices.add(fallback);
      if (operator.endsWith('=')) scope.set(name, fallback);
      return [fallback];
    }
    if (!isResolved(value) || operation.type !== 'Remove') return undefined;
    scope.budget.spend(value.length);
    const rest = remove(value, operation.operator, this.text(operation.operand));
    return rest === undefined ? undefined : [rest];
  }

  #followed({ script, text }: CommandExpansionPart): string {
    // A script with a source of its own has positions that are not the file's.
    if (script && script.source === undefined) this.substituting(script);
    const names = Array.from(text.matchAll(/\$\{?(\w+)/g), ([, name = '']) => name);
    return unresolved(
      text,
      names.map((name) => this.#bounded(this.scope.get(name))),
    );
  }

  /** What a few commands print is plain from their arguments. */
  #output(script: ParsedScript | undefined): string | undefined {
    const [statement, another] = script?.commands ?? [];
    if (statement?.command.type !== 'Command' || another) return undefined;
    const { name, args } = statement.command;
    const program = basename(name?.value ?? '');
    if (!/^(echo|seq|which|command|readlink|realpath)$/.test(program)) return undefined;
    const words = args.flatMap((arg) => (arg.type === 'Word' ? this.fields(arg) : []));
    if (program === 'echo') return words.join(' ');
    if (program === 'seq') return sequence(words.length === 1 ? ['1', ...words] : words)?.join(' ');
    // A link is a better name for a camera than the node that it leads to today.
    return program !== 'command' || words[0] === '-v' ? words.at(-1) : undefined;
  }
}
