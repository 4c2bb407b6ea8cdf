import {
  type Alias,
  type Document,
  isAlias,
  isScalar,
  isSeq,
  type Node,
  type ParsedNode,
  Scalar,
  visit,
} from 'yaml';
import { safeJson } from '../support/printable.js';

/** A node on one line, without its anchors and comments. */
function flowText(node: ParsedNode | null): string {
  if (isAlias(node)) return `*${node.source} `;
  if (!node || isScalar(node)) {
    const text = node?.source ?? '';
    const isPlain = (node?.type ?? Scalar.PLAIN) === Scalar.PLAIN && !/[,[\]{}\n]/.test(text);
    return isPlain ? text || '~' : safeJson(text);
  }
  if (isSeq(node)) return `[${node.items.map(flowText).join(', ')}]`;
  const pairs = node.items.map(({ key, value }) => `${flowText(key)}: ${flowText(value)}`);
  return pairs.length > 0 ? `{ ${pairs.join(', ')} }` : '{}';
}

/**
 * What to put in the place of each alias of these nodes, so that it keeps its value when they change.
 * In the order of the text.
 */
export function aliasesOf(document: Document, nodes: readonly Node[]): [Alias.Parsed, string][] {
  if (nodes.every(({ anchor }) => anchor === undefined)) return [];
  const anchored = new Map<string, Node>();
  const found: [Alias.Parsed, string][] = [];
  visit(document, {
    Node(_, node) {
      const original = isAlias(node) ? anchored.get(node.source) : undefined;
      if (original && nodes.includes(original))
        found.push([node as Alias.Parsed, flowText(original as ParsedNode)]);
      if (node.anchor !== undefined) anchored.set(node.anchor, node);
    },
  });
  return found;
}

/** A node, and every node inside it. */
export function nodesIn(node: Node | null): Node[] {
  const all: Node[] = [];
  visit(node, { Node: (_, each) => void all.push(each) });
  return all;
}
