import type { Desired, FormatSetting, Part, Policies, Profile } from '../profile/profile.js';
import { sceneLayer } from './scenes.js';

/** Each profile's files. One that several extend counts only the first time, so that it wins over none of them. */
export function partsOf(profiles: readonly Profile[]): Part[][] {
  const extended = new Set<string | undefined>();
  return profiles.map(({ parts }) => {
    const bases = parts.slice(0, -1).filter(({ realPath }) => !realPath || !extended.has(realPath));
    for (const { realPath } of bases) extended.add(realPath);
    return [...bases, ...parts.slice(-1)];
  });
}

export function formatOf(parts: readonly Part[]): FormatSetting | undefined {
  let format: FormatSetting | undefined;
  for (const { format: next } of parts) {
    if (next)
      format = { value: { ...format?.value, ...next.value }, at: { ...format?.at, ...next.at } };
  }
  return format;
}

/** Layers the profiles that match a camera. A scene goes on top of every profile's base. */
export function desiredOf(profiles: readonly Profile[], scene?: string): Desired {
  const parts = partsOf(profiles).flat();
  const sceneLayers = parts.map((part) => (scene === undefined ? [] : sceneLayer(part, scene)));
  return {
    layers: [...parts.map(({ controls }) => controls), ...sceneLayers],
    format: formatOf(parts),
  };
}

export function policiesOf(profiles: readonly Profile[]): Policies {
  const defaults: Policies = { onDrift: 'report', onStreamStart: 'reapply' };
  return partsOf(profiles)
    .flat()
    .reduce((all, { policies }) => ({ ...all, ...policies }), defaults);
}
