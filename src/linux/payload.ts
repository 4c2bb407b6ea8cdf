import { capacityOf, type Control, shapeOf, TYPE_LIMITS } from '../control/control.js';
import { isArea, type Value } from '../control/value.js';
import { readString } from './abi.js';

const WIDTHS = new Map([
  ['u8', 1],
  ['u16', 2],
  ['int64', 8],
]);

const widthOf = ({ type }: Control): number => WIDTHS.get(type) ?? 4;

/** What decodePayload() reads of an element, whatever size the driver claims for it. */
const LEAST_SIZES = new Map([
  ['area', 8],
  ['rect', 16],
  ...[...TYPE_LIMITS.keys()].map((type) => [type, WIDTHS.get(type) ?? 4] as const),
]);

/** Bytes for the largest value that a control can hold. */
export function payloadCapacity(control: Control): number {
  // VIDIOC_QUERYCTRL reports no element size; of the payloads it lists only strings.
  const claimed = control.elementSize ?? Number(control.limits?.max ?? 0n) + 1;
  return Math.max(claimed, LEAST_SIZES.get(control.type) ?? 0) * capacityOf(control);
}

export function readNumber(control: Control, buffer: Buffer, offset: number): bigint {
  const width = widthOf(control);
  if (width === 8) return buffer.readBigInt64LE(offset);
  const isUnsigned = control.type === 'bitmask' || control.type.startsWith('u');
  return BigInt(isUnsigned ? buffer.readUIntLE(offset, width) : buffer.readInt32LE(offset));
}

export function writeNumber(control: Control, buffer: Buffer, offset: number, value: bigint): void {
  const width = widthOf(control);
  if (width === 8) buffer.writeBigInt64LE(value, offset);
  else buffer.writeUIntLE(Number(BigInt.asUintN(8 * width, value)), offset, width);
}

export function decodePayload(control: Control, bytes: Buffer): Value {
  const width = widthOf(control);
  switch (shapeOf(control)) {
    case 'number':
      return readNumber(control, bytes, 0);
    case 'array':
      return Array.from({ length: Math.floor(bytes.length / width) }, (_, i) =>
        readNumber(control, bytes, i * width),
      );
    case 'string':
      return readString(bytes, 0, bytes.length);
    case 'area':
      return { width: bytes.readUInt32LE(0), height: bytes.readUInt32LE(4) };
    case 'rect':
      return {
        left: bytes.readInt32LE(0),
        top: bytes.readInt32LE(4),
        width: bytes.readUInt32LE(8),
        height: bytes.readUInt32LE(12),
      };
    case 'bytes':
      return bytes;
  }
}

export function encodePayload(control: Control, value: Value): Buffer {
  if (typeof value === 'string') return Buffer.from(`${value}\0`);
  if (value instanceof Uint8Array) return Buffer.from(value);
  if (isArea(value)) {
    const fields = [...('left' in value ? [value.left, value.top] : []), value.width, value.height];
    return Buffer.from(Uint32Array.from(fields).buffer);
  }
  const numbers = Array.isArray(value) ? value : [value];
  const bytes = Buffer.alloc(numbers.length * widthOf(control));
  numbers.forEach((number, i) => writeNumber(control, bytes, i * widthOf(control), number));
  return bytes;
}
