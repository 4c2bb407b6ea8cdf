import { type Diagnostic, warning } from '../support/diagnostic.js';
import { commitLive, requireRights } from './activate.js';
import { type Change, commitUnder, contentAt, isChange } from './changes.js';
import { Places } from './places.js';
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
  readonly changes: readonly Change[];
  readonly diagnostics: readonly Diagnostic[];
}

/** What the installation that is there now says of itself. */
export function installedIn(places: Places): Installed | undefined {
  return [...generatedPaths(places).keys()]
    .map((path) => readStamp(contentAt(places.onDisk(path))?.text))
    .find(Boolean);
}

/** The folder that the profile folder is a link to, if we made that link. */
export function ourLink(places: Places): string | undefined {
  const link = contentAt(places.onDisk(places.profiles))?.link;
  return link === installedIn(places)?.link ? link : undefined;
}

/** Removes the generated files but those `wanted`, with the links that enable them. */
export function planRemovals(places: Places, wanted: readonly string[], force: boolean): Change[] {
  return [...generatedPaths(places)].flatMap(([file, links]): Change[] => {
    if (wanted.includes(file)) return [];
    const path = places.onDisk(file);
    const present = contentAt(path);
    if (present && !force && !isPristine(present.text)) return [{ path, status: 'kept' }];
    return [...links.map((link) => places.onDisk(link)), path]
      .filter(contentAt)
      .map((each) => ({ path: each, status: 'removed' }));
  });
}

export function uninstall({ user = false, root, dryRun, force = false }: UninstallOptions): Result {
  const places = new Places(user, root);
  const changes = planRemovals(places, [], force);
  if (ourLink(places) && changes.every(isChange))
    changes.push({ path: places.onDisk(places.profiles), status: 'removed' });
  if (!dryRun && changes.some(isChange)) {
    if (root === undefined) requireRights(places, 'uninstall');
    if (root === undefined && hasSystemd()) commitLive(places, changes);
    else commitUnder(root ?? '/', changes);
  }
  const diagnostics = changes
    .filter(({ status }) => status === 'kept')
    .map(({ path }) =>
      warning('file-exists', `${path} was edited or is not ours, so it stays; --force removes it`),
    );
  return { changes, diagnostics };
}
