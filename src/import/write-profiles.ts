import { existsSync, statSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { fail } from '../support/diagnostic.js';
import { attempt } from '../support/system-error.js';
import { refuseExisting, writeAtomic } from '../support/write-atomic.js';
import type { ImportedProfile } from './import-settings.js';

function pathFor(output: string, name: string, isOneOfSeveral: boolean): string {
  if (output.endsWith('/') || attempt(() => statSync(output))?.isDirectory()) {
    return join(output, `${name}.yaml`);
  }
  if (!isOneOfSeveral) return output;
  const extension = /\.ya?ml$/i.test(basename(output)) ? extname(output) : '';
  return `${output.slice(0, output.length - extension.length)}-${name}${extension || '.yaml'}`;
}

function isSameFile(a: string, b: string): boolean {
  const [left, right] = [a, b].map((path) => attempt(() => statSync(path)));
  return left !== undefined && left.dev === right?.dev && left.ino === right.ino;
}

/** Writes each profile, and returns their paths. If one's path is taken, none is written. */
export function writeProfiles(
  profiles: readonly ImportedProfile[],
  { input, output, force }: { input: string; output: string; force: boolean },
): string[] {
  const files = profiles.map(({ name, text }) => ({
    path: pathFor(output, name, profiles.length > 1),
    text,
  }));
  for (const { path } of files) {
    if (isSameFile(path, input)) {
      fail('unwritable-file', `${path} is the file being imported; choose another name`);
    }
    if (!force && existsSync(path) && statSync(path).isFile()) refuseExisting(path);
  }
  for (const { path, text } of files) writeAtomic(path, text, { overwrite: force });
  return files.map(({ path }) => path);
}
