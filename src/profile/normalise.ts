import type { Diagnostic } from '../support/diagnostic.js';
import type { Source } from '../support/source.js';
import { duplicateKey, type Entry, type TreeNode } from './yaml-tree.js';

/** Keys whose values are our own words, as opposed to the user's or the camera's. */
const KEYWORD_VALUES = new Set(['kind', 'on_drift', 'on_stream_start', 'optional']);

/** How many levels of the user's own names lie under each top-level key. */
const NAME_LEVELS = new Map([
  ['controls', 1],
  ['scenes', 2],
]);

/** Spells the format's own keys and words as the schema does: `On-Drift: Correct` is fine. */
export function normalise(root: TreeNode, source: Source, diagnostics: Diagnostic[]): TreeNode {
  function visit(node: TreeNode, nameLevels: number, parentKey?: string): TreeNode {
    if (node.kind === 'scalar') {
      // Any other text under `match` is a mistake, to be quoted as it was typed.
      const isKeyword =
        parentKey === 'match' ? /^any$/i.test(node.text) : KEYWORD_VALUES.has(parentKey ?? '');
      return isKeyword ? { ...node, text: node.text.toLowerCase() } : node;
    }
    if (node.kind === 'list') {
      return parentKey === 'match'
        ? { ...node, items: node.items.map((item) => visit(item, 0)) }
        : node;
    }
    const entries = new Map<string, Entry>();
    for (const entry of node.entries) {
      const key = nameLevels > 0 ? entry.key : entry.key.toLowerCase().replace(/[ -]/g, '_');
      const levelsBelow = node === root ? (NAME_LEVELS.get(key) ?? 0) : nameLevels - 1;
      const first = entries.get(key);
      if (first && !first.merged) diagnostics.push(duplicateKey(source, first, entry));
      entries.set(key, {
        ...entry,
        key,
        value: visit(entry.value, levelsBelow, nameLevels > 0 ? undefined : key),
      });
    }
    return { ...node, entries: [...entries.values()] };
  }
  return visit(root, 0);
}
