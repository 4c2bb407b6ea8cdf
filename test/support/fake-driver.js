// A V4L2 driver in memory, behind the one ioctl call. It is for what the kernel rig cannot do: old,
// broken and exotic drivers. It follows the kernel's manual, and shares only the struct offsets with
// the code under test, which a C compiler checks.
import { STRUCTS } from '../../src/linux/abi.js';
import { SystemCallError } from '../../src/linux/libc.js';

// prettier-ignore
const TYPES = { int: 1, bool: 2, menu: 3, button: 4, int64: 5, class: 6, str: 7, bitmask: 8, intmenu: 9, u8: 0x100, u16: 0x101, u32: 0x102, area: 0x106, rect: 0x107 };
// prettier-ignore
const FLAGS = ['disabled', 'grabbed', 'read-only', 'update', 'inactive', 'slider', 'write-only', 'volatile', 'has-payload', 'execute-on-write', 'modify-layout', 'dynamic-array', 'has-min-max'];
const SIZES = { int64: 8, u8: 1, u16: 2, area: 8, rect: 16 };
const [NEXT_CTRL, NEXT_COMPOUND, ID_MASK] = [0x80000000, 0x40000000, 0x0fffffff];
const PRIVATE_BASE = 0x08000000;
/** The field of a control that each `which` asks for, other than the present value. */
const WHICH = { 0x0f000000: 'defaultBytes', 0x0f020000: 'minBytes', 0x0f030000: 'maxBytes' };

export function refuse(errno) {
  throw new SystemCallError(errno, 'ioctl');
}

/** Fills in a control's description. A payload's `value` is its bytes; any other is an integer. */
function complete({ type = 'int', dims = [], flags = [], menu, ...given }) {
  const indices = Object.keys(menu ?? {}).map(Number);
  const min = given.min ?? (indices.length > 0 ? Math.min(...indices) : 0);
  const max = given.max ?? (menu ? Math.max(...indices) : type === 'bool' ? 1 : 255);
  const code = TYPES[type] ?? type;
  const isPointer = code >= 0x100 || type === 'str' || dims.length > 0;
  const size = given.size ?? (type === 'str' ? max + 1 : (SIZES[type] ?? 4));
  const capacity = dims.reduce((product, each) => product * each, size);
  const initial = given.default ?? (isPointer ? 0 : min);
  const value = isPointer
    ? (given.value ?? Buffer.alloc(capacity))
    : BigInt(given.value ?? initial);
  // prettier-ignore
  return { step: 1, ...given, type, code, dims, flags, menu, min, max, size, capacity, isPointer, default: initial, value };
}

/**
 * Controls are `{ id, label, type, min, max, step, default, value, flags, dims, size, menu }`, and may
 * have `heldBy: [switch id, manual value]`, `settle(value)` and `onWrite(driver)`. One that is
 * `usable` can be read and written though it is flagged as disabled, as on uvcvideo.
 *
 * Options: `lacks` maps a request to the errno of a driver without it; `knowsNext: false` is a driver
 * from before NEXT_CTRL; `refusal` is its errno for a read-only write; `fault(call)` may return an
 * errno for any call; `more` holds further requests.
 */
export class FakeDriver {
  /** Every call, as `{ request, ids }`. */
  calls = [];
  /** Every value that arrived, as `{ id, label, value, call }`. */
  writes = [];
  openHandles = 0;

  constructor(controls, options = {}) {
    this.controls = controls.map(complete).sort((a, b) => a.id - b.id);
    this.options = { driver: 'fake', card: 'Fake Camera', caps: 0x1, knowsNext: true, ...options };
  }

  control(key) {
    return this.controls.find(({ id, label }) => id === key || label === key);
  }

  /** Every value, by the driver's own name. */
  state() {
    return Object.fromEntries(this.controls.map(({ label, value }) => [label, value]));
  }

  written() {
    return this.writes.map(({ label }) => label);
  }

