import { type BigIntStats, readFileSync } from 'node:fs';
import { attempt, errorCode } from '../support/system-error.js';
import { libc } from './libc.js';

const flock = libc<[number, number]>('flock', 'int', ['int', 'int']);
const fcntl = libc<[number, number, Int16Array]>('fcntl', 'int', ['int', 'int', 'void *']);

const getxattr = libc<[string, string, Buffer, number]>('getxattr', 'long', [
  'str',
  'str',
  'void *',
  'size_t',
]);

const [LOCK_SH, LOCK_EX, LOCK_NB] = [1, 2, 4];
const [F_OFD_GETLK, F_OFD_SETLK] = [36, 37];
const [F_RDLCK, F_WRLCK] = [0, 1];

/** struct flock for the whole file. All is zero but l_type, which comes first in every layout. */
function wholeFile(type: number): Int16Array {
  return new Int16Array(16).fill(type, 0, 1);
}

/**
 * Held until the descriptor is closed, however the process ends. Only somebody who may write the file
 * can take this lock. False where the file system has none.
 */
export function takeWriteLock(fd: number): boolean {
  return attempt(() => fcntl(fd, F_OFD_SETLK, wholeFile(F_WRLCK))) !== undefined;
}

export function hasWriteLock(fd: number): boolean {
  const request = wholeFile(F_RDLCK);
  fcntl(fd, F_OFD_GETLK, request);
  return request[0] === F_WRLCK;
}

/** Anybody who may read the file can take this lock. */
export function takeFlock(fd: number): void {
  flock(fd, LOCK_EX | LOCK_NB);
}

export function hasFlock(fd: number): boolean {
  return attempt(() => flock(fd, LOCK_SH | LOCK_NB)) === undefined;
}

/** The processes that took takeFlock()'s lock on a file, of those in our PID namespace. */
export function flockHolders({ ino }: BigIntStats): number[] {
  const locks = attempt(() => readFileSync('/proc/locks', 'utf8')) ?? '';
  // Not by device too: btrfs and overlayfs give stat() another number than the one that is listed.
  return [...locks.matchAll(/^\d+: FLOCK +\w+ +WRITE +(\d+) +\w+:\w+:(\d+) /gm)]
    .filter(([, , inode]) => inode === ino.toString())
    .map(([, pid]) => Number(pid));
}

export interface AclEntry {
  readonly tag: 'user' | 'group' | 'owning-group';
  readonly id: number;
  /** Read is 4 and write is 2. The ACL's mask, which is the mode's group bits, still applies. */
  readonly permissions: number;
}

const TAGS = new Map<number, AclEntry['tag']>([
  [0x02, 'user'],
  [0x04, 'owning-group'],
  [0x08, 'group'],
]);

/** A file's POSIX ACL, which is how logind lets the user at the seat open a camera. */
export function aclOf(path: string): AclEntry[] {
  const buffer = Buffer.alloc(4096);
  let size: number;
  try {
    size = getxattr(path, 'system.posix_acl_access', buffer, buffer.length);
  } catch (caught) {
    if (errorCode(caught) === undefined) throw caught;
    return [];
  }
  const entries: AclEntry[] = [];
  // A 32-bit version, then struct posix_acl_xattr_entry { u16 tag; u16 perm; u32 id; }.
  for (let offset = 4; offset + 8 <= size; offset += 8) {
    const tag = TAGS.get(buffer.readUInt16LE(offset));
    if (tag)
      entries.push({
        tag,
        permissions: buffer.readUInt16LE(offset + 2),
        id: buffer.readUInt32LE(offset + 4),
      });
  }
  return entries;
}
