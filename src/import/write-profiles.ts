import { statSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { attempt } from '../support/system-error.js';
import { checkReplaceable, writeFile, type WriteRules } from '../support/write-file.js';
import type { ImportedProfile } from './import-settings.js';

function pathFor(output: string, name: string, isOneOfSeveral: boolean): string {
  if (output.endsWith('/') || attempt(() => statSync(output))?.isDirectory()) {
    return join(output, `${name}.yaml`);
  }
  if (!isOneOfSeveral) return output;
  const extension = /\.ya?ml$/i.test(basename(output)) ? extname(output) : '';
  return `${output.slice(0, output.length - extension.length)}-${name}${extension || '.yaml'}`;
}

/** Writes each profile, and returns their paths. If one's path is taken, none is written. */
export function writeProfiles(
  profiles: readonly ImportedProfile[],
  { inputs, output, force }: { inputs: WriteRules['inputs']; output: string; force: boolean },
): string[] {
  const files = profiles.map(({ name, text, isEmpty }) => ({
    path: pathFor(output, name, profiles.length > 1),
    text,
    rules: { replace: force ? 'any' : 'nothing', inputs, isEmpty } as const,
  }));
  for (const { path, rules } of files) checkReplaceable(path, rules);
  for (const { path, text, rules } of files) writeFile(path, text, rules);
  return files.map(({ path }) => path);
}
