import { assign, type Assignment } from './assign.js';
import type { Camera } from '../camera/camera.js';
import { principal } from '../camera/discover.js';
import { matchRuleFor } from '../camera/match.js';
import type { MatchRule, Profile } from '../profile/profile.js';

/** What a camera keeps in any port. All is from sysfs, and so is known before the node may be opened. */
function deviceKey({ identity }: Camera): string {
  const { usb, serial, index, kind, nodeName } = identity;
  return JSON.stringify([usb, serial, identity.interface, index, kind, usb ? '' : nodeName]);
}

/** The same for one camera in one port, whichever node it gets. */
export function cameraKey(camera: Camera): string {
  const { usb, port, name, bus } = camera.identity;
  return camera.described
    ? camera.path
    : JSON.stringify([deviceKey(camera), port, usb ? '' : [name, bus]]);
}

/** Which of the cameras that went away this one is: the one from its port, or else one like it from another. */
export function sameCameraIn(absent: readonly Camera[], camera: Camera): Camera | undefined {
  return (
    absent.find((each) => cameraKey(each) === cameraKey(camera)) ??
    absent.find((each) => !each.described && deviceKey(each) === deviceKey(camera))
  );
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
