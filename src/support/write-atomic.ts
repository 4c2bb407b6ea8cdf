import { fail } from './diagnostic.js';
import { writeFile } from './write-file.js';

export function refuseExisting(path: string): never {
  fail('file-exists', `${path} already exists; choose another name, or replace it with --force`);
}

export function writeAtomic(
  path: string,
  data: string | Buffer,
  { overwrite, ...rest }: { overwrite: boolean; mode?: number },
): void {
  writeFile(path, data, { replace: overwrite ? 'any' : 'nothing', inputs: [], ...rest });
}
