import type { Finding } from '../finding.js';
import type { Scope } from './scope.js';
import { Shell } from './shell.js';
import { isResolved, readable } from './unresolved.js';
import type { Arg } from './arguments.js';

/** What one line of a rule, a unit, a crontab, a recipe or a macro sets. */
export function readCommandLine(line: Arg, scope: Scope): Finding[] {
  const shell = new Shell(line.at.source, scope);
  shell.followText(line);
  return shell.findings;
}

/** The same findings, saying that it is this program which knows the values that we do not. */
export function resolvedBy(program: string, findings: readonly Finding[]): Finding[] {
  return findings.map((finding) => {
    const { meaning, camera } = finding;
    const doubt = `only ${program} can tell which camera ${readable(camera?.key ?? '')} is`;
    return {
      ...finding,
      ...(camera && !isResolved(camera.key) && { camera: { ...camera, doubt } }),
      ...('leftOut' in meaning && {
        meaning: { leftOut: meaning.leftOut.replace(/(?<=without running )the script/, program) },
      }),
    };
  });
}
