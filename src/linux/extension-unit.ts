import { STRUCTS, struct } from './abi.js';
import type { Device } from './device.js';

const [INTERFACE, CS_INTERFACE] = [0x04, 0x24];
const [CLASS_VIDEO, SUBCLASS_VIDEO_CONTROL, VC_EXTENSION_UNIT] = [0x0e, 0x01, 0x06];

/** A GUID's first three groups are little-endian on the wire. */
function guidText(bytes: Buffer): string {
  const group = (start: number, end: number): Buffer => Buffer.from(bytes.subarray(start, end));
  const groups = [
    group(0, 4).reverse(),
    group(4, 6).reverse(),
    group(6, 8).reverse(),
    group(8, 10),
    group(10, 16),
  ];
  return groups.map((each) => each.toString('hex')).join('-');
}

/** The extension units of one video function, by GUID, from a USB device's raw descriptors. */
export function extensionUnits(descriptors: Buffer, interfaceNumber: number): Map<string, number> {
  const units = new Map<string, number>();
  let isOurs = false;
  for (let rest = descriptors; (rest[0] ?? 0) >= 2; rest = rest.subarray(rest[0])) {
    const descriptor = rest.subarray(0, rest[0]);
    const [, type, third, unit = 0, , interfaceClass, subclass] = descriptor;
    if (type === INTERFACE) {
      isOurs =
        third === interfaceNumber &&
        interfaceClass === CLASS_VIDEO &&
        subclass === SUBCLASS_VIDEO_CONTROL;
    } else if (
      isOurs &&
      type === CS_INTERFACE &&
      third === VC_EXTENSION_UNIT &&
      descriptor.length >= 20
    ) {
      units.set(guidText(descriptor.subarray(4, 20)), unit);
    }
  }
  return units;
}

export interface UnitControl {
  readonly unit: number;
  readonly selector: number;
}

/** One UVC request to an extension unit. `data` is sent or filled in, and is also returned. */
export async function queryUnit(
  device: Device,
  { unit, selector }: UnitControl,
  query: number,
  data: Buffer,
): Promise<Buffer> {
  const S = STRUCTS.uvc_xu_control_query;
  const buffer = struct(S);
  buffer[S.unit] = unit;
  buffer[S.selector] = selector;
  buffer[S.query] = query;
  buffer.writeUInt16LE(data.length, S.size);
  await device.ioctl('UVCIOC_CTRL_QUERY', buffer, [{ in: buffer, offset: S.data, to: data }]);
  return data;
}
