import {
  type Control,
  flagsFromBits,
  has,
  hexId,
  isMenu,
  type Limits,
  type MenuItem,
  typeName,
} from '../control/control.js';
import { slug } from '../control/spelling.js';
import { standardHeading, withAssumedMenu } from '../control/standard.js';
import { isArea } from '../control/value.js';
import { errorCode } from '../support/system-error.js';
import { CONSTANTS as C, readString, struct, STRUCTS } from './abi.js';
import { getWhich } from './control-values.js';
import { type Device, isUnreachable, succeeds } from './device.js';

/** The two generations of the query. */
export type QueryRequest = 'VIDIOC_QUERY_EXT_CTRL' | 'VIDIOC_QUERYCTRL';

/** The type of a class's entry, which is a heading and not a control. */
export const CLASS_TYPE = typeName(C.V4L2_CTRL_TYPE_CTRL_CLASS);

/** More indices than any menu has, so that a lying maximum cannot keep us asking for hours. */
const MAX_MENU_SPAN = 1024;

/** The id, type and name lie at the same offsets in both generations. */
function decodeHead(buffer: Buffer): Pick<Control, 'id' | 'name' | 'label' | 'heading' | 'type'> {
  const S = STRUCTS.v4l2_queryctrl;
  const id = buffer.readUInt32LE(S.id);
  const label = readString(buffer, S.name, 32);
  return {
    id,
    name: slug(label) || hexId(id),
    label,
    heading: standardHeading(id),
    type: typeName(buffer.readUInt32LE(S.type)),
  };
}

function decodeExtended(buffer: Buffer): Control {
  const S = STRUCTS.v4l2_query_ext_ctrl;
  const rank = Math.min(buffer.readUInt32LE(S.nr_of_dims), C.V4L2_CTRL_MAX_DIMS);
  return {
    ...decodeHead(buffer),
    flags: flagsFromBits(buffer.readUInt32LE(S.flags)),
    limits: {
      min: buffer.readBigInt64LE(S.minimum),
      max: buffer.readBigInt64LE(S.maximum),
      step: buffer.readBigUInt64LE(S.step),
    },
    default: buffer.readBigInt64LE(S.default_value),
    dims: Array.from({ length: rank }, (_, i) => buffer.readUInt32LE(S.dims + 4 * i) || 1),
    elementSize: buffer.readUInt32LE(S.elem_size),
  };
}

function decodeOriginal(buffer: Buffer): Control {
  const S = STRUCTS.v4l2_queryctrl;
  const field = (offset: number): bigint => BigInt(buffer.readInt32LE(offset));
  const control = {
    ...decodeHead(buffer),
    flags: flagsFromBits(buffer.readUInt32LE(S.flags)),
    dims: [],
  };
  // This struct has no room for a 64-bit range.
  if (control.type === 'int64') return control;
  const limits = {
    min: field(S.minimum),
    max: field(S.maximum),
    step: BigInt(buffer.readUInt32LE(S.step)),
  };
  return { ...control, limits, default: field(S.default_value) };
}

/** Drops the fields that the manual calls invalid for the type, and reads a bitmask as unsigned. */
function forType(control: Control): Control {
  const { type, limits } = control;
  if (type === 'bitmask' && limits) {
    const unsigned = (bits: bigint): bigint => BigInt.asUintN(32, bits);
    return {
      ...control,
      limits: { ...limits, max: unsigned(limits.max) },
      default: unsigned(control.default ?? 0n),
    };
  }
  if (type === 'str') return { ...control, default: undefined };
  return /^(int|int64|bool|menu|intmenu|u8|u16|u32)$/.test(type)
    ? control
    : { ...control, limits: undefined, default: undefined };
}

/** One query, without the menu. `id` may carry the NEXT flags. Undefined means EINVAL: no such control. */
export async function queryOnce(
  device: Device,
  request: QueryRequest,
  id: number,
): Promise<Control | undefined> {
  const isExtended = request === 'VIDIOC_QUERY_EXT_CTRL';
  const buffer = isExtended
    ? struct(STRUCTS.v4l2_query_ext_ctrl, { id })
    : struct(STRUCTS.v4l2_queryctrl, { id });
  if (!(await succeeds(device.ioctl(request, buffer), 'EINVAL'))) return undefined;
  return forType(isExtended ? decodeExtended(buffer) : decodeOriginal(buffer));
}

/** Adds a menu's items. EINVAL is a hole; after any other failure the list is not known to be whole. */
async function withMenu(device: Device, control: Control): Promise<Control> {
  if (!isMenu(control) || !control.limits || has(control, 'disabled')) return control;
  const S = STRUCTS.v4l2_querymenu;
  const first = Math.max(Number(control.limits.min), 0);
  const last = Math.min(Number(control.limits.max), first + MAX_MENU_SPAN - 1, 2 ** 31 - 1);
  const menu: MenuItem[] = [];
  for (let index = first; index <= last; index++) {
    const buffer = struct(S, { id: control.id, index });
    try {
      await device.ioctl('VIDIOC_QUERYMENU', buffer);
    } catch (caught) {
      if (errorCode(caught) === 'EINVAL') continue;
      if (isUnreachable(caught)) throw caught;
      return withAssumedMenu(control, menu, index);
    }
    const label =
      control.type === 'menu'
        ? readString(buffer, S.name, 32)
        : buffer.readBigInt64LE(S.value).toString();
    menu.push({ index, label });
  }
  // No menu is empty, so then either its range lies or the driver cannot list it.
  return menu.length > 0 ? { ...control, menu } : withAssumedMenu(control, []);
}

/** Adds a rectangle's limits. They are about its size alone, and without them the driver judges. */
async function withSideLimits(device: Device, control: Control): Promise<Control> {
  if (!has(control, 'has-min-max') || has(control, 'disabled')) return control;
  try {
    const least = await getWhich(device, control, 'min');
    const most = await getWhich(device, control, 'max');
    if (!isArea(least) || !isArea(most)) return control;
    const limits = (side: 'width' | 'height'): Limits => ({
      min: BigInt(least[side]),
      max: BigInt(most[side]),
      step: 1n,
    });
    return { ...control, sideLimits: { width: limits('width'), height: limits('height') } };
  } catch (caught) {
    if (isUnreachable(caught)) throw caught;
    return control;
  }
}

/** Adds what the query has no room for. */
export function withDetails(device: Device, control: Control): Promise<Control> {
  return control.type === 'rect' ? withSideLimits(device, control) : withMenu(device, control);
}

/** One control by its id, menu and all. */
export async function queryControl(device: Device, id: number): Promise<Control | undefined> {
  const extended = await queryOnce(device, 'VIDIOC_QUERY_EXT_CTRL', id).catch((caught: unknown) => {
    if (errorCode(caught) !== 'ENOTTY') throw caught;
  });
  // Drivers from before ENOTTY was the rule answer EINVAL to an ioctl that they lack.
  const control = extended ?? (await queryOnce(device, 'VIDIOC_QUERYCTRL', id));
  return control && control.type !== CLASS_TYPE ? withDetails(device, control) : undefined;
}
