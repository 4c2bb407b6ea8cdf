/** Edits a profile's text by splicing, since printing a parsed document would respace all of it. */
import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isScalar,
  type Node,
  type Pair,
  type ParsedNode,
  parseDocument,
  visit,
  type YAMLMap,
} from 'yaml';
import { yamlText } from '../profile/write-yaml.js';
import { aliasesOf, nodesIn } from './yaml-aliases.js';

type MapPair = Pair<ParsedNode, ParsedNode | null>;

export interface Edit {
  /** Undefined for the base. */
  readonly scene: string | undefined;
  /** The key, as YAML, should the map not have one for this control. */
  readonly key: string;
  /** Whether a key that the map has means this control. */
  readonly means: (key: string) => boolean;
  /** As YAML, on one line. */
  readonly value: string;
  /** Both values in their unit, with which `save` begins the comment. */
  readonly amounts: { readonly old: string | undefined; readonly new: string | undefined };
  /** `optional` and `tolerance` of the setting that this overrides, as `[key, value]`. */
  readonly options: readonly (readonly [string, string])[];
}

/** A value to write: YAML text, or a map. */
type Fresh = string | { readonly entries: readonly FreshPair[]; readonly isInline?: boolean };
type FreshPair = readonly [key: string, value: Fresh];

const keyOf = ({ key }: MapPair): string => (isScalar(key) ? key.source : '');
const named = (word: string) => (key: string) => key.toLowerCase() === word;

const parse = (text: string): Document.Parsed =>
  parseDocument(text, { schema: 'failsafe', uniqueKeys: false });

/** Puts YAML text in the place of each node. They must come in the order of the text. */
function replaceNodes(text: string, nodes: readonly (readonly [Node, string])[]): string {
  return nodes.reduceRight((all, [{ range }, by]) => {
    if (!range) return all;
    const [start, end] = range;
    // A block scalar's range includes the end of its line.
    return all.slice(0, start) + by + all.slice(all[end - 1] === '\n' ? end - 1 : end);
  }, text);
}

/** The text with other text for the scalars that begin at these offsets. */
export function replaceScalars(text: string, replacements: ReadonlyMap<number, string>): string {
  const found: [Node, string][] = [];
  visit(parse(text), {
    Scalar(_, node) {
      const by = node.range ? replacements.get(node.range[0]) : undefined;
      if (by !== undefined) found.push([node, yamlText(by)]);
    },
  });
  return replaceNodes(text, found);
}

class Editor {
  /** A profile that is JSON stays JSON. */
  readonly #isJson: boolean;

  constructor(private readonly text: string) {
    this.#isJson = /^\s*\{\s*"/.test(text);
  }

