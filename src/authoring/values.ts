import type { Snapshot } from '../camera/snapshot.js';
import { valueIn } from '../camera/snapshot.js';
import { capacityOf, type Control, hexId } from '../control/control.js';
import { isValid } from '../control/parse-value.js';
import { isAction, isWritable } from '../control/roles.js';
import type { Change } from '../control/value.js';
import type { Layer } from '../profile/profile.js';

/** Nobody tunes more than this in a text box, and some payloads take megabytes to read. */
const MOST_BYTES = 256;

export function isSmall(control: Control): boolean {
  const bytes = (control.elementSize ?? 4) * capacityOf(control);
  return bytes <= MOST_BYTES || (control.type === 'str' && control.dims.length === 0);
}

/** Whether a user can change it, now or once a mode lets go of it. */
export function isChangeable(control: Control): boolean {
  return isWritable(control) && isSmall(control);
}

/** A name that means this control and no other. */
export function sureName({ id, name }: Control): string {
  return id < 0 ? name : hexId(id);
}

/** The values that are state, and that the camera would take back. */
export function settingsIn(snapshot: Snapshot): Change[] {
  return [...snapshot.controls.values()].flatMap((control) => {
    const value = valueIn(snapshot, control.id);
    const isState = isChangeable(control) && !isAction(control);
    return isState && value !== undefined && isValid(control, value, value)
      ? { control, value }
      : [];
  });
}

export function layerOf(values: readonly Change[]): Layer {
  return values.map(({ control, value }) => ({ name: sureName(control), value }));
}
