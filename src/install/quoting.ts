/** Paths as words that stay what they are in a unit file or a shell. */
import { fail } from '../support/diagnostic.js';
import { printable } from '../support/printable.js';

const PLAIN = /^[\w@+=,./-]+$/;

/** For a command that we suggest. */
export function shellWord(text: string): string {
  return PLAIN.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** For a setting that takes a list of paths. systemd expands `%` even in quotes. */
export function unitPath(path: string): string {
  if (printable(path) !== path)
    fail('system', `a unit file cannot name ${path}, which has a control character; rename it`);
  return PLAIN.test(path) ? path : `"${path.replace(/[\\"]/g, '\\$&').replaceAll('%', '%%')}"`;
}

/** For ExecStart=, which also expands `$`. */
export function unitArgument(text: string): string {
  return unitPath(text).replaceAll('$', '$$$$');
}

/** systemd refuses a program whose path has a quote or a backslash, so `env` starts such a one. */
export function unitProgram(path: string): string {
  return /["'\\$]/.test(path) ? `/usr/bin/env ${unitArgument(path)}` : unitPath(path);
}