  #splice(start: number, end: number, inserted: string): string {
    return this.text.slice(0, start) + inserted + this.text.slice(end);
  }

  #columnOf(offset: number): number {
    return offset - (this.text.slice(0, offset).lastIndexOf('\n') + 1);
  }

  #lineEnd(offset: number): number {
    const end = this.text.indexOf('\n', offset);
    return end < 0 ? this.text.length : end;
  }

  /** Just past an entry's last character, whatever comments and blank lines the parser counts in. */
  #endOf(node: MapPair | ParsedNode): number {
    if ('key' in node)
      return Math.max(...[node.key, node.value ?? node.key].map((each) => this.#endOf(each)));
    const last = isCollection(node) && !node.flow ? node.items.at(-1) : undefined;
    return last ? this.#endOf(last) : this.text.slice(0, node.range[1]).trimEnd().length;
  }

  #inline(value: Fresh): string {
    if (typeof value !== 'string')
      return `{ ${value.entries.map((entry) => this.#inlinePair(entry)).join(', ')} }`;
    return this.#isJson && !/^(["[{]|-?\d+$|true$)/.test(value) ? JSON.stringify(value) : value;
  }

  #inlinePair([key, value]: FreshPair): string {
    return `${this.#inline(key)}: ${this.#inline(value)}`;
  }

  /** Lines that each begin with a line break. */
  #block([key, value]: FreshPair, column: number): string {
    const start = `\n${' '.repeat(column)}${key}:`;
    if (typeof value === 'string' || value.isInline) return `${start} ${this.#inline(value)}`;
    const step = /^( +)[^\s#]/m.exec(this.text)?.[1]?.length ?? 2;
    return start + value.entries.map((entry) => this.#block(entry, column + step)).join('');
  }

  /** Replaces an entry's value. A comment that stands in a column stays in it. */
  replace(entry: MapPair, value: Fresh, amounts?: Edit['amounts']): string {
    const { key, value: old } = entry;
    const end = this.#endOf(entry);
    const isBlock = !old || old.range[0] >= end || (isCollection(old) && !old.flow);
    const start = isBlock ? key.range[1] : old.range[0];
    const written = `${isBlock ? ': ' : ''}${this.#inline(value)}`;
    const gap = /^ {2,}(?=#)/.exec(this.text.slice(end, this.#lineEnd(end)))?.[0].length ?? 0;
    const padding = gap > 0 ? Math.max(end + gap - start - written.length, 2) : 0;
    const stale = amounts?.old === undefined ? undefined : `# ${amounts.old};`;
    const [oldLead, lead] =
      stale && this.text.startsWith(stale, end + gap)
        ? [stale, `# ${amounts?.new ?? ''};`]
        : ['', ''];
    return this.#splice(start, end + gap + oldLead.length, written + ' '.repeat(padding) + lead);
  }

  /** Gives an entry that holds no map of its own one, with `fresh` in it. */
  fill(parent: YAMLMap.Parsed, entry: MapPair, fresh: FreshPair): string {
    const { key, value: old } = entry;
    const merged: FreshPair[] = isAlias(old) ? [['<<', `*${old.source}`]] : [];
    if (parent.flow || isAlias(old)) return this.replace(entry, { entries: [...merged, fresh] });
    const end = this.#endOf(entry);
    const block = this.#block(['', { entries: [fresh] }], this.#columnOf(key.range[0]));
    const lines = block.slice(block.indexOf('\n', 1));
    const comment = this.text.slice(end, this.#lineEnd(end));
    return this.#splice(key.range[1], this.#lineEnd(end), `:${comment}${lines}`);
  }

  append(map: YAMLMap.Parsed, fresh: FreshPair): string {
    const [first, last] = [map.items[0], map.items.at(-1)];
    if (!first || !last) {
      const [start, end] = map.range;
      const inside = this.text.slice(start + 1, end - 1);
      return this.#splice(start + 1, end - 1, ` ${this.#inlinePair(fresh)}${inside || ' '}`);
    }
    const column = this.#columnOf(first.key.range[0]);
    const end = this.#endOf(last);
    if (map.flow) {
      const isOneLine = this.#lineEnd(map.range[0]) >= end;
      const separator = isOneLine ? ', ' : `,\n${' '.repeat(column)}`;
      // After any comment on the last entry's line, which belongs to that entry.
      const [rest = '', comment = ''] =
        /^,?( +#.*)/.exec(this.text.slice(end, this.#lineEnd(end))) ?? [];
      const before =
        comment && !isOneLine ? separator.replace(',', () => `,${comment}`) : separator;
      return this.#splice(
        end,
        isOneLine ? end : end + rest.length,
        before + this.#inlinePair(fresh),
      );
    }
    const at = this.#placeFor(fresh[0], first.key.range[0], end, column);
    return this.#splice(at, at, this.#block(fresh, column));
  }

  /** After the block's last comments; or beneath the line in which `save` shows an inactive control. */
  #placeFor(key: string, start: number, end: number, column: number): number {
    const comments = new RegExp(`^(\\n+ {${Math.max(column, 1)},}#.*)*`);
    const lastLine = this.#lineEnd(end);
    const blockEnd = lastLine + (comments.exec(this.text.slice(lastLine))?.[0].length ?? 0);
    const lead =
      /(\n +#.*)*\n +$/.exec(this.text.slice(Math.max(start - 4096, 0), start))?.[0] ?? '';
    const shown = this.text.indexOf(`\n${' '.repeat(column)}# ${key}: `, start - lead.length);
    if (column === 0 || shown < 0 || shown >= blockEnd) return blockEnd;
    const wrapped = new RegExp(`^\\n.*(\\n {${column + 1},}#.*)*`);
    return shown + (wrapped.exec(this.text.slice(shown))?.[0].length ?? 0);
  }
}

/** The text with one control set. What it makes of an odd document, the caller must check. */
export function editYaml(text: string, edit: Edit, skip = 0): string {
  const { scene, key, means, value, options } = edit;
  const editor = new Editor(text);
  const setting: Fresh =
    options.length > 0 ? { entries: [['value', value], ...options], isInline: true } : value;
  const path =
    scene === undefined
      ? [{ key: 'controls', is: named('controls') }]
      : [
          { key: 'scenes', is: named('scenes') },
          { key: yamlText(scene), is: (each: string) => each === scene },
        ];
  const freshFrom = (depth: number): FreshPair => {
    const step = path[depth];
    return step ? [step.key, { entries: [freshFrom(depth + 1)] }] : [key, setting];
  };

  const document = parse(text);
  if (!isMap(document.contents)) return text;
  let map = document.contents;
  const enclosing: Node[] = [map];
  // An alias of anything that changes would change with it, so it is written out first.
  const unshared = (replaced: Node | null, result: string): string => {
    const aliases = aliasesOf(document, [...enclosing, ...nodesIn(replaced)]);
    return aliases.length > 0 ? editYaml(replaceNodes(text, aliases), edit, skip) : result;
  };

  for (const [depth, { is }] of path.entries()) {
    const entry = map.items.find((each) => is(keyOf(each)));
    if (!entry) return unshared(null, editor.append(map, freshFrom(depth)));
    const inner = entry.value;
    if (
      !isMap(inner) ||
      (!inner.anchor && /^\{\s*\}$/.test(text.slice(inner.range[0], inner.range[1])))
    )
      return unshared(inner, editor.fill(map, entry, freshFrom(depth + 1)));
    enclosing.push((map = inner));
  }
  const spellings = map.items.filter((each) => means(keyOf(each)));
  const entry = spellings[skip];
  if (!entry) return unshared(null, editor.append(map, freshFrom(path.length)));
  const inner = isMap(entry.value)
    ? entry.value.items.find((each) => named('value')(keyOf(each)))
    : undefined;
  const edited = unshared(
    entry.value,
    inner ? editor.replace(inner, value) : editor.replace(entry, setting, edit.amounts),
  );
  // Two spellings of a control in one map must go on agreeing.
  return spellings.length > skip + 1 ? editYaml(edited, edit, skip + 1) : edited;
}
