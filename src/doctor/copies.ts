/** Several copies of camprofile, as after a move from npm to the Debian package. */
import { existsSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { realPath } from '../install/paths.js';
import { shellWord } from '../install/quoting.js';
import { type Diagnostic, warning } from '../support/diagnostic.js';
import { withFix } from './finding.js';

const IN_NPM_PREFIX = 'lib/node_modules/camprofile/dist/camprofile.cjs';

/** Where the Debian package, and npm with a system's Node, put one. */
const USUAL = ['/usr/bin/camprofile', `/usr/${IN_NPM_PREFIX}`, `/usr/local/${IN_NPM_PREFIX}`];

function removal(script: string, root: string): string {
  const folder = dirname(dirname(script));
  if (folder === join(root, 'usr/lib/camprofile')) return 'sudo apt remove camprofile';
  if (!script.endsWith(`/${IN_NPM_PREFIX}`)) return `delete ${shellWord(folder)}`;
  const prefix = script.slice(0, -IN_NPM_PREFIX.length - 1);
  // npm would also delete the command, which by then is the other copy's.
  return realPath(join(prefix, 'bin/camprofile')) === script
    ? `sudo npm uninstall --global --prefix ${shellWord(prefix)} camprofile`
    : `sudo rm -r ${shellWord(folder)}`;
}

/** `inUse` are the scripts that services run. A checkout that nothing points at does not count. */
export function copyFindings(inUse: readonly string[], root = '/'): Diagnostic[] {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((it) => join(it, 'camprofile'));
  const found = [...onPath, ...USUAL.map((path) => join(root, path)), ...inUse].map(realPath);
  const copies = [...new Set(found)].filter(
    (path) => basename(path) === 'camprofile.cjs' && existsSync(path),
  );
  if (copies.length < 2) return [];
  const message = `there are ${copies.length} copies of camprofile, so you and the service may run different ones; keep one, and if the service ran another, run "sudo camprofile install" afterwards:`;
  return [
    withFix(
      warning('system', message),
      ...copies.map((script) => `to remove ${dirname(dirname(script))}: ${removal(script, root)}`),
    ),
  ];
}