  flagsOf({ flags, heldBy, isPointer }) {
    const isHeld = heldBy && this.control(heldBy[0]).value !== BigInt(heldBy[1]);
    return [...flags, ...(isHeld ? ['inactive'] : []), ...(isPointer ? ['has-payload'] : [])];
  }

  open = async () => {
    if (this.options.openFault) refuse(this.options.openFault);
    this.openHandles++;
    return {
      fd: -1,
      ioctl: async (request, buffer, pointers = []) => this.#ioctl(request, buffer, pointers),
      close: async () => void this.openHandles--,
    };
  };

  #ioctl(request, buffer, pointers) {
    const { lacks, fault, more, driver, card, caps } = this.options;
    const slots = request.endsWith('_EXT_CTRLS') ? this.#slots(buffer, pointers) : undefined;
    const [asked] = /CTRL$/.test(request) ? [this.#asked(buffer.readUInt32LE(0))] : [];
    const call = { request, ids: slots?.map(({ id }) => id) ?? (asked ? [asked.id] : []) };
    this.calls.push(call);
    const errno = lacks?.[request] ?? fault?.(call, this);
    if (errno) refuse(errno);
    if (more?.[request]) return more[request](buffer, pointers);
    switch (request) {
      case 'VIDIOC_QUERYCAP':
        buffer.write(driver, 0, 15);
        buffer.write(card, 16, 31);
        buffer.write(this.options.bus ?? 'platform:fake', 48, 31);
        buffer.writeUInt32LE(0x80000001, 84);
        return buffer.writeUInt32LE(caps, 88);
      case 'VIDIOC_QUERY_EXT_CTRL':
      case 'VIDIOC_QUERYCTRL':
        return this.#describe(asked ?? refuse('EINVAL'), buffer, request === 'VIDIOC_QUERYCTRL');
      case 'VIDIOC_QUERYMENU':
        return this.#menuItem(buffer);
      case 'VIDIOC_G_CTRL':
        return buffer.writeInt32LE(Number(BigInt.asIntN(32, this.#get(this.#plain(asked)))), 4);
      case 'VIDIOC_S_CTRL':
        return this.#set(this.#writable(this.#plain(asked)), BigInt(buffer.readInt32LE(4)));
      case 'VIDIOC_G_EXT_CTRLS':
        return slots.forEach((slot) => this.#getSlot(slot, buffer.readUInt32LE(0)));
      case 'VIDIOC_S_EXT_CTRLS':
        slots.forEach(({ id }) => this.#writable(this.#extended(id)));
        return slots.forEach((slot) => this.#setSlot(slot));
      default:
        return refuse('ENOTTY');
    }
  }

  #asked(word) {
    const id = word & ID_MASK;
    if (word === id) return this.control(id);
    if (!this.options.knowsNext) return undefined;
    const isHidden = ({ code, dims }) => code >= 0x100 || dims.length > 0;
    return this.controls.find(
      (each) => each.id > id && word & (isHidden(each) ? NEXT_COMPOUND : NEXT_CTRL),
    );
  }

  #describe(control, buffer, isOriginal) {
    if (buffer.subarray(4).some(Boolean)) throw new Error('the reserved fields are not zero');
    const S = isOriginal ? STRUCTS.v4l2_queryctrl : STRUCTS.v4l2_query_ext_ctrl;
    buffer.writeUInt32LE(control.id, S.id);
    buffer.writeUInt32LE(control.code, S.type);
    buffer.write(control.label, S.name, 32);
    const bits = this.flagsOf(control).reduce((all, flag) => all | (1 << FLAGS.indexOf(flag)), 0);
    buffer.writeUInt32LE(bits, S.flags);
    const fields = { minimum: 'min', maximum: 'max', step: 'step', default_value: 'default' };
    for (const [field, key] of Object.entries(fields)) {
      const number = BigInt(control[key]);
      if (!isOriginal) buffer.writeBigInt64LE(number, S[field]);
      else if (control.type !== 'int64')
        buffer.writeInt32LE(Number(BigInt.asIntN(32, number)), S[field]);
    }
    if (isOriginal) return;
    buffer.writeUInt32LE(control.size, S.elem_size);
    buffer.writeUInt32LE(control.dims.length, S.nr_of_dims);
    control.dims.forEach((size, i) => buffer.writeUInt32LE(size, S.dims + 4 * i));
  }

  #menuItem(buffer) {
    const { type, menu } = this.control(buffer.readUInt32LE(0));
    const item = menu?.[buffer.readUInt32LE(4)] ?? refuse('EINVAL');
    if (type === 'menu') buffer.write(item, 8, 32);
    else buffer.writeBigInt64LE(BigInt(item), 8);
  }

  #slots(header, pointers) {
    const follow = (buffer, offset) =>
      pointers.find((each) => each.in === buffer && each.offset === offset)?.to;
    const array = follow(header, STRUCTS.v4l2_ext_controls.controls);
    return Array.from({ length: header.readUInt32LE(4) }, (_, i) => ({
      id: array.readUInt32LE(20 * i),
      entry: array.subarray(20 * i, 20 * i + 20),
      payload: follow(array, 20 * i + 12)?.subarray(0, array.readUInt32LE(20 * i + 4)),
    }));
  }

  #existing(control) {
    const exists = control && (control.usable || !control.flags.includes('disabled'));
    return exists ? control : refuse('EINVAL');
  }

  #plain(control) {
    return this.#existing(control?.isPointer || control?.type === 'int64' ? undefined : control);
  }

