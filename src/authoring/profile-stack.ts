import { realpathSync } from 'node:fs';
import type { Camera } from '../camera/camera.js';
import { matches } from '../camera/match.js';
import { assign } from '../desired/assign.js';
import { findProfiles } from '../profile/find-profiles.js';
import { type FileCache, loadProfile } from '../profile/load-profiles.js';
import type { Part, Profile } from '../profile/profile.js';
import { attempt } from '../support/system-error.js';

const realPath = (path: string): string => attempt(() => realpathSync(path)) ?? path;

/** Whether a profile that the user has named, if there is one yet, can be for this camera. */
export function isFor(profile: Profile | undefined, camera: Camera): boolean {
  return !profile || typeof profile.match === 'string' || matches(profile.match, camera);
}

/** The profiles that a command reads together, seen from one file that is being edited. */
export class ProfileStack {
  readonly #profiles: readonly Profile[];
  /** The file's own, once for each path by which it is reached. */
  readonly #ownParts: readonly Part[];

  /** `places` are as `apply` takes them: none means the search path. */
  constructor(path: string, places: readonly string[]) {
    const cache: FileCache = new Map();
    this.#profiles = findProfiles(places).files.map((file) => loadProfile(file, cache).profile);
    this.#ownParts = [...cache].flatMap(([file, { part }]) =>
      realPath(file) === realPath(path) ? part : [],
    );
  }

  get readsFile(): boolean {
    return this.#ownParts.length > 0;
  }

  /** A camera's profiles, with `own` in the file's place. Where none of them reads it, `own` is alone. */
  around(own: Profile, camera: Camera): readonly Profile[] {
    const isOwn = (part: Part): boolean => this.#ownParts.includes(part);
    const profiles = assign(this.#profiles, [camera]).byCamera.get(camera) ?? [];
    if (!profiles.some(({ parts }) => parts.some(isOwn))) return [own];
    return profiles.map((profile) => ({
      ...profile,
      parts: profile.parts.flatMap((part) => (isOwn(part) ? own.parts.slice(-1) : part)),
    }));
  }
}
