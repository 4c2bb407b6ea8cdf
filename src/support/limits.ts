import { fail } from './diagnostic.js';
import { Source } from './source.js';

const MIB = 1024 * 1024;

/** Bounds on what we read, far above real use. docs/profiles.md states them. */
export const LIMITS = {
  /** One profile together with everything that it extends. */
  profileBytes: 2 * MIB,
  descriptionBytes: 8 * MIB,
  /** Keys and values, with aliases expanded. A 4K array of 16x16 blocks has 34,560. */
  values: 150_000,
  /** Of a profile or a listing. */
  lines: 200_000,
  /** In a listing. */
  controls: 50_000,
  nesting: 32,
  extendsDepth: 16,
  extendsFiles: 256,
} as const;

export function mebibytes(bytes: number): string {
  return `${bytes / MIB} MiB`;
}

/** Refuses a text with too many lines, or controls, by the `marker` that each has. Splits nothing. */
export function checkCount(
  file: string,
  text: string,
  marker: string,
  limit: 'lines' | 'controls',
): void {
  let offset = -1;
  for (let count = 0; count <= LIMITS[limit]; count++) {
    offset = text.indexOf(marker, offset + 1);
    if (offset < 0) return;
  }
  const message = `there are more ${limit} than the limit of ${LIMITS[limit]}; is it the right file?`;
  fail('limit', message, new Source(file, '').at(0));
}
