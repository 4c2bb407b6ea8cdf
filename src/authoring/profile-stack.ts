import { realpathSync } from 'node:fs';
import type { Camera } from '../camera/camera.js';
import { matches } from '../camera/match.js';
import { assign } from '../desired/assign.js';
import { loadProfiles } from '../profile/load-profiles.js';
import type { Profile } from '../profile/profile.js';
import { attempt } from '../support/system-error.js';

/** Whether a profile that the user has named, if there is one yet, can be for this camera. */
export function isFor(profile: Profile | undefined, camera: Camera): boolean {
  return !profile || typeof profile.match === 'string' || matches(profile.match, camera);
}

/** The profiles that a command reads together, seen from one file that is being edited. */
export class ProfileStack {
  readonly #profiles: readonly Profile[];
  readonly #realPath: string;

  /** `places` are as `apply` takes them: none means the search path. */
  constructor(path: string, places: readonly string[]) {
    this.#profiles = loadProfiles(places).profiles;
    this.#realPath = attempt(() => realpathSync.native(path)) ?? path;
  }

  readsFile(profiles = this.#profiles): boolean {
    return profiles.some(({ parts }) => parts.some(({ realPath }) => realPath === this.#realPath));
  }

  /** A camera's profiles, with `own` in the file's place. Where none of them reads it, `own` is alone. */
  around(own: Profile, camera: Camera): readonly Profile[] {
    const profiles = assign(this.#profiles, [camera]).byCamera.get(camera) ?? [];
    if (!this.readsFile(profiles)) return [own];
    return profiles.map((profile) => ({
      ...profile,
      parts: profile.parts.map((part) =>
        part.realPath === this.#realPath ? { ...part, ...own.parts.at(-1) } : part,
      ),
    }));
  }
}
