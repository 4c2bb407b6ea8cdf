import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { DiagnosticError, fail } from './diagnostic.js';
import { attempt, errorCode, fileErrorCause } from './system-error.js';

export interface WriteOptions {
  /** Replace a file that is there. Its mode and owner stay, and a link to it stays a link. */
  readonly overwrite: boolean;
  /** The exact mode, whatever the umask. */
  readonly mode?: number;
}

function followLink(path: string): string {
  const target = attempt(() => fs.readlinkSync(path));
  return attempt(() => fs.realpathSync(path)) ?? (target ? resolve(dirname(path), target) : path);
}

function writeTemporary(path: string, data: string | Buffer, like?: fs.Stats, mode?: number): void {
  const fd = fs.openSync(path, 'wx');
  try {
    fs.writeFileSync(fd, data);
    if (like) attempt(() => fs.fchownSync(fd, like.uid, like.gid));
    const exactMode = mode ?? like?.mode;
    if (exactMode !== undefined) attempt(() => fs.fchmodSync(fd, exactMode & 0o777));
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

export function refuseExisting(path: string): never {
  fail('file-exists', `${path} already exists; choose another name, or replace it with --force`);
}

/** Unlike a rename, a link fails if the name was taken meanwhile. FAT has no links. */
function publishNew(temporary: string, path: string): void {
  try {
    fs.linkSync(temporary, path);
  } catch (caught) {
    if (errorCode(caught) === 'EEXIST') refuseExisting(path);
    fs.renameSync(temporary, path);
  }
}

/** Readers see the old file or the whole new one, never a part. Throws a DiagnosticError. */
export function writeAtomic(path: string, data: string | Buffer, options: WriteOptions): void {
  const target = followLink(path);
  const existing = attempt(() => fs.statSync(target));
  if (existing && !existing.isFile()) {
    fail('unwritable-file', `cannot write ${path}: it is not a regular file; name a file`);
  }
  if (existing && !options.overwrite) refuseExisting(path);
  const temporary = join(dirname(target), `.camprofile-${Math.random().toString(36).slice(2)}.tmp`);
  try {
    writeTemporary(temporary, data, existing, options.mode);
    if (options.overwrite) fs.renameSync(temporary, target);
    else publishNew(temporary, target);
  } catch (caught) {
    if (caught instanceof DiagnosticError) throw caught;
    fail('unwritable-file', `cannot write ${path}: ${fileErrorCause(caught)}`);
  } finally {
    attempt(() => fs.unlinkSync(temporary));
  }
}
