import { lstatSync, readlinkSync, statSync, watch as watchPlainly } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { watch } from 'chokidar';
import { isFolder, isProfileName } from '../../profile/find-profiles.js';
import { attempt } from '../../support/system-error.js';

/** Editors and git write in several steps. Longer than the 50 ms within which chokidar drops repeats. */
const QUIET_MS = 80;
const MOST_LINKS = 40;

/** The folder entries that decide what some paths lead to. */
class Interest {
  readonly entries = new Set<string>();
  /** Folders in which any profile counts. */
  readonly profileFolders = new Set<string>();

  constructor(paths: readonly string[]) {
    for (const path of paths) this.#follow(resolve(path));
  }

  /** Walks a path as the kernel does, noting each step: any folder or link on the way can be swapped. */
  #follow(path: string): void {
    let [folder, links] = ['/', 0];
    const rest = path.split('/');
    for (let name = rest.shift(); name !== undefined && links < MOST_LINKS; name = rest.shift()) {
      const entry = join(folder, name);
      this.entries.add(entry);
      const stats = attempt(() => lstatSync(entry));
      const target = stats?.isSymbolicLink() ? attempt(() => readlinkSync(entry)) : undefined;
      if (target === undefined && stats?.isDirectory()) {
        folder = entry;
        continue;
      }
      if (target === undefined) return;
      links++;
      rest.unshift(...target.split('/'));
      if (isAbsolute(target)) folder = '/';
    }
    this.profileFolders.add(folder);
  }

  get folders(): string[] {
    return [...new Set([...[...this.entries].map(dirname), ...this.profileFolders])]
      .filter(isFolder)
      .sort();
  }

  includes(path: string): boolean {
    return (
      this.entries.has(path) ||
      (this.profileFolders.has(dirname(path)) && isProfileName(basename(path)))
    );
  }
}

/** A folder that was replaced is another, though its path and even its inode number may be the same. */
function identityOf(folder: string): string {
  const stats = attempt(() => statSync(folder));
  return [folder, stats?.ino, stats?.birthtimeMs].join('\0');
}

/** Says when profiles may have changed, however they were written, moved or relinked. */
export class FileWatcher {
  #watchers: { close(): unknown }[] = [];
  #interest = new Interest([]);
  #watched = '';
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly onChange: () => void,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Watches these paths from now on. True if it had to start afresh, and so may have missed a change. */
  async follow(paths: readonly string[]): Promise<boolean> {
    this.#interest = new Interest(paths);
    const { folders } = this.#interest;
    const watched = folders.map(identityOf).join('\0');
    if (watched === this.#watched) return false;
    this.#watched = watched;
    for (const watcher of this.#watchers) await watcher.close();

    // chokidar takes a backslash for a separator, even on Linux.
    const others = folders.filter((folder) => folder.includes('\\'));
    const roots = new Set(folders.filter((folder) => !others.includes(folder)));
    const watcher = watch([...roots], {
      atomic: false,
      depth: 0,
      ignoreInitial: true,
      followSymlinks: false,
      ignorePermissionErrors: true,
      ignored: (path) => !roots.has(path) && !this.#interest.includes(path),
    });
    this.#watchers = [watcher, ...others.flatMap((folder) => this.#watchPlainly(folder) ?? [])];
    watcher
      .on('all', (_, path) => this.#noticed(path))
      // It has no event of its own for a folder's permissions, or for an entry with a backslash.
      .on('raw', (_, name, details) =>
        this.#noticed(join((details as { watchedPath?: string }).watchedPath ?? '', name ?? '')),
      )
      .on('error', this.onError);
    if (roots.size > 0) await new Promise<void>((ready) => watcher.once('ready', ready));
    return true;
  }

  #watchPlainly(folder: string): { close(): void } | undefined {
    const noticed = (_: unknown, name: string | null): void =>
      this.#noticed(join(folder, name ?? ''));
    return attempt(() => watchPlainly(folder, noticed).on('error', this.onError));
  }

  #noticed(path: string): void {
    if (!this.#interest.includes(path)) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(this.onChange, QUIET_MS);
  }
}
