import { type BigIntStats, statSync } from 'node:fs';
import type { Camera } from '../camera/camera.js';
import { aclOf } from '../linux/file-access.js';
import { attempt } from '../support/system-error.js';

const allows = (permissions: number): boolean => (permissions & 0o6) === 0o6;

export function isOurs({ uid }: BigIntStats): boolean {
  return Number(uid) === process.geteuid?.();
}

function mayOpen(uid: number, gid: number, path: string): boolean {
  const node = attempt(() => statSync(path));
  if (!node) return false;
  if (uid === node.uid || allows(node.mode)) return true;
  if (!allows(node.mode >> 3)) return false;
  const acl = aclOf(path);
  if (acl.length === 0) return gid === node.gid;
  return acl.some(
    ({ tag, id, permissions }) =>
      allows(permissions) &&
      (tag === 'user' ? id === uid : gid === (tag === 'group' ? id : node.gid)),
  );
}

/**
 * Whether a file may have a say over a camera: only its owner can change it, and the owner may open
 * the camera anyway. A file's owner cannot be forged, and its group proves membership.
 */
export function isTrusted(file: BigIntStats, camera: Camera): boolean {
  if (!file.isFile() || (file.mode & 0o022n) !== 0n) return false;
  if (file.uid === 0n || isOurs(file)) return true;
  return !camera.described && mayOpen(Number(file.uid), Number(file.gid), camera.path);
}
