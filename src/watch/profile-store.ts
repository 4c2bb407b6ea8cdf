import { lstatSync } from 'node:fs';
import { resolve } from 'node:path';
import { findProfiles, searchPath } from '../profile/find-profiles.js';
import { type FileCache, loadProfile } from '../profile/load-profiles.js';
import type { Profile } from '../profile/profile.js';
import { type Diagnostic, distinct, note, warning } from '../support/diagnostic.js';
import { STANDARD_INPUT } from '../support/read-source.js';
import { attempt } from '../support/system-error.js';

const exists = (path: string): boolean => attempt(() => lstatSync(path)) !== undefined;

/** The profiles in force. A file that is broken is stood in for by its last good version. */
export class ProfileStore {
  profiles: readonly Profile[] = [];
  /** The files and folders whose change calls for a reload, whether they exist or not. */
  paths: readonly string[] = [];
  /** What was wrong at the last reload. */
  diagnostics: readonly Diagnostic[] = [];
  #good = new Map<string, Profile>();

  constructor(private readonly args: readonly string[]) {}

  /** Where another process can find the same profiles. */
  get places(): string[] {
    const places = this.args.length > 0 ? this.args : searchPath();
    const found = places.flatMap((place) =>
      this.args.length > 0 && !exists(place)
        ? findProfiles([place]).files.map(({ path }) => path)
        : [place],
    );
    return found.filter((place) => place !== STANDARD_INPUT).map((place) => resolve(place));
  }

  /** Reads everything again. */
  reload(): void {
    const isAbsent = (arg: string): boolean =>
      arg !== STANDARD_INPUT &&
      !exists(arg) &&
      (arg.includes('/') || findProfiles([arg]).files.length === 0);
    const absent = this.args.filter(isAbsent);
    const present = this.args.filter((arg) => !absent.includes(arg));
    const found =
      this.args.length > 0 && present.length === 0
        ? { files: [], diagnostics: [] }
        : findProfiles(present);
    const diagnostics = [
      found.diagnostics,
      absent.map((arg) => warning('no-profile', `${arg} does not exist; waiting for it`)),
    ];

    const cache: FileCache = new Map();
    const good = new Map<string, Profile>();
    const paths = [
      ...(this.args.some((arg) => !arg.includes('/')) || this.args.length === 0
        ? searchPath()
        : []),
      ...this.args,
    ];
    for (const file of found.files) {
      const last = this.#good.get(file.path);
      // Standard input can be read only once.
      const loaded =
        last && file.path === STANDARD_INPUT
          ? { profile: last, diagnostics: [] }
          : loadProfile(file, cache);
      const inForce = loaded.profile.broken ? last : loaded.profile;
      if (inForce) good.set(file.path, inForce);
      paths.push(...loaded.profile.files);
      diagnostics.push(loaded.diagnostics);
      if (loaded.profile.broken)
        diagnostics.push([
          note(
            'skipped',
            last
              ? `the last good ${file.path} stays in force`
              : `${file.path} is left out until it is mended`,
          ),
        ]);
    }
    if (found.files.length === 0 && absent.length === 0) {
      diagnostics.push([
        warning(
          'no-profile',
          `there is no profile in ${this.places.join(' or ')}; waiting for one`,
        ),
      ]);
    }
    [this.#good, this.profiles, this.paths] = [
      good,
      [...good.values()],
      [...new Set(paths)].filter((path) => path !== STANDARD_INPUT),
    ];
    this.diagnostics = distinct(diagnostics.flat());
  }
}
