/** Where copies of profiles go in a folder, so that each still finds what it extends. */
import { basename, dirname, isAbsolute, join, parse, relative } from 'node:path';
import { replaceScalars } from '../authoring/edit-yaml.js';
import { isProfileName } from '../profile/find-profiles.js';
import { extendedPath } from '../profile/load-profiles.js';
import { parseProfile } from '../profile/parse-profile.js';
import { fail } from '../support/diagnostic.js';
import { LIMITS } from '../support/limits.js';
import { readSource } from '../support/read-source.js';
import { realPath } from './paths.js';

export interface Copy {
  /** The original's real path. */
  readonly from: string;
  readonly text: string;
}

/** For pieces that would otherwise be active by themselves, or be outside the folder. */
const PIECES = 'extends';

/** The name under which a profile is installed. */
export function activeName(file: string): string {
  const name = basename(file).replace(/^[.#~]+/, '');
  return isProfileName(name) ? name : `${name}.yaml`;
}

/**
 * Copies by relative path, each after those that it extends. The files must have loaded without error.
 * `isTaken` says that something else in the folder needs that path for a different piece.
 */
export function layOut(
  files: readonly string[],
  isTaken: (path: string, from: string) => boolean,
): Map<string, Copy> {
  const copies = new Map<string, Copy>();
  const owners = new Map<string, string>();

  function placePiece(file: string, preferred: string | undefined): string {
    const from = realPath(file);
    const isFree = (path: string): boolean =>
      (owners.get(path) ?? from) === from && !isTaken(path, from);
    const { name, ext } = parse(file);
    let path = preferred ?? join(PIECES, name + ext);
    for (let n = 1; !isFree(path); n++) path = join(PIECES, `${name}${n > 1 ? `-${n}` : ''}${ext}`);
    copy(file, path);
    return path;
  }

  function copy(file: string, path: string): void {
    if (owners.has(path)) return;
    owners.set(path, realPath(file));
    const source = readSource(file, LIMITS.profileBytes);
    const moved = new Map<number, string>();
    for (const { path: typed, at } of parseProfile(source).extends) {
      const asTyped = join(dirname(path), typed);
      const fits = !isAbsolute(typed) && dirname(asTyped) !== '.' && !asTyped.startsWith('../');
      const placed = placePiece(extendedPath(file, typed), fits ? asTyped : undefined);
      if (!fits || placed !== asTyped) moved.set(at.offset, relative(dirname(path), placed));
    }
    const text = moved.size > 0 ? replaceScalars(source.text, moved) : source.text;
    copies.set(path, { from: realPath(file), text });
  }

  for (const file of files) {
    const name = activeName(file);
    const other = owners.get(name);
    if (other !== undefined && other !== realPath(file))
      fail('conflict', `${other} and ${file} would both be installed as ${name}; rename one`);
    copy(file, name);
  }
  return copies;
}
