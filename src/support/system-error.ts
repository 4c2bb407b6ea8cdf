const CAUSES = new Map([
  ['ENOENT', 'there is no such file or folder'],
  ['ENOTDIR', 'a part of its path is not a folder'],
  ['EISDIR', 'it is a folder'],
  ['EACCES', 'permission is denied'],
  ['EPERM', 'permission is denied'],
  ['ELOOP', 'its symbolic links form a loop'],
  ['EROFS', 'the file system is read-only'],
  ['ENOSPC', 'the disk is full'],
  ['ENAMETOOLONG', 'its name is too long'],
]);

/** `ENOENT` and the like, from whatever a system call threw. */
export function errorCode(caught: unknown): string | undefined {
  const hasCode = typeof caught === 'object' && caught !== null && 'code' in caught;
  return hasCode && typeof caught.code === 'string' ? caught.code : undefined;
}

export function errorMessage(caught: unknown): string {
  return caught instanceof Error ? caught.message : String(caught);
}

/** Why a file operation failed, in words. */
export function fileErrorCause(caught: unknown): string {
  return CAUSES.get(errorCode(caught) ?? '') ?? errorMessage(caught);
}

/** The result of a look at the system, or undefined where the system refuses it. */
export function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (caught) {
    if (errorCode(caught) === undefined) throw caught;
    return undefined;
  }
}
