import { capacityOf, type Control, has, isPayload, MAX_ELEMENTS } from '../control/control.js';
import { classOf } from '../control/standard.js';
import type { Change, Value } from '../control/value.js';
import { errorCode } from '../support/system-error.js';
import { CONSTANTS as C, NEWER_CONSTANTS, struct, STRUCTS } from './abi.js';
import { type Device, type Pointer, succeeds } from './device.js';
import { SystemCallError } from './libc.js';
import {
  decodePayload,
  encodePayload,
  payloadCapacity,
  readNumber,
  writeNumber,
} from './payload.js';

const ENTRY = STRUCTS.v4l2_ext_control;

/** One struct v4l2_ext_control, and the memory that it points to. */
interface Slot {
  readonly control: Control;
  readonly entry: Buffer;
  readonly payload: Buffer | undefined;
}

/** Without a pointer, a number travels in the 32-bit or the 64-bit member of the union. */
const inline = (control: Control): Control =>
  /^u(8|16)$/.test(control.type) ? { ...control, type: 'u32' } : control;

function slotFor(control: Control, payload?: Buffer): Slot {
  return { control, payload, entry: struct(ENTRY, { id: control.id, size: payload?.length ?? 0 }) };
}

function slotToRead(control: Control): Slot {
  if (!isPayload(control)) return slotFor(control);
  const size = payloadCapacity(control);
  if (size < 1 || size > 8 * MAX_ELEMENTS || capacityOf(control) > MAX_ELEMENTS)
    throw new SystemCallError('ENOSPC', 'VIDIOC_G_EXT_CTRLS');
  return slotFor(control, Buffer.alloc(size));
}

function slotToWrite({ control, value }: Change): Slot {
  if (isPayload(control) || typeof value !== 'bigint')
    return slotFor(control, encodePayload(control, value));
  const slot = slotFor(control);
  writeNumber(inline(control), slot.entry, ENTRY.value, value);
  return slot;
}

function valueIn({ control, entry, payload }: Slot): Value {
  if (!payload) return readNumber(inline(control), entry, ENTRY.value);
  // The kernel writes back the size of a dynamic array.
  const size = has(control, 'dynamic-array') ? entry.readUInt32LE(ENTRY.size) : payload.length;
  return decodePayload(control, payload.subarray(0, size));
}

async function transferExtended(
  device: Device,
  direction: 'G' | 'S',
  slots: readonly Slot[],
  which: number,
): Promise<void> {
  const S = STRUCTS.v4l2_ext_controls;
  const header = struct(S, { which, count: slots.length });
  const array = Buffer.concat(slots.map(({ entry }) => entry));
  const pointers: Pointer[] = [{ in: header, offset: S.controls, to: array }];
  slots.forEach(({ payload }, i) => {
    if (payload) pointers.push({ in: array, offset: i * ENTRY.sizeof + ENTRY.ptr, to: payload });
  });
  await device.ioctl(`VIDIOC_${direction}_EXT_CTRLS`, header, pointers);
  slots.forEach(({ entry }, i) => array.copy(entry, 0, i * ENTRY.sizeof));
}

const fitsOriginal = ({ control, payload }: Slot): boolean => !payload && control.type !== 'int64';

async function transferOriginal(
  device: Device,
  direction: 'G' | 'S',
  { control, entry }: Slot,
): Promise<void> {
  const S = STRUCTS.v4l2_control;
  const buffer = struct(S, { id: control.id, value: entry.readUInt32LE(ENTRY.value) });
  await device.ioctl(`VIDIOC_${direction}_CTRL`, buffer);
  entry.writeUInt32LE(buffer.readUInt32LE(S.value), ENTRY.value);
}

/** One extended ioctl where the driver has it, else one original ioctl for each control. */
async function transfer(
  device: Device,
  direction: 'G' | 'S',
  slots: readonly Slot[],
): Promise<void> {
  // The kernel refuses V4L2_CID_PRIVATE_BASE ids in the extended ioctls.
  const hasPrivate = slots.some(
    ({ control }) => classOf(control.id) === classOf(C.V4L2_CID_PRIVATE_BASE),
  );
  if (!hasPrivate || !slots.every(fitsOriginal)) {
    try {
      await transferExtended(device, direction, slots, C.V4L2_CTRL_WHICH_CUR_VAL);
      return;
    } catch (caught) {
      // Drivers from before ENOTTY was the rule answer EINVAL, as all do for a bad id or value. Only
      // they also refuse a call with no controls, which the manual offers as the test.
      const code = errorCode(caught);
      const isSupported = (): Promise<boolean> =>
        succeeds(
          device.ioctl('VIDIOC_G_EXT_CTRLS', struct(STRUCTS.v4l2_ext_controls)),
          'EINVAL',
          'ENOTTY',
        );
      const isMissing = code === 'ENOTTY' || (code === 'EINVAL' && !(await isSupported()));
      if (!isMissing || !slots.every(fitsOriginal)) throw caught;
    }
  }
  for (const slot of slots) await transferOriginal(device, direction, slot);
}

/** One unreadable control fails the whole call. */
export async function getValues(device: Device, controls: readonly Control[]): Promise<Value[]> {
  const slots = controls.map(slotToRead);
  await transfer(device, 'G', slots);
  return slots.map(valueIn);
}

const WHICH = {
  default: C.V4L2_CTRL_WHICH_DEF_VAL,
  min: NEWER_CONSTANTS.V4L2_CTRL_WHICH_MIN_VAL,
  max: NEWER_CONSTANTS.V4L2_CTRL_WHICH_MAX_VAL,
};

/** The only way to the default or a limit of a string, an area or another compound control. */
export async function getWhich(
  device: Device,
  control: Control,
  which: keyof typeof WHICH,
): Promise<Value> {
  const slot = slotToRead(control);
  await transferExtended(device, 'G', [slot], WHICH[which]);
  return valueIn(slot);
}

/** A failure may leave any part of the changes applied: the kernel does not roll back. */
export function setValues(device: Device, changes: readonly Change[]): Promise<void> {
  return transfer(device, 'S', changes.map(slotToWrite));
}
