import { type Control, has } from './control.js';

export interface Area {
  readonly width: number;
  readonly height: number;
}

export interface Rect extends Area {
  readonly left: number;
  readonly top: number;
}

/** The driver's value: a boolean is 0 or 1, a menu is its index, an array is flat. */
export type Value = bigint | string | bigint[] | Area | Rect | Uint8Array;

export interface Change {
  readonly control: Control;
  readonly value: Value;
}

/** A Value in JSON. Integers beyond 2^53 are strings; arrays are nested by their dimensions. */
export type JsonValue = number | string | Area | Rect | { readonly hex: string } | JsonValue[];

export function isArea(value: Value): value is Area | Rect {
  return typeof value === 'object' && 'width' in value;
}

function numbersOf(value: Exclude<Value, string>): ArrayLike<bigint | number> {
  if (typeof value === 'bigint') return [value];
  if (!isArea(value)) return value;
  return [value.width, value.height, ...('left' in value ? [value.left, value.top] : [])];
}

/** The greatest difference between corresponding numbers; undefined if there is no such measure. */
export function distance(a: Value, b: Value): bigint | undefined {
  if (typeof a === 'string' || typeof b === 'string') return a === b ? 0n : undefined;
  const [left, right] = [numbersOf(a), numbersOf(b)];
  if (left.length !== right.length) return undefined;
  let greatest = 0n;
  for (let i = 0; i < left.length; i++) {
    if (left[i] === right[i]) continue;
    const difference = BigInt(left[i] ?? 0) - BigInt(right[i] ?? 0);
    const size = difference < 0n ? -difference : difference;
    if (size > greatest) greatest = size;
  }
  return greatest;
}

export function sameValue(a: Value | undefined, b: Value | undefined, tolerance = 0n): boolean {
  const apart = a === undefined || b === undefined ? undefined : distance(a, b);
  return apart !== undefined && apart <= tolerance;
}

export function jsonInteger(value: bigint): number | string {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value.toString();
}

export function hexOf(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('hex');
}

function nest(flat: JsonValue[], [size = 1, ...inner]: readonly number[]): JsonValue[] {
  if (inner.length === 0) return flat;
  const stride = flat.length / size;
  return Array.from({ length: size }, (_, i) =>
    nest(flat.slice(i * stride, (i + 1) * stride), inner),
  );
}

export function jsonValue(control: Control, value: Value): JsonValue {
  if (typeof value === 'bigint') return jsonInteger(value);
  if (value instanceof Uint8Array) return { hex: hexOf(value) };
  if (!Array.isArray(value)) return value;
  return nest(value.map(jsonInteger), has(control, 'dynamic-array') ? [] : control.dims);
}
