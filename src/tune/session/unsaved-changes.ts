import { type Snapshot, valueIn } from '../../camera/snapshot.js';
import { has } from '../../control/control.js';
import { switchesOver } from '../../control/roles.js';
import { type Change, sameValue } from '../../control/value.js';
import { settingsIn } from '../../authoring/values.js';
import { holdersIn, isMet, type ResolvedSettings } from '../../authoring/resolved-settings.js';

/**
 * The work since the last Save, Revert or change of scene. Only that is saved: a camera that was
 * simply not as its profile says must not overwrite the profile.
 */
export class UnsavedChanges {
  /** Controls that the user has vouched for, even where they have not moved. */
  readonly adopted = new Set<number>();

  constructor(
    /** Undefined for the base. */
    public scene: string | undefined,
    readonly baseline: Snapshot,
  ) {}

  hasMoved({ control: { id }, value }: Change): boolean {
    return !sameValue(value, valueIn(this.baseline, id));
  }

  /** What Save must write for the profile to give the picture that the user sees. */
  changes(now: Snapshot, { byId }: ResolvedSettings): Change[] {
    const active = activeIn(now);
    const changed = active.filter((change) => {
      const { id } = change.control;
      const old = this.baseline.controls.get(id);
      if (this.adopted.has(id)) return true;
      // Older kernels flag nothing as inactive, and an automatic mode moves such a value by itself.
      if (holdersIn(now, id).length > 0 && !byId.has(id)) return false;
      const isWokenByProfile = switchesOver(id).some((mode) =>
        isMet(byId.get(mode.id), valueIn(now, mode.id)),
      );
      const hasWoken = old !== undefined && has(old, 'inactive') && !isWokenByProfile;
      return hasWoken || this.hasMoved(change);
    });
    // A manual value is nothing without its mode.
    const modes = changed.flatMap(({ control }) => switchesOver(control.id).map(({ id }) => id));
    return active
      .filter((change) => changed.includes(change) || modes.includes(change.control.id))
      .filter(({ control, value }) => !isMet(byId.get(control.id), value));
  }
}

function activeIn(now: Snapshot): Change[] {
  return settingsIn(now).filter(({ control }) => !has(control, 'inactive'));
}

/** The controls that the profile names, and that are not as it says. */
export function differences(now: Snapshot, { byId }: ResolvedSettings): Change[] {
  return activeIn(now).filter(({ control: { id }, value }) => {
    const setting = byId.get(id);
    return setting?.desired !== undefined && !isMet(setting, value);
  });
}
