import { assign, type Assignment } from './assign.js';
import type { Camera } from '../camera/camera.js';
import { principal } from '../camera/discover.js';
import { matchRuleFor } from '../camera/match.js';
import type { MatchRule, Profile } from '../profile/profile.js';

/** The same for one camera in one port, whichever node it gets. */
export function cameraKey({ identity, path, described }: Camera): string {
  const { usb, serial, port, index, name, bus } = identity;
  return described
    ? path
    : JSON.stringify([usb, serial, port, identity.interface, index, usb ? '' : [name, bus]]);
}

/** It is for the one camera there is. */
export function isLoose({ match, named }: Profile): boolean {
  return match === 'absent' && named;
}

/** Assigns profiles over time: one without `match` keeps to the camera that it first met alone. */
export class Placement {
  #pin: { readonly key: string; readonly rule: MatchRule } | undefined;

  assign(profiles: readonly Profile[], cameras: readonly Camera[]): Assignment {
    if (!profiles.some(isLoose)) return assign(profiles, cameras);
    const [only, another] = principal(cameras);
    const camera = this.#pin
      ? cameras.find((each) => cameraKey(each) === this.#pin?.key)
      : another
        ? undefined
        : only;
    // The rule only ever narrows, as twins turn up.
    if (camera)
      this.#pin = {
        key: cameraKey(camera),
        rule: { ...this.#pin?.rule, ...matchRuleFor(camera, cameras) },
      };
    const rule = this.#pin?.rule;
    return assign(
      rule
        ? profiles.map((profile) => (isLoose(profile) ? { ...profile, match: [rule] } : profile))
        : profiles,
      cameras,
    );
  }
}
