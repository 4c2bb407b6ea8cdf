/** The files that the service must read, and whether it will be able to. */
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Profile } from '../profile/profile.js';
import { type Diagnostic, note, warning } from '../support/diagnostic.js';
import { ancestorsOf, isWithin, type InstallPaths, realPath } from './paths.js';
import { thisProgram } from './program.js';
import { mountsFor, unreadable } from './sandbox-mounts.js';
import type { Setup } from './units.js';

export interface ServiceFiles extends Setup {
  readonly diagnostics: readonly Diagnostic[];
}

/** git removes and remakes folders within a checkout, and a later commit may extend any file in it. */
function checkoutOf(folder: string): string {
  const upwards = [folder, ...ancestorsOf(folder).reverse()];
  const top = upwards.find((each) => existsSync(join(each, '.git')));
  // A home folder can be a checkout too, and should not have to be opened.
  return top && unreadable([top], [folder]).length === 0 ? top : folder;
}

const filesOf = (profiles: readonly Profile[]): string[] =>
  profiles.flatMap((profile) => profile.files).map((file) => resolve(file));

/** A mount of a file would go on showing the old one after an editor or git has replaced it. */
const foldersOf = (files: readonly string[]): string[] =>
  files.flatMap((file) => [dirname(file), dirname(realPath(file))]);

/** Errors for the profiles in a folder, and their pieces, that the system's service cannot read. */
export function unreadableProfiles(folder: string, profiles: readonly Profile[]): Diagnostic[] {
  const files = filesOf(profiles);
  return unreadable([folder, ...foldersOf(files)], files);
}

/** `linked` is the folder to follow, and `inPlace` the profiles that are read where they are. */
export function serviceFilesOf(
  paths: InstallPaths,
  linked: string | undefined,
  inPlace: readonly Profile[],
): ServiceFiles {
  const { node, script, folders, files } = thisProgram();
  const folder = linked ?? paths.onDisk(paths.profiles);
  const profileFiles = filesOf(inPlace);
  const profileFolders = [linked ? checkoutOf(linked) : folder, ...foldersOf(profileFiles)].filter(
    (each) => paths.root === undefined || linked || !isWithin(each, paths.root),
  );
  const needed = [node, ...folders, ...files, ...profileFolders];
  const closed = paths.isUser
    ? []
    : unreadable(needed, [script, ...files, ...(linked ? [linked] : []), ...profileFiles]);
  const message = `${script} is in npx's cache, which does not last; run "npm install --global ./camprofile-*.tgz" beside its tarball, and install again`;
  const lacking = [node, script].filter((path) => !existsSync(paths.onDisk(paths.onTarget(path))));
  return {
    paths,
    node: paths.onTarget(node),
    script: paths.onTarget(script),
    folder: paths.onTarget(folder),
    mounts: mountsFor(needed.map((path) => paths.onTarget(path))),
    diagnostics: [
      // Another machine's permissions may differ.
      ...closed.map((each): Diagnostic => (paths.root ? { ...each, severity: 'warning' } : each)),
      ...lacking.map((path) =>
        note(
          'system',
          `the units run ${path}, which is not under ${paths.root ?? '/'}; the machine that boots them must have it`,
        ),
      ),
      ...(script.includes('/_npx/') ? [warning('system', message)] : []),
    ],
  };
}
