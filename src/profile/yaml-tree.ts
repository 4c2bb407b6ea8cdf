import {
  Composer,
  CST,
  type Document,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  type ParsedNode,
  Parser,
  type YAMLError,
} from 'yaml';
import { quote } from '../control/spelling.js';
import { type Diagnostic, error, fail } from '../support/diagnostic.js';
import { checkCount, LIMITS, mebibytes } from '../support/limits.js';
import type { Location, Source } from '../support/source.js';

interface Placed {
  readonly offset: number;
  /** Keys and values in it, and how deep they nest, with aliases expanded. */
  readonly size: number;
  readonly depth: number;
}

export interface ScalarNode extends Placed {
  readonly kind: 'scalar';
  readonly text: string;
  readonly quoted: boolean;
}

export interface ListNode extends Placed {
  readonly kind: 'list';
  readonly items: readonly TreeNode[];
}

export interface Entry {
  readonly key: string;
  readonly keyOffset: number;
  readonly value: TreeNode;
  /** It came through a merge key, so the map's own entries win over it. */
  readonly merged?: boolean;
}

export interface MapNode extends Placed {
  readonly kind: 'map';
  readonly entries: readonly Entry[];
}

/** YAML with every scalar as it was typed, aliases resolved and merge keys applied. */
export type TreeNode = ScalarNode | ListNode | MapNode;

export interface Tree {
  readonly root: TreeNode;
  readonly syntaxErrors: readonly YAMLError[];
  readonly diagnostics: readonly Diagnostic[];
}

export function isNull(node: TreeNode): boolean {
  return node.kind === 'scalar' && !node.quoted && /^(|~|null)$/i.test(node.text);
}

function checkLimits(source: Source, offset: number, size: number, depth: number): void {
  if (depth > LIMITS.nesting) {
    fail(
      'limit',
      `this is nested deeper than the limit of ${LIMITS.nesting} levels; flatten it`,
      source.at(offset),
    );
  }
  if (size > LIMITS.values) {
    const message = `there are more values than the limit of ${LIMITS.values}, counting what each alias expands to; use fewer, or one value for a whole array`;
    fail('limit', message, source.at(offset));
  }
}

/** Besides itself a value has a marker, a separator and a space, and may have a line and a comment. */
const LEXEMES_PER_VALUE = 5;

/** Counts the values without parsing, which takes several times as long. A small file needs no count. */
function checkSize(source: Source): void {
  if (source.text.length < LIMITS.values) return;
  checkCount(source.file, source.text, '\n', 'lines');
  let [lexemes, values, offset] = [0, 0, 0];
  for (const lexeme of new Lexer().lex(source.text)) {
    // The lexer's own markers are control characters, and take no room in the text.
    const isMarker = lexeme === CST.SCALAR || lexeme === CST.DOCUMENT || lexeme === CST.FLOW_END;
    if (!isMarker && /^[^\s,:\]}#-]|^-./.test(lexeme)) values++;
    checkLimits(source, offset, Math.max(values, ++lexemes / LEXEMES_PER_VALUE), 0);
    if (!isMarker) offset += lexeme.length;
  }
}

/** What follows this many documents or stray tokens could only add to the errors. */
const MOST_TOP_TOKENS = 100;

/** The parser's own loop, stopped before deep nesting has cost much memory or stack. */
function* boundedTokens(source: Source): Generator<CST.Token> {
  const parser = new Parser();
  let count = 0;
  for (const lexeme of new Lexer().lex(source.text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      const isFault = token.type === 'error' || (token.type === 'document' && token.value);
      if (isFault && ++count > MOST_TOP_TOKENS) return;
    }
    checkLimits(source, Math.max(parser.offset - 1, 0), 0, parser.stack.length - 2);
  }
  yield* parser.end();
}

class TreeBuilder {
  readonly diagnostics: Diagnostic[] = [];
  readonly #anchors = new Map<string, { node: TreeNode; characters: number }>();
  /** In the scalars so far, with aliases expanded. */
  #characters = 0;
  /** Entries copied by merge keys so far: many maps may each merge one large one. */
  #copied = 0;

  constructor(private readonly source: Source) {}

