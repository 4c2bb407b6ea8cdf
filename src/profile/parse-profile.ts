import { booleanOf, integerOf, type Literal, scalar } from '../control/literal.js';
import { sizeOf } from '../control/parse-payload.js';
import { quote } from '../control/spelling.js';
import {
  type Diagnostic,
  diagnosticsOf,
  distinct,
  error,
  fail,
  warning,
} from '../support/diagnostic.js';
import type { Location, Source } from '../support/source.js';
import { checkSchema, entryOf } from './check-schema.js';
import { normalise } from './normalise.js';
import type {
  FormatSetting,
  Layer,
  MatchRule,
  Part,
  Policies,
  Profile,
  Setting,
} from './profile.js';
import { otherToolsFile, syntaxDiagnostics, typingMistakes } from './typing-mistakes.js';
import { type Entry, parseTree, isNull, type TreeNode } from './yaml-tree.js';

export const PROFILE_VERSION = 1;

/** One file, with as much as could be understood of it. */
export interface ParsedFile {
  readonly match: Profile['match'];
  readonly at: Location;
  readonly extends: readonly { readonly path: string; readonly at: Location }[];
  readonly part: Part;
  readonly diagnostics: readonly Diagnostic[];
  readonly values: number;
}

const textOf = (node: TreeNode | undefined): string | undefined =>
  node?.kind === 'scalar' ? node.text : undefined;
const itemsOf = (node: TreeNode): readonly TreeNode[] =>
  node.kind === 'list' ? node.items : [node];
const entriesOf = (node: TreeNode | undefined): readonly Entry[] =>
  node?.kind === 'map' ? node.entries : [];

/** Without its place in the file, so that values which were typed alike are equal. */
function bareLiteral(node: TreeNode): Literal {
  if (node.kind === 'scalar') return scalar(node.text, node.quoted);
  if (node.kind === 'list') return { kind: 'list', items: node.items.map(bareLiteral) };
  const entries = node.entries.map(({ key, value }) => ({ key, value: bareLiteral(value) }));
  return { kind: 'map', entries };
}

/** Reads the parts of a tree that the schema has passed. */
class Reader {
  readonly diagnostics: Diagnostic[] = [];

  constructor(
    private readonly root: TreeNode,
    private readonly source: Source,
    private readonly faulty: ReadonlySet<TreeNode>,
  ) {}

