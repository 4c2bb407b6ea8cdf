import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { cleanEnvironment, PROGRAM } from './cli.js';
import { tempFolder } from './folders.js';

/** For other programs that run `camprofile` by name. They get an empty home. */
export function environmentWithProgram(env = {}) {
  const folder = tempFolder();
  symlinkSync(PROGRAM, join(folder, 'camprofile'));
  return cleanEnvironment({ PATH: `${folder}:${process.env.PATH}`, HOME: tempFolder(), ...env });
}
