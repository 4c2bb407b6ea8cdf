/** The units that the kernel's documentation fixes for standard controls. */
import type { Control } from './control.js';
import { CID } from './standard.js';

/** What can be measured, and how people write it. */
export interface Quantity {
  /** For messages: `a time`. */
  readonly name: string;
  readonly example: string;
  /** Each symbol's size in the base unit. Letter case never tells two apart. */
  readonly symbols: Readonly<Record<string, number>>;
}

/** What a control's raw numbers count. */
export interface Unit {
  readonly quantity: Quantity;
  /** How many raw units make one of the quantity's base unit. */
  readonly perBase: number;
  /** The symbol that values are shown in. */
  readonly symbol: string;
  /** Some firmware has a scale of its own. A range that ends below this cannot be in the unit. */
  readonly leastMax?: bigint;
}

// prettier-ignore
const QUANTITIES = {
  time: { name: 'a time', example: '10ms or 1/50', symbols: { s: 1, sec: 1, second: 1, seconds: 1, ms: 1e-3, msec: 1e-3, milliseconds: 1e-3, us: 1e-6, usec: 1e-6, µs: 1e-6, μs: 1e-6 } },
  temperature: { name: 'a colour temperature', example: '5200K', symbols: { K: 1, '°K': 1, kelvin: 1 } },
  angle: { name: 'an angle', example: '10deg or 10°', symbols: { '°': 1, º: 1, deg: 1, degree: 1, degrees: 1, arcmin: 1 / 60, arcsec: 1 / 3600 } },
  exposureValue: { name: 'an exposure value', example: '-1EV or 1/3EV', symbols: { EV: 1 } },
  sensitivity: { name: 'a sensitivity', example: 'ISO400', symbols: { ISO: 1 } },
  bitRate: { name: 'a bit rate', example: '4Mbit/s', symbols: { 'bit/s': 1, bps: 1, 'kbit/s': 1e3, kbps: 1e3, 'Mbit/s': 1e6, Mbps: 1e6 } },
  frequency: { name: 'a frequency', example: '450MHz', symbols: { Hz: 1, kHz: 1e3, MHz: 1e6, GHz: 1e9 } },
  pixelRate: { name: 'a pixel rate', example: '74.25Mpx/s', symbols: { 'px/s': 1, 'Mpx/s': 1e6 } },
  pixels: { name: 'a number of pixels', example: '280px', symbols: { px: 1, pixels: 1 } },
  lines: { name: 'a number of lines', example: '45lines', symbols: { line: 1, lines: 1 } },
  kilobytes: { name: 'a size', example: '500kB', symbols: { kB: 1 } },
  bytes: { name: 'a size', example: '1400bytes', symbols: { B: 1, bytes: 1 } },
} as const satisfies Record<string, Quantity>;

export const TIME: Quantity = QUANTITIES.time;

const unit = (name: keyof typeof QUANTITIES, symbol: string, perBase = 1): Unit => ({
  quantity: QUANTITIES[name],
  symbol,
  perBase,
});

const H264_LAYER_BITRATES = Array.from(
  { length: 7 },
  (_, layer) => CID.MPEG_VIDEO_H264_HIER_CODING_L0_BR + layer,
);

// The flash's intensities are not here: they are in mA only "if possible".
const ROWS: readonly (readonly [Unit, ...ids: number[]])[] = [
  [unit('time', 'ms', 10_000), CID.EXPOSURE_ABSOLUTE],
  [{ ...unit('temperature', 'K'), leastMax: 2000n }, CID.WHITE_BALANCE_TEMPERATURE],
  [{ ...unit('angle', '°', 3600), leastMax: 3600n }, CID.PAN_ABSOLUTE, CID.TILT_ABSOLUTE],
  [unit('angle', '°'), CID.ROTATE, CID.CAMERA_SENSOR_ROTATION],
  [unit('exposureValue', 'EV', 1000), CID.AUTO_EXPOSURE_BIAS],
  [unit('sensitivity', 'ISO', 1000), CID.ISO_SENSITIVITY],
  [unit('lines', 'lines'), CID.VBLANK],
  [unit('pixels', 'px'), CID.HBLANK],
  [unit('frequency', 'MHz'), CID.LINK_FREQ],
  [unit('pixelRate', 'Mpx/s'), CID.PIXEL_RATE],
  [unit('bitRate', 'Mbit/s'), CID.MPEG_VIDEO_BITRATE, CID.MPEG_VIDEO_BITRATE_PEAK],
  [unit('bitRate', 'Mbit/s'), ...H264_LAYER_BITRATES],
  [unit('bitRate', 'kbit/s'), CID.MPEG_AUDIO_AAC_BITRATE],
  [unit('time', 'ms', 1000), CID.MPEG_VIDEO_VBV_DELAY],
  [unit('kilobytes', 'kB'), CID.MPEG_VIDEO_VBV_SIZE, CID.MPEG_VIDEO_H264_CPB_SIZE],
  [unit('bytes', 'bytes'), CID.MPEG_VIDEO_MULTI_SLICE_MAX_BYTES],
];

const UNITS = new Map(ROWS.flatMap(([each, ...ids]) => ids.map((id) => [id, each] as const)));

/** The unit that the standard gives this id, whether or not the camera keeps to it. */
export function standardUnit({ id }: Control): Unit | undefined {
  return UNITS.get(id);
}

/** The control's unit, unless its type or its range shows that the camera counts in another. */
export function unitOf(control: Control): Unit | undefined {
  const found = standardUnit(control);
  const { type, dims, limits, menu = [] } = control;
  if (!found || dims.length > 0 || !['int', 'int64', 'intmenu'].includes(type)) return undefined;
  // Some sensors' drivers list plain ISO numbers, where the standard asks for thousandths.
  if (control.id === CID.ISO_SENSITIVITY && menu.length > 0)
    return menu.some(({ label }) => Number(label) >= 50_000) ? found : { ...found, perBase: 1 };
  const isOwnScale =
    limits !== undefined && limits.min < limits.max && limits.max < (found.leastMax ?? limits.max);
  return isOwnScale ? undefined : found;
}

/** A symbol as the quantity spells it, whatever its letter case. */
export function symbolIn({ symbols }: Quantity, typed: string): string | undefined {
  return Object.keys(symbols).find((symbol) => symbol.toLowerCase() === typed.toLowerCase());
}

export function isSymbol(typed: string): boolean {
  return Object.values(QUANTITIES).some((quantity) => symbolIn(quantity, typed) !== undefined);
}

/** How many raw units one `symbol` is. */
export function rawPer({ quantity, perBase }: Unit, symbol: string): number {
  return (quantity.symbols[symbol] ?? 1) * perBase;
}

/** The shortest decimal for `number` that `isEnough`. */
export function shortest(number: number, isEnough: (rounded: number) => boolean): string {
  const decimals = Array.from({ length: 10 }, (_, digits) => number.toFixed(digits));
  return decimals.find((text) => isEnough(Number(text))) ?? String(number);
}

/** A raw value as a number of `symbol`, with the digits that it takes to mean the same value. */
export function amountText(of: Unit, raw: bigint, symbol = of.symbol): string {
  const size = rawPer(of, symbol);
  return shortest(Number(raw) / size, (amount) => Math.round(amount * size) === Number(raw));
}

/** `10 ms`, `-2°`, `ISO 400` */
export function withSymbol(amount: string, symbol: string): string {
  if (symbol === 'ISO') return `ISO ${amount}`;
  return /^[°º]$/.test(symbol) ? `${amount}${symbol}` : `${amount} ${symbol}`;
}
