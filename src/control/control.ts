/** Flags in bit order, spelled as v4l2-ctl prints them. */
export const FLAGS = [
  'disabled',
  'grabbed',
  'read-only',
  'update',
  'inactive',
  'slider',
  'write-only',
  'volatile',
  'has-payload',
  'execute-on-write',
  'modify-layout',
  'dynamic-array',
  'has-min-max',
] as const;

export type Flag = (typeof FLAGS)[number];

/** enum v4l2_ctrl_type, under the names that v4l2-ctl prints. */
export const TYPE_NAMES: ReadonlyMap<number, string> = new Map([
  [1, 'int'],
  [2, 'bool'],
  [3, 'menu'],
  [4, 'button'],
  [5, 'int64'],
  [7, 'str'],
  [8, 'bitmask'],
  [9, 'intmenu'],
  [0x100, 'u8'],
  [0x101, 'u16'],
  [0x102, 'u32'],
  [0x106, 'area'],
  [0x107, 'rect'],
  [0x110, 'hdr10-cll-info'],
  [0x111, 'hdr10-mastering-display'],
  [0x200, 'h264-sps'],
  [0x201, 'h264-pps'],
  [0x202, 'h264-scaling-matrix'],
  [0x203, 'h264-slice-params'],
  [0x204, 'h264-decode-params'],
  [0x205, 'h264-pred-weights'],
  [0x220, 'fwht-params'],
  [0x240, 'vp8-frame'],
  [0x250, 'mpeg2-quantisation'],
  [0x251, 'mpeg2-sequence'],
  [0x252, 'mpeg2-picture'],
  [0x260, 'vp9-compressed-hdr'],
  [0x261, 'vp9-frame'],
  [0x270, 'hevc-sps'],
  [0x271, 'hevc-pps'],
  [0x272, 'hevc-slice-params'],
  [0x273, 'hevc-scaling-matrix'],
  [0x274, 'hevc-decode-params'],
  [0x280, 'av1-sequence'],
  [0x281, 'av1-tile-group-entry'],
  [0x282, 'av1-frame'],
  [0x283, 'av1-film-grain'],
]);

export function typeName(code: number): string {
  return TYPE_NAMES.get(code) ?? `type-0x${code.toString(16)}`;
}

export function flagsFromBits(bits: number): Flag[] {
  return FLAGS.filter((_, bit) => bits & (1 << bit));
}

/** As the driver reports them, lies included. range.ts decides what to believe. */
export interface Limits {
  readonly min: bigint;
  readonly max: bigint;
  readonly step: bigint;
}

export interface MenuItem {
  readonly index: number;
  /** An integer menu's label is its value, in decimal. */
  readonly label: string;
}

/** The widths and the heights that a rectangle may have. */
export type SideLimits = Readonly<Record<'width' | 'height', Limits>>;

/** What a control is and what it takes. Its value is kept apart. */
export interface Control {
  /** Negative where the kernel's id is unknown or there is none: unique, but never shown. */
  readonly id: number;
  /** Who offers it: the driver, unless this says that we reach it in a UVC extension unit. */
  readonly origin?: 'vendor' | undefined;
  /** Why the kernel lets nobody read or write it, and the way out. */
  readonly forbidden?: string | undefined;
  /** It stays as it was written, although it is flagged volatile: see asMeantBy(). */
  readonly keepsWrites?: true;
  /** As v4l2-ctl prints it. */
  readonly name: string;
  /** The driver's own name for it. */
  readonly label: string;
  /** The heading that it is listed under. */
  readonly heading: string;
  readonly type: string;
  readonly flags: readonly Flag[];
  readonly limits?: Limits | undefined;
  readonly sideLimits?: SideLimits | undefined;
  readonly default?: bigint | undefined;
  readonly menu?: readonly MenuItem[] | undefined;
  /** The menu could not be listed: `menu` holds the standard's labels and any that were seen. */
  readonly menuAssumed?: boolean;
  /** Empty unless it is an array. */
  readonly dims: readonly number[];
  /** Bytes in one element of a payload. */
  readonly elementSize?: number | undefined;
}

/** Which kind of Value a control holds. */
export type Shape = 'number' | 'array' | 'string' | 'area' | 'rect' | 'bytes';

const signed = (bits: bigint): Limits => ({
  min: -(1n << (bits - 1n)),
  max: (1n << (bits - 1n)) - 1n,
  step: 1n,
});
const unsigned = (bits: bigint): Limits => ({ min: 0n, max: (1n << bits) - 1n, step: 1n });

/** What each numeric type can hold at all. */
export const TYPE_LIMITS: ReadonlyMap<string, Limits> = new Map([
  ['int', signed(32n)],
  ['int64', signed(64n)],
  ['button', signed(32n)],
  ['bool', unsigned(1n)],
  ['menu', unsigned(31n)],
  ['intmenu', unsigned(31n)],
  ['bitmask', unsigned(32n)],
  ['u8', unsigned(8n)],
  ['u16', unsigned(16n)],
  ['u32', unsigned(32n)],
]);

export function shapeOf({ type, dims }: Control): Shape {
  if (TYPE_LIMITS.has(type)) return dims.length > 0 ? 'array' : 'number';
  if (dims.length > 0) return 'bytes';
  if (type === 'str') return 'string';
  return type === 'area' || type === 'rect' ? type : 'bytes';
}

export function has(control: Control, flag: Flag): boolean {
  return control.flags.includes(flag);
}

export function isVendor({ origin }: Pick<Control, 'origin'>): boolean {
  return origin === 'vendor';
}

export function isMenu({ type }: Pick<Control, 'type'>): boolean {
  return type === 'menu' || type === 'intmenu';
}

export function isPayload(control: Control): boolean {
  return has(control, 'has-payload') || shapeOf(control) !== 'number';
}

export function isReadable(control: Control): boolean {
  if (control.type === 'button' || control.forbidden !== undefined) return false;
  return !has(control, 'write-only') && !has(control, 'disabled');
}

/** The most elements that it holds. */
export function capacityOf({ dims }: Control): number {
  return dims.reduce((product, size) => product * size, 1);
}

/** No array that we hold in memory is longer: vivid's largest has about half as many. */
export const MAX_ELEMENTS = 1 << 20;

export function hexId(id: number): string {
  return `0x${id.toString(16).padStart(8, '0')}`;
}
