import { Source } from '../support/source.js';

type Fields = Readonly<Record<string, unknown>>;

const hasFields = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

/** Deep equality of plain data, in which any two places in files are alike. */
export function sameStructure(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!hasFields(a) || !hasFields(b)) return false;
  if (a.source instanceof Source && b.source instanceof Source) return true;
  const keys = new Set([...Object.keys(a), ...Object.keys(b)]);
  return [...keys].every((key) => sameStructure(a[key], b[key]));
}
