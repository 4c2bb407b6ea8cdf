import { closeSync, lstatSync, openSync, readlinkSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, parse, resolve, sep } from 'node:path';
import { fail } from './diagnostic.js';
import { attempt } from './system-error.js';

/** The kernel's MAXSYMLINKS. */
const MAX_LINKS = 40;

/** Node has no name for it. It opens a folder that we may write to but not list. */
const O_PATH = 0o10000000;

/** Where /dev/stdout and its like lead. The file behind such a link was opened by somebody else. */
const DESCRIPTOR_FOLDER = /^\/(proc\/\d+(\/task\/\d+)?|dev)\/fd$/;

/** Whether a user is neither root nor the person who runs this command, with or without sudo. */
export function isStranger(uid: number): boolean {
  const own = process.geteuid?.() ?? uid;
  return uid !== 0 && uid !== own && !(own === 0 && String(uid) === process.env.SUDO_UID);
}

/**
 * The path without links at which a write to `path` lands. It need not exist. Reading a link
 * ourselves bypasses fs.protected_symlinks, so each one is judged here. Throws a DiagnosticError.
 */
export function followLinks(path: string): string {
  const refuse = (reason: string): never =>
    fail('unwritable-file', `cannot write ${path}: ${reason}`);
  let reached = '.';
  const rest: string[] = [];
  const enter = (next: string): void => {
    const { root } = parse(next);
    if (isAbsolute(next)) reached = root;
    rest.unshift(...next.slice(root.length).split(sep));
  };
  enter(path);

  for (let links = 0, name = rest.shift(); name !== undefined; name = rest.shift()) {
    const here = join(reached, name);
    const stats = attempt(() => lstatSync(here));
    // Left as it is, so that the write fails as the kernel would have it, even before a "..".
    if (!stats || (!stats.isDirectory() && !stats.isSymbolicLink()))
      return [here, ...rest].join(sep);
    if (!stats.isSymbolicLink()) {
      reached = here;
      continue;
    }
    if (++links > MAX_LINKS) refuse('its symbolic links form a loop');
    if (rest.length === 0 && DESCRIPTOR_FOLDER.test(dirname(here)))
      refuse('it is an open stream, not a file; name a file');
    const leadsToOwnFolder = rest.length > 0 && attempt(() => statSync(here).uid) === stats.uid;
    if (isStranger(stats.uid) && !leadsToOwnFolder)
      refuse(
        `${here} is a link that another user (uid ${stats.uid}) made; remove the link, or name the real file`,
      );
    enter(attempt(() => readlinkSync(here)) ?? name);
  }
  return reached;
}

/**
 * Gives `use` a name for a folder that followLinks() has found, which stays that folder even if
 * somebody puts a link in its place. Without /proc, there is only the folder's own name.
 */
export function inFolder<T>(folder: string, use: (name: string) => T): T {
  if (process.platform !== 'linux') return use(folder);
  const fd = openSync(folder, O_PATH);
  try {
    const name = `/proc/self/fd/${fd}`;
    const opened = attempt(() => readlinkSync(name));
    // FAT answers in the letter case that it stores.
    if (opened !== undefined && opened.toLowerCase() !== resolve(folder).toLowerCase())
      fail('unwritable-file', `cannot write in ${folder}: it was replaced meanwhile; try again`);
    return use(opened === undefined ? folder : name);
  } finally {
    closeSync(fd);
  }
}
