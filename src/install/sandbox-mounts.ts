/** How a service that runs as nobody in particular, and sees no home, reaches the files it needs. */
import { existsSync, statSync } from 'node:fs';
import { type Diagnostic, error } from '../support/diagnostic.js';
import { attempt } from '../support/system-error.js';
import { videoGid } from './groups.js';
import { ancestorsOf, isWithin, realPath } from './paths.js';
import { shellWord } from './quoting.js';

export interface SandboxMounts {
  /** Closed folders on the way, which the service sees as empty and open instead. */
  readonly emptied: readonly string[];
  /** What is mounted back in, read-only. */
  readonly bound: readonly string[];
}

/** What ProtectHome= and PrivateTmp= take away. */
const HIDDEN = ['/home', '/root', '/run/user', '/tmp', '/var/tmp'];
const [READ, ENTER] = [0o4, 0o1];

function serviceLacks(path: string, permission: number): boolean {
  const stats = attempt(() => statSync(path));
  if (!stats) return false;
  return ((stats.gid === videoGid() ? stats.mode >> 3 : stats.mode) & permission) !== permission;
}

/** A link and its target must both be there. */
const bothForms = (paths: readonly string[]): string[] => [
  ...new Set(paths.flatMap((path) => [path, realPath(path)])),
];

const outermost = (paths: readonly string[]): string[] =>
  [...new Set(paths)].filter((path) => !paths.some((it) => it !== path && isWithin(path, it)));

/** `needed` are absolute paths; a folder stands for all that it holds, now or later. */
export function mountsFor(needed: readonly string[]): SandboxMounts {
  const hidden = bothForms(HIDDEN);
  const [emptied, bound]: [string[], string[]] = [[], []];
  for (const path of outermost(bothForms(needed))) {
    const isHidden = hidden.some((folder) => isWithin(path, folder));
    const closed = ancestorsOf(path).find((folder) => serviceLacks(folder, ENTER));
    if (!isHidden && closed) emptied.push(closed);
    if (isHidden || closed) bound.push(path);
  }
  return { emptied: outermost(emptied), bound };
}

/** Errors for what the service could not read even so. Each of `files` lies in one of `needed`. */
export function unreadable(needed: readonly string[], files: readonly string[]): Diagnostic[] {
  const tops = outermost(needed.map(realPath));
  return tops.flatMap((top) => {
    const closed = [top, ...files.map(realPath)]
      .filter((path) => isWithin(path, top) && existsSync(path))
      .flatMap((path) => [
        ...ancestorsOf(path).filter((it) => isWithin(it, top) && serviceLacks(it, ENTER)),
        ...(serviceLacks(path, statSync(path).isDirectory() ? READ | ENTER : READ) ? [path] : []),
      ]);
    if (closed.length === 0) return [];
    const fix = `chmod go+rX ${[...new Set(closed)].map(shellWord).join(' ')}`;
    const message = `the service does not run as root, and could not read ${closed[0] ?? top}; install with --user, or open it to others:`;
    return [{ ...error('permission', message), details: [fix] }];
  });
}
