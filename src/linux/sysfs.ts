import {
  closeSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  readSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { basename, dirname } from 'node:path';
import { attempt } from '../support/system-error.js';

const CLASS = '/sys/class/video4linux';
const VIDEO_MAJOR = 81;

/** The names of nodes that can be cameras. Radio, VBI and touch nodes have others. */
export const NODE_NAME = /^(video|v4l-subdev)\d+$/;

export interface UsbInfo {
  /** vendor:product */
  readonly id: string;
  /** bcdDevice */
  readonly firmware: string;
  readonly serial: string;
  readonly port: string;
  readonly interface: number;
  /** The USB device's folder in sysfs. */
  readonly folder: string;
}

/** What sysfs says of a node, which takes neither permission nor a word to the device. */
export interface NodeInfo {
  readonly name: string;
  readonly driver: string;
  readonly index: number;
  /** The parent device's name: for a sensor, its I2C bus and address. */
  readonly parent: string;
  readonly usb: UsbInfo | undefined;
}

export function attribute(folder: string, name: string): string | undefined {
  return attempt(() => readFileSync(`${folder}/${name}`, 'utf8').replace(/\n$/, ''));
}

const scratch = Buffer.alloc(32);

/** For what is read on a timer: three system calls and no new buffer, where readFileSync takes five and a page. */
function shortAttribute(path: string): string | undefined {
  return attempt(() => {
    const fd = openSync(path, 'r');
    try {
      return scratch.toString('latin1', 0, readSync(fd, scratch));
    } finally {
      closeSync(fd);
    }
  });
}

export function readCounter(path: string): number | undefined {
  const text = shortAttribute(path);
  return text === undefined ? undefined : Number(text);
}

/** `video2` before `video10`, and sub-devices last. */
export function listNodes(): string[] {
  const rank = (name: string): number =>
    Number(/\d+$/.exec(name)?.[0]) + (name.startsWith('video') ? 0 : 1e6);
  const names = attempt(() => readdirSync(CLASS)) ?? [];
  return names.filter((name) => NODE_NAME.test(name)).sort((a, b) => rank(a) - rank(b));
}

/** The kernel's name for the V4L2 node at a path, which in a container may be called otherwise. */
export function nodeAt(path: string): string | undefined {
  const stats = attempt(() => statSync(path));
  if (!stats?.isCharacterDevice() || ((stats.rdev >> 8) & 0xfff) !== VIDEO_MAJOR) return undefined;
  const minor = (stats.rdev & 0xff) | ((stats.rdev >>> 12) & 0xfff00);
  return basename(
    attempt(() => readlinkSync(`/sys/dev/char/${VIDEO_MAJOR}:${minor}`)) ?? realpathSync(path),
  );
}

/** Most drivers' nodes hang off a USB interface; gspca's hang off the USB device itself. */
function usbInfo(parent: string): UsbInfo | undefined {
  const interfaceNumber = attribute(parent, 'bInterfaceNumber');
  const folder = interfaceNumber === undefined ? parent : dirname(parent);
  const vendor = attribute(folder, 'idVendor');
  if (vendor === undefined) return undefined;
  return {
    id: `${vendor}:${attribute(folder, 'idProduct') ?? ''}`,
    firmware: attribute(folder, 'bcdDevice') ?? '',
    serial: attribute(folder, 'serial') ?? '',
    port: basename(folder),
    interface: parseInt(interfaceNumber ?? '0', 16),
    folder,
  };
}

type Role = Pick<NodeInfo, 'driver' | 'index'>;

export function roleOf(node: string): Role {
  return {
    driver: basename(attempt(() => readlinkSync(`${CLASS}/${node}/device/driver`)) ?? ''),
    index: Number(attribute(`${CLASS}/${node}`, 'index') ?? 0),
  };
}

/** uvcvideo registers a metadata node after each stream's own. Only QUERYCAP is certain. */
export function isLikelyMetadata({ driver, index }: Role): boolean {
  return driver === 'uvcvideo' && index % 2 === 1;
}

export function nodeInfo(node: string): NodeInfo {
  const folder = `${CLASS}/${node}`;
  const parent = attempt(() => realpathSync.native(`${folder}/device`));
  return {
    name: attribute(folder, 'name') ?? node,
    ...roleOf(node),
    parent: basename(parent ?? ''),
    usb: parent === undefined ? undefined : usbInfo(parent),
  };
}

/** The kernel's copy of a USB device's descriptors: reading it makes no transfer. */
export function usbDescriptors({ folder }: UsbInfo): Buffer {
  return attempt(() => readFileSync(`${folder}/descriptors`)) ?? Buffer.alloc(0);
}

/** Whether USB autosuspend has it, or is taking or releasing it. */
export function isAsleep({ folder }: Pick<UsbInfo, 'folder'>): boolean {
  return /^(suspend|resum)/.test(shortAttribute(`${folder}/power/runtime_status`) ?? '');
}

/** What udev found a node capable of, as `:capture:`, for a node that we may not open. */
export function udevCapabilities(node: string): string | undefined {
  const record = attribute('/run/udev/data', `c${attribute(`${CLASS}/${node}`, 'dev') ?? ''}`);
  return /^E:ID_V4L_CAPABILITIES=(.*)$/m.exec(record ?? '')?.[1];
}