  build(node: ParsedNode | null, fallbackOffset: number): TreeNode {
    const offset = node?.range[0] ?? fallbackOffset;
    const empty: ScalarNode = {
      kind: 'scalar',
      text: '',
      quoted: false,
      offset,
      size: 1,
      depth: 0,
    };
    if (node === null) return empty;
    if (isAlias(node)) return this.#expand(node.source, this.source.at(offset));
    const charactersBefore = this.#characters;
    let built: TreeNode;
    if (isScalar(node)) {
      const quoted = node.type !== 'PLAIN' || node.tag?.endsWith(':str') === true;
      built = { ...empty, text: node.source, quoted };
      this.#characters += node.source.length;
    } else if (isMap(node)) {
      const entries = this.#entries(node.items, offset);
      built = {
        kind: 'map',
        entries,
        ...this.#measure(
          offset,
          entries.map(({ value }) => value),
          entries.length,
        ),
      };
    } else {
      const items = node.items.map((item) => this.build(item, offset));
      built = { kind: 'list', items, ...this.#measure(offset, items, 0) };
    }
    if (node.anchor)
      this.#anchors.set(node.anchor, {
        node: built,
        characters: this.#characters - charactersBefore,
      });
    return built;
  }

  #expand(name: string, at: Location): TreeNode {
    const unknown = `*${name} refers to no anchor that ends above it; define &${name} first, or put text that starts with * in quotes`;
    const { node, characters } = this.#anchors.get(name) ?? fail('syntax', unknown, at);
    if ((this.#characters += characters) <= LIMITS.profileBytes) return node;
    const limit = mebibytes(LIMITS.profileBytes);
    return fail('limit', `the aliases expand to more than the limit of ${limit}; use fewer`, at);
  }

  #measure(offset: number, children: readonly TreeNode[], keys: number): Placed {
    const size = children.reduce((sum, child) => sum + child.size, 1 + keys);
    const depth = 1 + children.reduce((most, child) => Math.max(most, child.depth), 0);
    checkLimits(this.source, offset, size, depth);
    return { offset, size, depth };
  }

  #entries(
    pairs: readonly { key: ParsedNode | null; value: ParsedNode | null }[],
    offset: number,
  ): Entry[] {
    const own = new Map<string, Entry>();
    const merged = new Map<string, Entry>();
    for (const pair of pairs) {
      const key = this.build(pair.key, offset);
      const value = this.build(pair.value, key.offset);
      const at = this.source.at(key.offset);
      if (key.kind !== 'scalar') {
        this.diagnostics.push(
          error('syntax', `a key must be a name, not a ${key.kind}; write "name: value"`, at),
        );
      } else if (key.text === '<<' && !key.quoted) {
        for (const from of value.kind === 'list' ? value.items : [value]) {
          if (from.kind !== 'map')
            fail('syntax', '<< merges maps only; write "<<: *anchor" for an anchored map', at);
          checkLimits(this.source, key.offset, (this.#copied += from.entries.length), 0);
          for (const entry of from.entries) {
            if (!merged.has(entry.key)) merged.set(entry.key, { ...entry, merged: true });
          }
        }
      } else {
        const entry = { key: key.text, keyOffset: key.offset, value };
        const first = own.get(key.text);
        if (first) this.diagnostics.push(duplicateKey(this.source, first, entry));
        else own.set(key.text, entry);
      }
    }
    return [...[...merged.values()].filter(({ key }) => !own.has(key)), ...own.values()];
  }
}

export function duplicateKey(source: Source, first: Entry, second: Entry): Diagnostic {
  const { line } = source.position(first.keyOffset);
  const message = `duplicate key ${quote(second.key)}: it is already set on line ${line}; keep one of the two`;
  return error('duplicate-key', message, source.at(second.keyOffset));
}

function composeDocuments(source: Source): Document.Parsed[] {
  // The library's own check for repeated keys takes quadratic time.
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false, resolveKnownTags: false });
  // It makes an Error for each fault, and on a file of noise their stack traces would cost seconds.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return [...composer.compose(boundedTokens(source), true, source.text.length)];
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Throws a DiagnosticError past a limit. Syntax errors leave a tree of what could be made out. */
export function parseTree(source: Source): Tree {
  checkSize(source);
  const documents = composeDocuments(source);
  const [first, second] = documents.filter(
    ({ contents }) => contents && !(isScalar(contents) && contents.source === ''),
  );
  const builder = new TreeBuilder(source);
  const root = builder.build(first?.contents ?? null, 0);
  if (second) {
    const message =
      'a second YAML document starts here, but a profile is one document; give each camera a file of its own';
    builder.diagnostics.push(error('syntax', message, source.at(second.range[0])));
  }
  return {
    root,
    syntaxErrors: documents.flatMap(({ errors }) => errors),
    diagnostics: builder.diagnostics,
  };
}