  #sound(key: string): TreeNode | undefined {
    const node = entryOf(this.root, key)?.value;
    return node && !this.faulty.has(node) ? node : undefined;
  }

  match(): Profile['match'] {
    const node = this.#sound('match');
    if (!node) return entryOf(this.root, 'match') ? 'unknown' : 'absent';
    return itemsOf(node).map((rule): MatchRule =>
      Object.fromEntries(entriesOf(rule).map(({ key, value }) => [key, textOf(value)])),
    );
  }

  extends(): ParsedFile['extends'] {
    const node = this.#sound('extends');
    return (node ? itemsOf(node) : []).map((item) => ({
      path: textOf(item) ?? '',
      at: this.source.at(item.offset),
    }));
  }

  part(): Part {
    const scenes = entriesOf(entryOf(this.root, 'scenes')?.value);
    const onDrift = textOf(this.#sound('on_drift')) as Policies['onDrift'] | undefined;
    const onStreamStart = textOf(this.#sound('on_stream_start')) as
      Policies['onStreamStart'] | undefined;
    return {
      controls: this.#layer(entryOf(this.root, 'controls')?.value),
      scenes: new Map(scenes.map(({ key, value }) => [key, this.#layer(value)])),
      format: this.#format(),
      policies: { ...(onDrift && { onDrift }), ...(onStreamStart && { onStreamStart }) },
    };
  }

  #layer(node: TreeNode | undefined): Layer {
    return entriesOf(node).flatMap((entry) =>
      this.faulty.has(entry.value) ? [] : this.#setting(entry),
    );
  }

  #setting({ key: name, keyOffset, value: node, merged }: Entry): Setting[] {
    const value = entryOf(node, 'value')?.value ?? node;
    const valueAt = this.source.at(value.offset);
    if (value.kind === 'scalar' && !value.quoted && /^[+-]?\d+,\d+ ?%?$/.test(value.text)) {
      const message = `${name}: ${quote(value.text)} has a comma; write a whole number without separators, or put text in quotes`;
      this.diagnostics.push(error('invalid-value', message, valueAt));
      return [];
    }
    // Punctuation in a name is ignored, so "brightness+: 10" sets 10.
    if (/\w ?[+-]=?$/.test(name)) {
      const message = `${quote(name)} is set to this value, since a profile holds no steps; remove the sign, or use "camprofile set NAME+=STEP"`;
      this.diagnostics.push(warning('invalid-value', message, this.source.at(keyOffset)));
    }
    const optional = textOf(entryOf(node, 'optional')?.value) ?? 'no';
    const tolerance = integerOf(textOf(entryOf(node, 'tolerance')?.value) ?? '') ?? 0n;
    const nameAt = this.source.at(keyOffset);
    return [
      {
        name,
        value: bareLiteral(value),
        optional: booleanOf(optional) ?? Number(optional) === 1,
        tolerance,
        merged,
        nameAt,
        valueAt,
      },
    ];
  }

  #format(): FormatSetting | undefined {
    const node = this.#sound('format');
    if (entriesOf(node).length === 0) return undefined;
    const [pixelFormat, size, fps] = ['pixel_format', 'size', 'fps'].map(
      (key) => entryOf(node, key)?.value,
    );
    const [frames, seconds = 1] = textOf(fps)?.split('/').map(Number) ?? [];
    return {
      value: {
        ...(pixelFormat && { pixelFormat: textOf(pixelFormat)?.trim() }),
        ...(size && { size: sizeOf(textOf(size) ?? '') }),
        ...(frames !== undefined && { fps: Math.round((frames / seconds) * 1000) / 1000 }),
      },
      at: {
        ...(pixelFormat && { pixelFormat: this.source.at(pixelFormat.offset) }),
        ...(size && { size: this.source.at(size.offset) }),
        ...(fps && { fps: this.source.at(fps.offset) }),
      },
    };
  }
}

function checkVersion(root: TreeNode, source: Source): void {
  const node = entryOf(root, 'version')?.value;
  if (node && Number(textOf(node)) > PROFILE_VERSION) {
    const message = `this profile is of version ${textOf(node) ?? ''}, newer than the version ${PROFILE_VERSION} that this camprofile reads; upgrade camprofile`;
    fail('version', message, source.at(node.offset));
  }
}

function notAMap(root: TreeNode, source: Source): Diagnostic {
  const start = '"camprofile save" writes one to start from';
  if (isNull(root))
    return error(
      'empty-file',
      `the file is empty; a profile needs "controls:", and ${start}`,
      source.at(0),
    );
  return error(
    'schema',
    `this is not a profile, which is a map with keys such as "controls:"; ${start}`,
    source.at(root.offset),
  );
}

export function unusableFile(source: Source, diagnostics: readonly Diagnostic[]): ParsedFile {
  const part = { controls: [], scenes: new Map<string, Layer>(), policies: {} };
  return { match: 'unknown', at: source.at(0), extends: [], part, diagnostics, values: 0 };
}

function parse(source: Source): ParsedFile {
  const tree = parseTree(source);
  const found = [...tree.diagnostics];
  const root = normalise(tree.root, source, found);
  checkVersion(root, source);
  const schema = checkSchema(root, source);
  const reader = new Reader(root, source, schema.faulty);
  const match = reader.match();
  const at = source.at(entryOf(root, 'match')?.keyOffset ?? 0);

  const isGarbled = tree.syntaxErrors.length > 0 || root.kind !== 'map';
  const hasFailed = isGarbled || schema.diagnostics.length > 0;
  const foreign = hasFailed && otherToolsFile(source);
  if (foreign) return unusableFile(source, [foreign]);
  const mistakes = hasFailed ? typingMistakes(source) : [];
  if (isGarbled) {
    const syntax = mistakes.length > 0 ? mistakes : syntaxDiagnostics(source, tree.syntaxErrors);
    const unusable = unusableFile(source, syntax.length > 0 ? syntax : [notAMap(root, source)]);
    // A legible `match` still says which cameras must be left alone.
    return match === 'absent' ? unusable : { ...unusable, match, at };
  }
  const lineOf = ({ at: place }: Diagnostic): number => source.position(place?.offset ?? 0).line;
  const explained = new Set(mistakes.map(lineOf));
  const unexplained = schema.diagnostics.filter((each) => !explained.has(lineOf(each)));
  const part = reader.part();
  const diagnostics = distinct([...found, ...mistakes, ...unexplained, ...reader.diagnostics]);
  diagnostics.sort((a, b) => (a.at?.offset ?? 0) - (b.at?.offset ?? 0));
  // The missing `match` may be one of the unknown keys, misspelt.
  const mayHideMatch = match === 'absent' && diagnostics.some(({ code }) => code === 'unknown-key');
  return {
    match: mayHideMatch ? 'unknown' : match,
    at,
    extends: reader.extends(),
    part,
    diagnostics,
    values: root.size,
  };
}

/** Text to a profile's contents. Whatever is wrong with the text comes back as diagnostics. */
export function parseProfile(source: Source): ParsedFile {
  try {
    return parse(source);
  } catch (caught) {
    return unusableFile(source, diagnosticsOf(caught));
  }
}
