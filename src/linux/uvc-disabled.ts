import type { Control } from '../control/control.js';
import { errorCode } from '../support/system-error.js';
import { getValues } from './control-values.js';
import { type Device, isUnreachable } from './device.js';
import { queryOnce, withDetails } from './query-control.js';

/** uvcvideo asks for the default, minimum, maximum and step in turn, and what it did not get is 0. */
function hasRange({ type, limits, sideLimits }: Control): boolean {
  if (type === 'int') return limits !== undefined && limits.step > 0n && limits.min <= limits.max;
  if (type === 'bitmask') return limits !== undefined && limits.max !== 0n;
  // The limits of a switch or a menu come from the driver.
  return type !== 'rect' || sideLimits !== undefined;
}

/** The manual has EINVAL for any use of a DISABLED control. */
function isRefused(device: Device, control: Control): Promise<boolean> {
  return getValues(device, [control]).then(
    () => false,
    (caught: unknown) => {
      if (isUnreachable(caught)) throw caught;
      return errorCode(caught) === 'EINVAL';
    },
  );
}

/**
 * uvcvideo flags a control DISABLED when the camera has once failed to give its range. The flag stays
 * until the camera is unplugged, but each query asks the camera again, and reads and writes still work.
 * This is the control without the flag; or with it, if the driver does refuse it;
 * or undefined if the camera still fails.
 */
export async function recoverDisabled(
  device: Device,
  flagged: Control,
): Promise<Control | undefined> {
  if (await isRefused(device, flagged)) return flagged;
  const again = await queryOnce(device, 'VIDIOC_QUERY_EXT_CTRL', flagged.id);
  if (!again) return undefined;
  const flags = again.flags.filter((flag) => flag !== 'disabled');
  const control = await withDetails(device, { ...again, heading: flagged.heading, flags });
  if (!hasRange(control)) return undefined;
  // Only a range proves that a default of 0 is the camera's own.
  const isUnproven = control.default === 0n && ['bool', 'menu'].includes(control.type);
  return isUnproven ? { ...control, default: undefined } : control;
}