  #extended(id) {
    return this.#existing(id >> 16 === PRIVATE_BASE >> 16 ? undefined : this.control(id));
  }

  #get({ type, flags, value }) {
    const isReadable = type !== 'button' && type !== 'class' && !flags.includes('write-only');
    return isReadable ? value : refuse(this.options.refusal ?? 'EACCES');
  }

  #getSlot({ id, entry, payload }, which) {
    const control = this.#extended(id);
    const value = which in WHICH ? control[WHICH[which]] : this.#get(control);
    if (value === undefined) refuse('EINVAL');
    if (control.type === 'int64' && !control.isPointer) entry.writeBigInt64LE(value, 12);
    else if (!control.isPointer) entry.writeInt32LE(Number(BigInt.asIntN(32, value)), 12);
    else if ((payload?.length ?? 0) < value.length) refuse('ENOSPC');
    else entry.writeUInt32LE(value.copy(payload), 4);
  }

  #writable(control) {
    const flags = this.flagsOf(control);
    if (flags.includes('read-only')) refuse(this.options.refusal ?? 'EACCES');
    if (flags.includes('grabbed')) refuse('EBUSY');
    if (flags.includes('inactive') && this.options.driver === 'uvcvideo') refuse('EACCES');
    return control;
  }

  #setSlot({ id, entry, payload }) {
    const control = this.control(id);
    const { type, flags, isPointer, capacity } = control;
    if (!isPointer) {
      const value = type === 'int64' ? entry.readBigInt64LE(12) : BigInt(entry.readInt32LE(12));
      return this.#set(control, value);
    }
    const mayBeShort = type === 'str' || flags.includes('dynamic-array');
    if (!payload?.length || (payload.length < capacity && !mayBeShort)) refuse('EFAULT');
    if (payload.length > capacity) refuse('ENOSPC');
    return this.#set(control, Buffer.from(payload));
  }

  #set(control, sent) {
    const { label, type, flags, menu, settle = (value) => value, isPointer } = control;
    const value = type === 'bitmask' && !isPointer ? BigInt.asUintN(32, sent) : sent;
    if (menu && !isPointer && menu[value] === undefined) refuse('EINVAL');
    const errno = this.options.fault?.({ request: 'transfer', ids: [control.id] }, this);
    if (errno) refuse(errno);
    this.writes.push({ id: control.id, label, value, call: this.calls.length });
    if (!flags.includes('volatile') || flags.includes('execute-on-write'))
      control.value = settle(value);
    control.onWrite?.(this);
  }
}
