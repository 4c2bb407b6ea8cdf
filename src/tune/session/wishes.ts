import type { Snapshot } from '../../camera/snapshot.js';
import type { ControlIndex } from '../../control/names.js';
import { sameValue, type Value } from '../../control/value.js';
import { desiredOf } from '../../profile/layering.js';
import type { Profile, Setting } from '../../profile/profile.js';
import { plan } from '../../reconcile/plan.js';
import { resolve } from '../../reconcile/resolve.js';
import type { Diagnostic } from '../../support/diagnostic.js';

export interface Wish {
  readonly setting: Setting;
  /** Absent if the control cannot take it. */
  readonly desired: Value | undefined;
}

/** What a profile asks of one camera in one scene. */
export interface Wishes {
  readonly byId: ReadonlyMap<number, Wish>;
  readonly diagnostics: readonly Diagnostic[];
}

export function wishesOf(
  profile: Profile | undefined,
  scene: string | undefined,
  { now, index }: { now: Snapshot; index: ControlIndex },
): Wishes {
  const { layers } = desiredOf(profile && now.controls.size > 0 ? [profile] : [], scene);
  const { targets, diagnostics } = resolve(layers, index);
  const steps = plan(targets, now, {});
  return {
    byId: new Map(steps.map(({ control, setting, desired }) => [control.id, { setting, desired }])),
    diagnostics: [
      ...diagnostics,
      ...steps.flatMap((step) => (step.verdict === 'invalid' ? step.diagnostic : [])),
    ],
  };
}

export function isMet(wish: Wish | undefined, value: Value | undefined): boolean {
  return wish !== undefined && sameValue(wish.desired, value, wish.setting.tolerance);
}
