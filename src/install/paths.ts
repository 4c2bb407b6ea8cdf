import { realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { SYSTEM_FOLDER, userConfigFolder } from '../profile/find-profiles.js';
import { fail } from '../support/diagnostic.js';
import { attempt } from '../support/system-error.js';

export const SERVICE = 'camprofile.service';
export const PLUG_UNIT = 'camprofile@.service';
export const RESUME_UNIT = 'camprofile-resume.service';
export const RULE = '/etc/udev/rules.d/90-camprofile.rules';
/** In the service's runtime folder. */
export const METRICS = 'camprofile/camprofile.prom';
/** In the profile folder: which files there are our copies, and of what. */
export const LEDGER = '.installed.json';

/** Where one installation's files go. Paths are as the machine that runs them will see them. */
export class InstallPaths {
  readonly profiles: string;
  readonly units: string;
  readonly root: string | undefined;

  constructor(
    readonly isUser: boolean,
    root?: string,
  ) {
    // As from a variable that was never set: it would mean the current folder.
    if (root === '') fail('usage', '--root needs the name of a folder');
    this.profiles = isUser ? join(userConfigFolder(), 'camprofile') : SYSTEM_FOLDER;
    this.units = isUser ? join(userConfigFolder(), 'systemd/user') : '/etc/systemd/system';
    this.root = root === undefined ? undefined : resolve(root);
  }

  /** Where such a path is now, which differs under `--root`. */
  onDisk(path: string): string {
    return join(this.root ?? '/', path);
  }

  /** The reverse of onDisk(). A path outside the root is taken to be the same on both machines. */
  onTarget(path: string): string {
    return this.root && isWithin(path, this.root)
      ? resolve('/', relativeTo(path, this.root))
      : path;
  }

  /** One of our commands, as it is typed for this installation. */
  command(name: 'install' | 'uninstall'): string {
    return this.isUser ? `camprofile ${name} --user` : `sudo camprofile ${name}`;
  }
}

const relativeTo = (path: string, folder: string): string => `./${path.slice(folder.length)}`;

/** Whether an absolute path is the folder, or lies in it. */
export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith('/') ? folder : `${folder}/`);
}

export function realPath(path: string): string {
  return attempt(() => realpathSync.native(path)) ?? resolve(path);
}

/** The folders above an absolute path, from the top, without `/`. */
export function ancestorsOf(path: string): string[] {
  const parent = dirname(path);
  return parent === '/' || !isAbsolute(parent) ? [] : [...ancestorsOf(parent), parent];
}
