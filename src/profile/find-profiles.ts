import { existsSync, readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, isAbsolute, join, parse } from 'node:path';
import { suggest } from '../control/suggest.js';
import { type Diagnostic, error } from '../support/diagnostic.js';
import { STANDARD_INPUT } from '../support/read-source.js';
import { attempt, fileErrorCause } from '../support/system-error.js';

export const SYSTEM_FOLDER = '/etc/camprofile';

export function userConfigFolder(): string {
  const { XDG_CONFIG_HOME, HOME } = process.env;
  // The specification has a relative path ignored.
  if (XDG_CONFIG_HOME && isAbsolute(XDG_CONFIG_HOME)) return XDG_CONFIG_HOME;
  // udev and some units set no HOME.
  return join(HOME ?? '/root', '.config');
}

/** Where profiles live when none is named. */
export function searchPath(): string[] {
  const configured = (process.env.CAMPROFILE_PATH ?? '').split(delimiter).filter(Boolean);
  return configured.length > 0
    ? configured
    : [SYSTEM_FOLDER, join(userConfigFolder(), 'camprofile')];
}

/** Hidden files, and the backups and lock files of editors, are not profiles. */
export function isProfileName(name: string): boolean {
  return /^[^.#~].*\.ya?ml$/is.test(name);
}

export function isFolder(path: string): boolean {
  return attempt(() => statSync(path).isDirectory()) ?? false;
}

const isNamed = (path: string, name: string): boolean =>
  parse(path).name === name || parse(path).base === name;

function profilesIn(folder: string): string[] {
  const names = readdirSync(folder).filter(isProfileName).sort();
  return names.map((name) => join(folder, name)).filter((path) => !isFolder(path));
}

/** The profiles that come with camprofile. They belong to the package, so nothing may edit them. */
export function shippedProfiles(): string[] {
  const manifest = (): string => createRequire(import.meta.url).resolve('camprofile/package.json');
  return attempt(() => profilesIn(join(dirname(manifest()), 'profiles'))) ?? [];
}

/**
 * What a shipped profile's name means, with or without `.yaml`: the user's own file of that name in
 * `folder` if there is one, else the shipped file. Undefined for any other name.
 */
export function byShippedName(name: string, folder: string): string | undefined {
  const shipped = shippedProfiles().find((path) => isNamed(path, name));
  if (shipped === undefined) return undefined;
  return attempt(() => profilesIn(folder))?.find((path) => isNamed(path, name)) ?? shipped;
}

export interface ProfileFile {
  readonly path: string;
  /** Whether the user named this file itself, rather than its folder. */
  readonly named: boolean;
}

export interface FoundProfiles {
  readonly files: readonly ProfileFile[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The profiles that the arguments name, or all on the search path, in the order of their layers. */
export function findProfiles(args: readonly string[]): FoundProfiles {
  const diagnostics: Diagnostic[] = [];

  function inFolder(folder: string): string[] {
    try {
      return profilesIn(folder);
    } catch (caught) {
      diagnostics.push(
        error('unreadable-file', `cannot read ${folder}: ${fileErrorCause(caught)}`),
      );
      return [];
    }
  }

  const onSearchPath = (): string[] =>
    searchPath().flatMap((place) =>
      isFolder(place) ? inFolder(place) : existsSync(place) ? [place] : [],
    );

  function byBareName(name: string): string[] {
    const all = onSearchPath();
    const found = all.filter((path) => isNamed(path, name));
    if (found.length > 0) return found;
    const shipped = byShippedName(name, '.');
    if (shipped !== undefined) return [shipped];
    const here = (attempt(() => readdirSync('.')) ?? []).filter(isProfileName);
    const known = [...[...all, ...shippedProfiles()].map((path) => parse(path).name), ...here];
    const meant = here.find((file) => isNamed(file, name));
    const wayOut = meant
      ? `did you mean ${meant}?`
      : suggest(name, known, '"camprofile save -o FILE" makes one');
    diagnostics.push(
      error(
        'unreadable-file',
        `there is no profile ${name} here or in ${searchPath().join(' or ')}; ${wayOut}`,
      ),
    );
    return [];
  }

  const files = args.flatMap((arg): ProfileFile[] => {
    if (isFolder(arg)) return inFolder(arg).map((path) => ({ path, named: false }));
    const isPath = arg === STANDARD_INPUT || /[/\\]/.test(arg) || existsSync(arg);
    return (isPath ? [arg] : byBareName(arg)).map((path) => ({ path, named: true }));
  });
  return {
    files: args.length > 0 ? files : onSearchPath().map((path) => ({ path, named: false })),
    diagnostics,
  };
}
