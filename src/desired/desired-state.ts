import { quote } from '../control/spelling.js';
import type { Desired, Policies, Profile } from '../profile/profile.js';
import { type Diagnostic, warning } from '../support/diagnostic.js';
import { desiredOf, policiesOf } from './layering.js';
import { overrides } from './overrides.js';
import { sameStructure } from './same-structure.js';
import { sceneIn } from './scenes.js';

/** What one camera should have, and where that comes from. */
export interface DesiredState extends Desired {
  readonly profiles: readonly Profile[];
  /** As the profiles spell it. Undefined for the base, also if none of them has the chosen scene. */
  readonly scene: string | undefined;
  readonly policies: Policies;
  /** Where one profile overrides another, and whether the chosen scene is missing. */
  readonly diagnostics: readonly Diagnostic[];
}

function missingScene(chosen: string): Diagnostic {
  return warning(
    'unknown-scene',
    `the scene ${quote(chosen)} is chosen, but no profile has it, so the base is used; choose another, or run "camprofile scene --clear"`,
  );
}

/**
 * What a camera's profiles add up to in a scene. A scene is often chosen for all cameras at once, so
 * it is missing only if `everyProfile`, which includes the other cameras', lacks it too.
 */
export function desiredState(
  profiles: readonly Profile[],
  chosen: string | undefined,
  everyProfile: readonly Profile[] = profiles,
): DesiredState {
  const scene = chosen === undefined ? undefined : sceneIn(profiles, chosen);
  const isMissing = chosen !== undefined && (scene ?? sceneIn(everyProfile, chosen)) === undefined;
  return {
    ...desiredOf(profiles, scene),
    profiles,
    scene,
    policies: policiesOf(profiles),
    diagnostics: [...overrides(profiles, scene), ...(isMissing ? [missingScene(chosen)] : [])],
  };
}

/** Whether both ask the same of a camera, wherever in their files, and whatever their other scenes hold. */
export function isSameDesired(a: DesiredState, b: DesiredState): boolean {
  const asked = (state: DesiredState): DesiredState => ({
    ...state,
    profiles: [],
    diagnostics: [],
  });
  return a === b || sameStructure(asked(a), asked(b));
}
