import { type Diagnostic, warning } from '../support/diagnostic.js';
import { commitLive, requireRights } from './activate.js';
import { type FileChange, commitUnder, contentAt, isChange } from './file-changes.js';
import { InstallPaths } from './paths.js';
import { type Installed, isPristine, readStamp } from './stamp.js';
import { hasSystemd } from './systemd.js';
import { generatedPaths } from './units.js';

export interface UninstallOptions {
  readonly user?: boolean | undefined;
  readonly root?: string | undefined;
  readonly dryRun?: boolean | undefined;
  readonly force?: boolean | undefined;
}

export interface Result {
  readonly changes: readonly FileChange[];
  readonly diagnostics: readonly Diagnostic[];
}

/** What the installation that is there now says of itself. */
export function installedIn(paths: InstallPaths): Installed | undefined {
  return [...generatedPaths(paths).keys()]
    .map((path) => readStamp(contentAt(paths.onDisk(path))?.text))
    .find(Boolean);
}

/** The folder that the profile folder is a link to, if we made that link. */
export function ourLink(paths: InstallPaths): string | undefined {
  const link = contentAt(paths.onDisk(paths.profiles))?.link;
  return link === installedIn(paths)?.link ? link : undefined;
}

/** Removes the generated files but those `wanted`, with the links that enable them. */
export function planRemovals(
  paths: InstallPaths,
  wanted: readonly string[],
  force: boolean,
): FileChange[] {
  return [...generatedPaths(paths)].flatMap(([file, links]): FileChange[] => {
    if (wanted.includes(file)) return [];
    const path = paths.onDisk(file);
    const present = contentAt(path);
    if (present && !force && !isPristine(present.text)) return [{ path, status: 'kept' }];
    return [...links.map((link) => paths.onDisk(link)), path]
      .filter(contentAt)
      .map((each) => ({ path: each, status: 'removed' }));
  });
}

export function uninstall({ user = false, root, dryRun, force = false }: UninstallOptions): Result {
  const paths = new InstallPaths(user, root);
  const changes = planRemovals(paths, [], force);
  if (ourLink(paths) && changes.every(isChange))
    changes.push({ path: paths.onDisk(paths.profiles), status: 'removed' });
  if (!dryRun && changes.some(isChange)) {
    if (root === undefined) requireRights(paths, 'uninstall');
    if (root === undefined && hasSystemd()) commitLive(paths, changes);
    else commitUnder(root ?? '/', changes);
  }
  const diagnostics = changes
    .filter(({ status }) => status === 'kept')
    .map(({ path }) =>
      warning('file-exists', `${path} was edited or is not ours, so it stays; --force removes it`),
    );
  return { changes, diagnostics };
}
