/** What `install` and `uninstall` do to files: planned as data first, so that a refusal writes nothing. */
import * as fs from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { DiagnosticError, fail } from '../support/diagnostic.js';
import { followLinks } from '../support/follow-links.js';
import { attempt, fileErrorCause } from '../support/system-error.js';
import { writeFile } from '../support/write-file.js';
import { ancestorsOf, isWithin, LEDGER, realPath } from './paths.js';

/** A file's text, or a link's target. */
export interface Content {
  readonly text?: string | undefined;
  readonly link?: string | undefined;
}

export interface FileChange extends Content {
  /** On this machine's disk. */
  readonly path: string;
  /** `kept`: it is in the way or no longer wanted, but it is not ours to touch. */
  readonly status: 'created' | 'updated' | 'unchanged' | 'removed' | 'kept';
  /** The files that the command read, of which none may be replaced. */
  readonly inputs?: readonly string[];
}

export const isChange = ({ status }: FileChange): boolean =>
  status !== 'unchanged' && status !== 'kept';

/** Whether the service would notice. Copying the same text from elsewhere changes only the ledger. */
export const hasEffect = (change: FileChange): boolean =>
  isChange(change) && basename(change.path) !== LEDGER;

/** Undefined where there is nothing. A link has both a target and, if that is a file, its text. */
export function contentAt(path: string): Content | undefined {
  if (!attempt(() => fs.lstatSync(path))) return undefined;
  return {
    link: attempt(() => fs.readlinkSync(path)),
    text: attempt(() => (fs.statSync(path).isFile() ? fs.readFileSync(path, 'utf8') : undefined)),
  };
}

export function planWrite(
  path: string,
  wanted: Content,
  present: Content | undefined,
  mayReplace: boolean,
): FileChange {
  if (!present) return { path, ...wanted, status: 'created' };
  const isSame = wanted.link ? present.link === wanted.link : present.text === wanted.text;
  return { path, ...wanted, status: isSame ? 'unchanged' : mayReplace ? 'updated' : 'kept' };
}

/** The service is another user, so whatever the umask, it must be able to enter. */
export function makeFolder(folder: string): void {
  for (const path of [...ancestorsOf(folder), folder].filter((it) => !fs.existsSync(it))) {
    fs.mkdirSync(path);
    fs.chmodSync(path, 0o755);
  }
}

function perform({ path, status, text, link, inputs = [] }: FileChange): void {
  // Refuses a stranger's link on the way, before anything is removed or made behind it.
  followLinks(`${dirname(path)}/.`);
  const present = attempt(() => fs.lstatSync(path));
  // Writing through a link would change a file somewhere else.
  if (present && (status === 'removed' || link || present.isSymbolicLink())) {
    if (present.isDirectory()) fs.rmdirSync(path);
    else fs.unlinkSync(path);
  }
  if (status === 'removed') return;
  makeFolder(dirname(path));
  if (link) fs.symlinkSync(link, path);
  else if (text === undefined) makeFolder(path);
  else writeFile(path, text, { replace: 'any', inputs, mode: 0o644 });
}

/** In order. A change with neither text nor link is a folder. Throws a DiagnosticError. */
export function commit(changes: readonly FileChange[]): void {
  for (const change of changes.filter(isChange)) {
    try {
      perform(change);
    } catch (caught) {
      if (caught instanceof DiagnosticError) throw caught;
      fail('unwritable-file', `cannot change ${change.path}: ${fileErrorCause(caught)}`);
    }
  }
}

/** An image's absolute links are meant for the machine that boots it, and here lead to our own files. */
export function commitUnder(root: string, changes: readonly FileChange[]): void {
  const made = changes.filter(isChange);
  const replaced = made.map(({ path }) => path);
  for (const { path } of made) {
    const folders = ancestorsOf(path).filter((it) => isWithin(it, resolve(root)));
    if (folders.some((it) => replaced.includes(it))) continue;
    const exit = folders.find((it) => fs.existsSync(it) && !isWithin(realPath(it), realPath(root)));
    if (exit !== undefined)
      fail(
        'unwritable-file',
        `${exit} is a link that leads out of ${root}; make it a folder, or a relative link`,
      );
  }
  commit(made);
}
