import { type Snapshot, valueIn } from '../../camera/snapshot.js';
import { has } from '../../control/control.js';
import { holdersOf, switchesOver } from '../../control/roles.js';
import { sameValue } from '../../control/value.js';
import { type Held, settingsIn } from './values.js';
import { isMet, type Wishes } from './wishes.js';

/**
 * The work since the last Save, Revert or change of scene. Only that is saved: a camera that was
 * simply not as its profile says must not overwrite the profile.
 */
export class Take {
  /** Controls that the user has vouched for, even where they have not moved. */
  readonly adopted = new Set<number>();

  constructor(
    /** Undefined for the base. */
    public scene: string | undefined,
    readonly baseline: Snapshot,
  ) {}

  hasMoved({ control: { id }, value }: Held): boolean {
    return !sameValue(value, valueIn(this.baseline, id));
  }

  /** What Save must write for the profile to give the picture that the user sees. */
  changes(now: Snapshot, { byId }: Wishes): Held[] {
    const active = activeIn(now);
    const changed = active.filter((held) => {
      const { id } = held.control;
      const old = this.baseline.controls.get(id);
      if (this.adopted.has(id)) return true;
      // Older kernels flag nothing as inactive, and an automatic mode moves such a value by itself.
      if (holdersOf(id, (each) => valueIn(now, each)).length > 0 && !byId.has(id)) return false;
      const isWokenByProfile = switchesOver(id).some((mode) =>
        isMet(byId.get(mode.id), valueIn(now, mode.id)),
      );
      const hasWoken = old !== undefined && has(old, 'inactive') && !isWokenByProfile;
      return hasWoken || this.hasMoved(held);
    });
    // A manual value is nothing without its mode.
    const modes = changed.flatMap(({ control }) => switchesOver(control.id).map(({ id }) => id));
    return active
      .filter((held) => changed.includes(held) || modes.includes(held.control.id))
      .filter(({ control, value }) => !isMet(byId.get(control.id), value));
  }
}

function activeIn(now: Snapshot): Held[] {
  return settingsIn(now).filter(({ control }) => !has(control, 'inactive'));
}

/** The controls that the profile names, and that are not as it says. */
export function differences(now: Snapshot, { byId }: Wishes): Held[] {
  return activeIn(now).filter(({ control: { id }, value }) => {
    const wish = byId.get(id);
    return wish?.desired !== undefined && !isMet(wish, value);
  });
}
