import { lstatSync, readdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Camera } from '../../camera/camera.js';
import { needsMatch } from '../../desired/assign.js';
import { cameraKey } from '../../desired/placement.js';
import { findProfiles, type ProfileFile, searchPath } from '../../profile/find-profiles.js';
import { type FileCache, loadProfile } from '../../profile/load-profiles.js';
import type { Profile } from '../../profile/profile.js';
import { type Diagnostic, distinct, note, warning } from '../../support/diagnostic.js';
import { STANDARD_INPUT } from '../../support/read-source.js';
import { attempt, errorCode } from '../../support/system-error.js';
import type { LastGood } from '../policy/state.js';

/** Whether the call fails for another reason than that there is no such file. */
function isRefused(call: () => unknown): boolean {
  try {
    call();
    return false;
  } catch (caught) {
    return !['ENOENT', 'ENOTDIR'].includes(errorCode(caught) ?? '');
  }
}

const exists = (path: string): boolean =>
  attempt(() => lstatSync(path)) !== undefined || isRefused(() => lstatSync(path));

/**
 * The profiles in force, and all that stands in for a bad edit: the last good version of each file, and
 * the last that each camera took, which outlives a replug.
 */
export class ProfileStore {
  profiles: readonly Profile[] = [];
  /** The files and folders whose change calls for a reload, whether they exist or not. */
  paths: readonly string[] = [];
  /** What was wrong at the last reload. */
  diagnostics: readonly Diagnostic[] = [];
  #good = new Map<string, Profile>();
  readonly #taken = new Map<string, { lastGood: LastGood; firmware: string | undefined }>();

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

  lastGoodFor(camera: Camera): LastGood | undefined {
    const taken = this.#taken.get(cameraKey(camera));
    // Another firmware may have other ranges.
    return (
      taken &&
      (taken.firmware === camera.firmware ? taken.lastGood : { ...taken.lastGood, plan: [] })
    );
  }

  remember(camera: Camera, lastGood: LastGood | undefined): void {
    if (lastGood) this.#taken.set(cameraKey(camera), { lastGood, firmware: camera.firmware });
    else this.#taken.delete(cameraKey(camera));
  }

  /** A folder that cannot be read has not lost its files. Each keeps its place among the layers. */
  #withHidden(found: readonly ProfileFile[]): ProfileFile[] {
    const files = [...found];
    const places = new Set(found.map(({ path }) => path));
    let before: string | undefined;
    for (const [path, { named }] of this.#good) {
      if (!places.has(path) && !isRefused(() => readdirSync(dirname(path)))) continue;
      if (!places.has(path))
        files.splice(files.findIndex((each) => each.path === before) + 1, 0, { path, named });
      before = path;
    }
    return files;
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
    const files = this.#withHidden(found.files);
    for (const file of files) {
      const last = this.#good.get(file.path);
      // Standard input can be read only once.
      const loaded =
        last && file.path === STANDARD_INPUT
          ? { profile: last, diagnostics: [] }
          : loadProfile(file, cache);
      const hasLostMatch =
        last !== undefined &&
        last.match !== 'absent' &&
        loaded.profile.match === 'absent' &&
        !file.named;
      const isBroken = loaded.profile.broken || hasLostMatch;
      const inForce = isBroken ? last : loaded.profile;
      if (inForce) good.set(file.path, inForce);
      paths.push(...loaded.profile.files);
      diagnostics.push(loaded.diagnostics);
      if (hasLostMatch) diagnostics.push([needsMatch(loaded.profile, [])]);
      if (isBroken)
        diagnostics.push([
          note(
            'skipped',
            last
              ? `the last good ${file.path} stays in force`
              : `${file.path} is left out until it is fixed`,
          ),
        ]);
    }
    if (files.length === 0 && absent.length === 0) {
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
