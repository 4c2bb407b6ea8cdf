const MIB = 1024 * 1024;

/** Bounds on what we read, far above real use. docs/profiles.md states them. */
export const LIMITS = {
  /** One profile together with everything that it extends. */
  profileBytes: 2 * MIB,
  descriptionBytes: 8 * MIB,
  /** Keys and values, with aliases expanded. A 4K array of 16x16 blocks has 34,560. */
  values: 150_000,
  nesting: 32,
  extendsDepth: 16,
  extendsFiles: 256,
} as const;

export function mebibytes(bytes: number): string {
  return `${bytes / MIB} MiB`;
}
