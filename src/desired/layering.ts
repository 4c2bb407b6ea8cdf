import type { Desired, FormatSetting, Policies, Profile } from '../profile/profile.js';
import { sceneLayer } from './scenes.js';

/** Layers the profiles that match a camera. A scene goes on top of every profile's base. */
export function desiredOf(profiles: readonly Profile[], scene?: string): Desired {
  const parts = profiles.flatMap((profile) => profile.parts);
  const sceneLayers = parts.map((part) => (scene === undefined ? [] : sceneLayer(part, scene)));
  let format: FormatSetting | undefined;
  for (const { format: next } of parts) {
    if (next)
      format = { value: { ...format?.value, ...next.value }, at: { ...format?.at, ...next.at } };
  }
  return { layers: [...parts.map(({ controls }) => controls), ...sceneLayers], format };
}

export function policiesOf(profiles: readonly Profile[]): Policies {
  const defaults: Policies = { onDrift: 'report', onStreamStart: 'reapply' };
  return profiles
    .flatMap(({ parts }) => parts)
    .reduce((all, { policies }) => ({ ...all, ...policies }), defaults);
}
