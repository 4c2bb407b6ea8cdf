/**
 * What one camprofile process tells the others until the next reboot: the chosen scene, and who looks
 * after a camera. Any user may write a record, so a reader believes only those whose owner may open
 * the camera in question. A file's owner cannot be forged, and its group proves membership.
 */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { aclOf, isLocked, lock } from '../linux/file-access.js';
import { fail } from '../support/diagnostic.js';
import { attempt } from '../support/system-error.js';
import type { Camera } from '../camera/camera.js';

export type RecordKind = 'scene' | 'watch' | 'tune';

export interface StoredRecord {
  readonly path: string;
  /** Unchecked: anybody may have written it. */
  readonly content: Readonly<Record<string, unknown>>;
  readonly stats: fs.BigIntStats;
}

const MAX_BYTES = 256 * 1024;
const VERSION = 1;

/** Both are emptied by a reboot. logind also removes a user's files from /dev/shm at logout. */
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

function readRecord(path: string, mustBeHeld: boolean): StoredRecord | undefined {
  const fd = fs.openSync(
    path,
    fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK,
  );
  try {
    const stats = fs.fstatSync(fd, { bigint: true });
    if (!stats.isFile() || stats.size > MAX_BYTES || (stats.mode & 0o022n) !== 0n) return undefined;
    if (mustBeHeld && !isLocked(fd)) {
      // Its writer was killed. The sticky bit lets only the owner, or root, tidy up.
      fs.unlinkSync(path);
      return undefined;
    }
    const content = parseContent(fs.readFileSync(fd, 'utf8'));
    return content && { path, content, stats };
  } finally {
    fs.closeSync(fd);
  }
}

/** Oldest first. A `watch` or `tune` record counts only while its writer lives. */
export function readRecords(kind: RecordKind): StoredRecord[] {
  return folders()
    .flatMap((folder) =>
      (attempt(() => fs.readdirSync(folder)) ?? [])
        .filter((name) => name.startsWith(`camprofile-${kind}-`))
        .map((name) => join(folder, name)),
    )
    .flatMap((path) => attempt(() => readRecord(path, kind !== 'scene')) ?? [])
    .sort((a, b) => Number(a.stats.ctimeNs - b.stats.ctimeNs) || (a.path < b.path ? -1 : 1));
}

export function isOurs({ stats }: StoredRecord): boolean {
  return Number(stats.uid) === process.getuid?.();
}

/** Whether the record's owner may open the camera. */
export function isTrusted(record: StoredRecord, camera: Camera): boolean {
  const [uid, gid] = [Number(record.stats.uid), Number(record.stats.gid)];
  if (uid === 0 || isOurs(record)) return true;
  const node = camera.described ? undefined : attempt(() => fs.statSync(camera.path));
  if (!node) return false;
  const allows = (permissions: number): boolean => (permissions & 0o6) === 0o6;
  if (uid === node.uid || allows(node.mode)) return true;
  if (!allows(node.mode >> 3)) return false;
  const acl = aclOf(camera.path);
  if (acl.length === 0) return gid === node.gid;
  return acl.some(
    ({ tag, id, permissions }) =>
      allows(permissions) &&
      (tag === 'user' ? id === uid : gid === (tag === 'group' ? id : node.gid)),
  );
}

function publish(
  folder: string,
  kind: RecordKind,
  text: string,
  group: number | undefined,
): { path: string; fd: number } {
  // The time in the name orders two records that the file system's coarse clock cannot.
  const name = `camprofile-${kind}-${Date.now()}-${Math.random().toString(36).slice(2)}.json`;
  const [temporary, path] = [join(folder, `.${name}`), join(folder, name)];
  const fd = fs.openSync(temporary, 'wx', 0o600);
  try {
    if (kind !== 'scene') lock(fd);
    fs.writeFileSync(fd, text);
    if (group !== undefined) attempt(() => fs.fchownSync(fd, -1, group));
    fs.fchmodSync(fd, 0o644);
    fs.renameSync(temporary, path);
    return { path, fd };
  } catch (caught) {
    fs.closeSync(fd);
    fs.rmSync(temporary, { force: true });
    throw caught;
  }
}

export interface OwnRecord {
  readonly path: string;
  /** False once somebody has removed it, as logind does at logout. */
  readonly exists: () => boolean;
  readonly remove: () => void;
}

/** Writes a record about a camera, atomically. Throws a DiagnosticError if there is no place for it. */
export function writeRecord(kind: RecordKind, content: object, camera: Camera): OwnRecord {
  const text = `${JSON.stringify({ version: VERSION, ...content })}\n`;
  const group = camera.described ? undefined : attempt(() => fs.statSync(camera.path).gid);
  for (const folder of folders()) {
    const written = attempt(() => publish(folder, kind, text, group));
    if (!written) continue;
    if (kind === 'scene') fs.closeSync(written.fd);
    const remove = (): void => {
      attempt(() => fs.unlinkSync(written.path));
      if (kind !== 'scene') fs.closeSync(written.fd);
    };
    const exists = (): boolean =>
      attempt(() => fs.lstatSync(written.path).uid) === process.geteuid?.();
    return { path: written.path, exists, remove };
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
