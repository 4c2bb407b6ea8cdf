/**
 * What one camprofile process tells the others until the next reboot: the chosen scene, and who looks
 * after a camera. Any user may write a record, so a reader opens only those that it trusts.
 */
import * as fs from 'node:fs';
import { join } from 'node:path';
import {
  flockHolders,
  hasFlock,
  hasWriteLock,
  takeFlock,
  takeWriteLock,
} from '../linux/file-access.js';
import { fail } from '../support/diagnostic.js';
import { attempt } from '../support/system-error.js';
import type { Camera } from '../camera/camera.js';
import { isTrusted } from './trust.js';

export type RecordKind = 'scene' | 'watch' | 'tune';

export interface StoredRecord {
  readonly path: string;
  /** Unchecked: another user, or another version, may have written it. */
  readonly content: Readonly<Record<string, unknown>>;
  readonly stats: fs.BigIntStats;
}

const MAX_BYTES = 256 * 1024;
const VERSION = 1;

/** Both are emptied by a reboot. */
function folders(): string[] {
  const chosen = process.env.CAMPROFILE_RUNTIME_DIR;
  return chosen ? [chosen] : ['/run/lock', '/dev/shm'];
}

function parseContent(text: string): StoredRecord['content'] | undefined {
  try {
    const content = JSON.parse(text) as StoredRecord['content'] | null;
    return content?.version === VERSION ? content : undefined;
  } catch {
    return undefined;
  }
}

/**
 * A `watch` or `tune` record counts only while its writer holds a lock on it. Where the record says
 * that this is a mere flock, which any reader can take, the holder must be the writer too.
 */
function isHeldByWriter(fd: number, { content, stats }: StoredRecord): boolean {
  if (content.lock === 'write') return hasWriteLock(fd);
  const isWriter = (pid: number): boolean =>
    pid === content.pid ||
    attempt(() => fs.statSync(`/proc/${pid}`, { bigint: true }).uid) === stats.uid;
  if (!hasFlock(fd)) return false;
  const holders = flockHolders(stats);
  return holders.length === 0 || holders.some(isWriter);
}

function readRecord(path: string, kind: RecordKind, camera: Camera): StoredRecord | undefined {
  if (!isTrusted(fs.lstatSync(path, { bigint: true }), camera)) return undefined;
  const fd = fs.openSync(
    path,
    fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK,
  );
  try {
    // The name may have gone to another file meanwhile.
    const stats = fs.fstatSync(fd, { bigint: true });
    if (!isTrusted(stats, camera) || stats.size > MAX_BYTES) return undefined;
    const content = parseContent(fs.readFileSync(fd, 'utf8'));
    const record = { path, content: content ?? {}, stats };
    if (kind === 'scene' || isHeldByWriter(fd, record)) return content && record;
    // Its writer was killed. The sticky bit lets only the owner, or root, tidy up.
    fs.unlinkSync(path);
    return undefined;
  } finally {
    fs.closeSync(fd);
  }
}

/** The records that may have a say over this camera, oldest first. */
export function readRecords(kind: RecordKind, camera: Camera): StoredRecord[] {
  return folders()
    .flatMap((folder) =>
      (attempt(() => fs.readdirSync(folder)) ?? [])
        .filter((name) => name.startsWith(`camprofile-${kind}-`))
        .map((name) => join(folder, name)),
    )
    .flatMap((path) => attempt(() => readRecord(path, kind, camera)) ?? [])
    .sort((a, b) => Number(a.stats.ctimeNs - b.stats.ctimeNs) || (a.path < b.path ? -1 : 1));
}

export interface OwnRecord {
  readonly path: string;
  /** False once it has been damaged, or removed, as logind does at logout. */
  readonly exists: () => boolean;
  readonly remove: () => void;
}

function publish(folder: string, kind: RecordKind, content: object, camera: Camera): OwnRecord {
  // The time in the name orders two records that the file system's coarse clock cannot.
  const name = `camprofile-${kind}-${Date.now()}-${Math.random().toString(36).slice(2)}.json`;
  const [temporary, path] = [join(folder, `.${name}`), join(folder, name)];
  const isHeld = kind !== 'scene';
  const fd = fs.openSync(temporary, 'wx', 0o600);
  try {
    // The first release knows only the flock, and removes a record that has none.
    if (isHeld) takeFlock(fd);
    const lock = isHeld && takeWriteLock(fd) ? 'write' : undefined;
    const text = `${JSON.stringify({ version: VERSION, ...content, lock })}\n`;
    fs.writeFileSync(fd, text);
    if (!camera.described) attempt(() => fs.fchownSync(fd, -1, fs.statSync(camera.path).gid));
    fs.fchmodSync(fd, 0o644);
    fs.renameSync(temporary, path);
    const { ino, mode } = fs.fstatSync(fd);
    const isIntact = (): boolean => {
      const stats = fs.lstatSync(path);
      return stats.ino === ino && stats.mode === mode && fs.readFileSync(path, 'utf8') === text;
    };
    const remove = (): void => {
      attempt(() => fs.unlinkSync(path));
      if (isHeld) fs.closeSync(fd);
    };
    if (!isHeld) fs.closeSync(fd);
    return { path, exists: () => attempt(isIntact) ?? false, remove };
  } catch (caught) {
    fs.closeSync(fd);
    fs.rmSync(temporary, { force: true });
    throw caught;
  }
}

/** Writes a record about a camera, atomically. Throws a DiagnosticError if there is no place for it. */
export function writeRecord(kind: RecordKind, content: object, camera: Camera): OwnRecord {
  for (const folder of folders()) {
    const record = attempt(() => publish(folder, kind, content, camera));
    if (record) return record;
  }
  return fail(
    'unwritable-file',
    `cannot write in ${folders().join(' or ')}; set CAMPROFILE_RUNTIME_DIR to a folder that every camprofile here can use`,
  );
}

/** How a record names one camera for as long as it stays plugged in. */
export function recordKey({ path, described }: Camera): string {
  return described ? (attempt(() => fs.realpathSync(path)) ?? path) : path;
}
