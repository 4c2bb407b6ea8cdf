import { errorCode } from '../support/system-error.js';
import { libc } from './libc.js';

const getxattr = libc<[string, string, Buffer, number]>('getxattr', 'long', [
  'str',
  'str',
  'void *',
  'size_t',
]);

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
