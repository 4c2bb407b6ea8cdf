import { readdirSync, readFileSync, statSync } from 'node:fs';
import type { Diagnostic } from '../support/diagnostic.js';
import { attempt } from '../support/system-error.js';

/** One thing that was looked at. */
export interface Check {
  readonly topic: string;
  /** What there is, in a few words. */
  readonly summary: string;
  readonly findings: readonly Diagnostic[];
}

/** A finding, with the commands or the YAML that fix it. */
export function withFix(finding: Diagnostic, ...details: string[]): Diagnostic {
  return { ...finding, details };
}

export const namesIn = (folder: string): string[] => attempt(() => readdirSync(folder)) ?? [];

const MOST_BYTES = 256 * 1024;

/** Empty for whatever is not a small file that we may read. */
export function textOf(path: string): string {
  const stats = attempt(() => statSync(path));
  if (!stats?.isFile() || stats.size > MOST_BYTES) return '';
  return attempt(() => readFileSync(path, 'utf8')) ?? '';
}
