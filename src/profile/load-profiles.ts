import { existsSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import {
  type Diagnostic,
  diagnosticsOf,
  distinct,
  fail,
  hasErrors,
} from '../support/diagnostic.js';
import { LIMITS, mebibytes } from '../support/limits.js';
import { codePageWarnings, readSource, STANDARD_INPUT } from '../support/read-source.js';
import { type Location, Source } from '../support/source.js';
import { attempt } from '../support/system-error.js';
import {
  byShippedName,
  findProfiles,
  isFolder,
  searchPath,
  type ProfileFile,
} from './find-profiles.js';
import { type ParsedFile, parseProfile, unusableFile } from './parse-profile.js';
import type { Part, Profile } from './profile.js';

export interface LoadedProfile {
  readonly profile: Profile;
  readonly diagnostics: readonly Diagnostic[];
}

export interface LoadedProfiles {
  readonly profiles: readonly Profile[];
  /** A name or a folder gave no profile, because of an error. */
  readonly incomplete: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

/** Files by path, so that a piece which many profiles extend is parsed once. */
export type FileCache = Map<string, ParsedFile>;

const realPath = (path: string): string =>
  attempt(() => realpathSync.native(path)) ?? resolve(path);

/** From the file itself, or failing that from the link to it. */
function relativeTo(from: string, path: string): string {
  if (isAbsolute(path)) return path;
  const joined = join(dirname(from), path);
  const besideName = joined === STANDARD_INPUT ? `./${joined}` : joined;
  const besideFile = resolve(dirname(realPath(from)), path);
  return realPath(besideName) === realPath(besideFile) || !existsSync(besideFile)
    ? besideName
    : besideFile;
}

/**
 * Where an `extends` entry leads. A shipped profile is found by its name, unless the user has a file of
 * that name: beside this one, or in the usual places. That file may itself extend the shipped one.
 */
export function extendedPath(from: string, path: string): string {
  const beside = relativeTo(from, path);
  const isOther = (file: string): boolean => realPath(file) !== realPath(from);
  const shipped = path.includes('/') ? undefined : byShippedName(path, '');
  if (shipped === undefined || (existsSync(beside) && !isFolder(beside) && isOther(beside)))
    return beside;
  const own = [dirname(realPath(from)), dirname(from), ...searchPath()]
    .flatMap((folder) => byShippedName(path, folder) ?? [])
    .find((file) => file !== shipped);
  return own !== undefined && isOther(own) ? own : shipped;
}

function parseSource(source: Source): ParsedFile {
  const parsed = parseProfile(source);
  return { ...parsed, diagnostics: [...codePageWarnings(source), ...parsed.diagnostics] };
}

function parseFile(path: string, cache: FileCache, namedAt?: Location): ParsedFile {
  let parsed = cache.get(path);
  try {
    parsed ??= parseSource(readSource(path, LIMITS.profileBytes, namedAt));
  } catch (caught) {
    return unusableFile(new Source(path, ''), diagnosticsOf(caught));
  }
  cache.set(path, parsed);
  return parsed;
}

/** Reads one profile and all that it extends. */
export function loadProfile(
  { path, named }: ProfileFile,
  cache: FileCache = new Map(),
): LoadedProfile {
  const parts: Part[] = [];
  const files: string[] = [];
  let diagnostics: readonly Diagnostic[] = [];
  let [bytes, values] = [0, 0];

  function visit(file: string, chain: readonly string[], namedAt?: Location): void {
    if (files.push(file) > LIMITS.extendsFiles + 1) {
      fail(
        'limit',
        `${path} extends more files than the limit of ${LIMITS.extendsFiles}; merge some of them`,
        namedAt,
      );
    }
    // Layered again, it would undo the values of the files that extend it.
    const real = realPath(file);
    if (parts.some((part) => part.realPath === real)) return;
    if (chain.length > LIMITS.extendsDepth) {
      fail(
        'limit',
        `"extends" goes deeper than the limit of ${LIMITS.extendsDepth} files; shorten the chain`,
        namedAt,
      );
    }
    const parsed = chain.length === 0 ? own : parseFile(file, cache, namedAt);
    bytes += parsed.at.source.text.length;
    values += parsed.values;
    if (bytes > LIMITS.profileBytes || values > LIMITS.values) {
      const limit = `${mebibytes(LIMITS.profileBytes)} and ${LIMITS.values} values`;
      fail(
        'limit',
        `${path} and the files that it extends are together over the limit of ${limit}; use fewer values`,
        namedAt,
      );
    }
    diagnostics = diagnostics.concat(parsed.diagnostics);
    const lineage = [...chain, file];
    for (const { path: relative, at } of parsed.extends) {
      const next = extendedPath(file, relative);
      if (lineage.map(realPath).includes(realPath(next))) {
        fail(
          'extends',
          `"extends" forms a cycle: ${[...lineage, next].join(' -> ')}; remove one of the links`,
          at,
        );
      }
      visit(next, lineage, at);
    }
    parts.push({ ...parsed.part, realPath: real });
  }

  const own = parseFile(path, cache);
  try {
    visit(path, []);
  } catch (caught) {
    diagnostics = diagnostics.concat(diagnosticsOf(caught));
  }
  const { match, at } = own;
  return {
    profile: {
      file: at.source.file,
      named,
      match,
      at,
      parts,
      files,
      broken: hasErrors(diagnostics),
    },
    diagnostics,
  };
}

/** The profiles that the arguments name, or all on the search path. */
export function loadProfiles(args: readonly string[]): LoadedProfiles {
  const found = findProfiles(args);
  const cache: FileCache = new Map();
  const loaded = found.files.map((file) => loadProfile(file, cache));
  return {
    profiles: loaded.map(({ profile }) => profile),
    incomplete: hasErrors(found.diagnostics),
    diagnostics: distinct([
      ...found.diagnostics,
      ...loaded.flatMap(({ diagnostics }) => diagnostics),
    ]),
  };
}
