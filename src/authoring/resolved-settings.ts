import { type Snapshot, valueIn } from '../camera/snapshot.js';
import type { ControlIndex } from '../control/names.js';
import { type AutoSwitch, holdersOf } from '../control/roles.js';
import { sameValue, type Value } from '../control/value.js';
import type { Desired, Setting } from '../profile/profile.js';
import { plan } from '../reconcile/plan.js';
import { resolve } from '../reconcile/resolve.js';
import type { Diagnostic } from '../support/diagnostic.js';

/** A camera's controls as they stand, and their names. */
export interface CameraState {
  readonly now: Snapshot;
  readonly index: ControlIndex;
}

export interface ResolvedSetting {
  readonly setting: Setting;
  /** Absent if the control cannot take it. */
  readonly desired: Value | undefined;
}

/** The setting that wins for each control of one camera. */
export interface ResolvedSettings {
  readonly byId: ReadonlyMap<number, ResolvedSetting>;
  readonly diagnostics: readonly Diagnostic[];
}

export function resolveSettings(
  { layers }: Desired,
  { now, index }: CameraState,
): ResolvedSettings {
  const { targets, diagnostics } = resolve(now.controls.size > 0 ? layers : [], index);
  const steps = plan(targets, now, {});
  return {
    byId: new Map(steps.map(({ control, setting, desired }) => [control.id, { setting, desired }])),
    diagnostics: [
      ...diagnostics,
      ...steps.flatMap((step) => (step.verdict === 'invalid' ? step.diagnostic : [])),
    ],
  };
}

export function isMet(resolved: ResolvedSetting | undefined, value: Value | undefined): boolean {
  return resolved !== undefined && sameValue(resolved.desired, value, resolved.setting.tolerance);
}

/** The switches that are on automatic over a control. */
export function holdersIn(now: Snapshot, id: number): AutoSwitch[] {
  return holdersOf(
    id,
    (each) => valueIn(now, each),
    (each) => now.controls.get(each),
  );
}
