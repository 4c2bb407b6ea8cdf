import type { Finding } from '../finding.js';
import type { Scope } from './scope.js';
import { Shell } from './shell.js';
import type { Arg } from './tools.js';

/** What one line of a rule, a unit or a crontab sets. */
export function readCommandLine(line: Arg, scope: Scope): Finding[] {
  const shell = new Shell(line.at.source, scope);
  shell.followText(line);
  return shell.findings;
}
