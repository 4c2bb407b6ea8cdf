import { errorCode } from '../support/system-error.js';
import { CONSTANTS as C, STRUCTS, struct } from './abi.js';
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

export interface ExtensionUnit {
  readonly id: number;
  /** Whether its bmControls has this selector. uvcvideo sends no request for any other. */
  lists(selector: number): boolean;
}

function unitIn(descriptor: Buffer): ExtensionUnit {
  // bControlSize and bmControls follow bNrInPins and as many source ids.
  const sizeAt = 22 + (descriptor[21] ?? 0);
  const size = descriptor[sizeAt];
  const bitmap = descriptor.subarray(sizeAt + 1, sizeAt + 1 + (size ?? 0));
  return {
    id: descriptor.readUInt8(3),
    lists: (selector) =>
      size === undefined ||
      ((bitmap[(selector - 1) >> 3] ?? 0) & (1 << ((selector - 1) & 7))) !== 0,
  };
}

/** The extension units of one video function, by GUID, from a USB device's raw descriptors. */
export function extensionUnits(
  descriptors: Buffer,
  interfaceNumber: number,
): Map<string, ExtensionUnit> {
  const units = new Map<string, ExtensionUnit>();
  let isOurs = false;
  for (let rest = descriptors; (rest[0] ?? 0) >= 2; rest = rest.subarray(rest[0])) {
    const descriptor = rest.subarray(0, rest[0]);
    const [, type, third, , , interfaceClass, subclass] = descriptor;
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
      units.set(guidText(descriptor.subarray(4, 20)), unitIn(descriptor));
    }
  }
  return units;
}

export interface ControlAddress {
  readonly unit: number;
  readonly selector: number;
}

/** One UVC request to an extension unit. `data` is sent or filled in, and is also returned. */
export async function queryUnit(
  device: Device,
  { unit, selector }: ControlAddress,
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

/**
 * Whether the driver itself refuses a control, as uvcvideo does those of a camera's LED. A camera in the
 * wrong state gives EACCES too, but a request of the wrong size never reaches it, and gets ENOBUFS.
 */
export function isForbidden(device: Device, address: ControlAddress): Promise<boolean> {
  return queryUnit(device, address, C.UVC_GET_LEN, Buffer.alloc(3)).then(
    () => false,
    (caught: unknown) => errorCode(caught) === 'EACCES',
  );
}
