/** The one way in which a file is written: atomically, and only over what is ours to replace. */
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { DiagnosticError, fail } from './diagnostic.js';
import { followLinks, inFolder, isStranger } from './follow-links.js';
import { STANDARD_INPUT } from './read-source.js';
import { attempt, errorCode, fileErrorCause } from './system-error.js';

export interface WriteRules {
  /**
   * What may be replaced. `any` is for --force, and for a file that the caller knows to be its own.
   * A replaced file keeps its mode and owner, and a link to it stays a link.
   */
  readonly replace: 'nothing' | 'metrics' | 'any';
  /** What the command read, with `-` for standard input. None is ever replaced. */
  readonly inputs: readonly (string | undefined)[];
  /** The result holds no setting, so it never replaces a file that holds something. */
  readonly isEmpty?: boolean;
  /** The exact mode, whatever the umask. */
  readonly mode?: number;
}

const METRICS_START = '# HELP camprofile_';

function holdsMetrics(path: string): boolean {
  const fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const start = Buffer.alloc(METRICS_START.length);
    fs.readSync(fd, start);
    return start.toString() === METRICS_START;
  } finally {
    fs.closeSync(fd);
  }
}

function isFileOf(input: string | undefined, { dev, ino }: fs.BigIntStats): boolean {
  if (input === undefined) return false;
  const stats = attempt(() =>
    input === STANDARD_INPUT
      ? fs.fstatSync(0, { bigint: true })
      : fs.statSync(input, { bigint: true }),
  );
  return stats?.dev === dev && stats.ino === ino;
}

/**
 * Throws the DiagnosticError with which writeFile would refuse, for a command that must know before
 * it starts, or before it writes the first of several files.
 */
export function checkReplaceable(
  path: string,
  { replace, inputs, isEmpty }: WriteRules,
): { target: string; existing?: fs.BigIntStats } {
  const target = followLinks(path);
  const existing = attempt(() => fs.lstatSync(target, { bigint: true }));
  if (target.endsWith('/') || existing?.isFile() === false)
    fail('unwritable-file', `cannot write ${path}: it is not a regular file; name a file`);
  if (!existing) return { target };
  if (inputs.some((input) => isFileOf(input, existing)))
    fail('unwritable-file', `${path} is a file that this command reads; choose another name`);
  const holdsSomething = existing.size > 0n;
  if (isEmpty && holdsSomething)
    fail('file-exists', `the result holds no setting, so ${path} is kept; choose another name`);
  if (replace === 'nothing')
    fail('file-exists', `${path} already exists; choose another name, or replace it with --force`);
  if (replace === 'metrics' && holdsSomething && !attempt(() => holdsMetrics(target)))
    fail(
      'file-exists',
      `${path} does not hold camprofile's metrics, so it is kept; give --metrics a file of its own, such as camprofile.prom`,
    );
  return { target, existing };
}

function writeTemporary(
  path: string,
  data: string | Buffer,
  like: fs.BigIntStats | undefined,
  mode = like && Number(like.mode) & 0o777,
): void {
  // Never more open than it will end up, and by no umask open to everybody's writes.
  const fd = fs.openSync(path, 'wx', mode ?? 0o664);
  try {
    fs.writeFileSync(fd, data);
    if (like) attempt(() => fs.fchownSync(fd, Number(like.uid), Number(like.gid)));
    if (mode !== undefined) attempt(() => fs.fchmodSync(fd, mode));
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** Unlike a rename, a link fails if the name was taken meanwhile. FAT has no links. */
function publishNew(temporary: string, target: string): boolean {
  try {
    fs.linkSync(temporary, target);
  } catch (caught) {
    if (errorCode(caught) === 'EEXIST') return false;
    fs.renameSync(temporary, target);
  }
  return true;
}

/** Anybody can leave a file in /tmp, and must not come to own what we put in its place. */
function isPlanted({ uid }: fs.BigIntStats, folder: string): boolean {
  return isStranger(Number(uid)) && (fs.statSync(folder).mode & fs.constants.S_IWOTH) !== 0;
}

/** Readers see the old file or the whole new one, never a part. Throws a DiagnosticError. */
export function writeFile(path: string, data: string | Buffer, rules: WriteRules): void {
  const { target, existing } = checkReplaceable(path, rules);
  const write = (folder: string): void => {
    const temporary = join(folder, `.camprofile-${Math.random().toString(36).slice(2)}.tmp`);
    const file = join(folder, basename(target));
    try {
      const like = existing && !isPlanted(existing, folder) ? existing : undefined;
      writeTemporary(temporary, data, like, rules.mode);
      if (!existing && publishNew(temporary, file)) return;
      // The name was taken meanwhile.
      if (!existing) checkReplaceable(path, rules);
      fs.renameSync(temporary, file);
    } finally {
      attempt(() => fs.unlinkSync(temporary));
    }
  };
  try {
    inFolder(dirname(target), write);
  } catch (caught) {
    if (caught instanceof DiagnosticError) throw caught;
    fail('unwritable-file', `cannot write ${path}: ${fileErrorCause(caught)}`);
  }
}

/** The collector is another user, whatever our umask. */
export function writeMetrics(path: string, text: string, inputs: WriteRules['inputs']): void {
  writeFile(path, text, { replace: 'metrics', inputs, mode: 0o644 });
}
