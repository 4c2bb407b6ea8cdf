import { type Control, type Flag } from '../control/control.js';
import { type Format, type FormatChoice, type SizeChoice, sizeText } from '../control/format.js';
import { jsonInteger, type JsonValue, jsonValue } from '../control/value.js';
import { CameraError } from './camera-error.js';
import { type Camera, cameraName, type Reading } from './camera.js';

/** A match key is null where the camera has none, and absent where nobody can tell. */
export interface CameraJson {
  readonly path: string;
  readonly name: string;
  readonly described: boolean;
  readonly driver?: string | null;
  readonly usb?: string | null;
  readonly serial?: string | null;
  readonly port?: string | null;
  readonly interface?: number | null;
  readonly index?: number | null;
  readonly bus?: string | null;
  readonly kind?: string | null;
}

type JsonInteger = number | string;

export interface ControlJson {
  readonly name: string;
  readonly id: number | null;
  readonly type: string;
  readonly min: JsonInteger | null;
  readonly max: JsonInteger | null;
  readonly step: JsonInteger | null;
  readonly default: JsonInteger | null;
  readonly value: JsonValue | null;
  readonly flags: readonly Flag[];
  readonly menu: readonly { readonly index: number; readonly label: string }[] | null;
  readonly menu_assumed?: true;
  readonly label?: string;
  readonly class?: string;
  readonly dims?: readonly number[];
  readonly element_size?: number;
  readonly error?: string;
}

export interface FormatJson {
  readonly pixel_format?: string;
  readonly size?: string;
  readonly fps?: number;
}

export interface FormatChoiceJson {
  readonly pixel_format: string;
  readonly description: string;
  readonly sizes: readonly SizeChoice[];
}

/** One camera of `show --json`, which is also a description. */
export interface ShownCameraJson extends CameraJson {
  readonly controls: readonly ControlJson[];
  readonly current_format?: FormatJson;
  readonly formats?: readonly FormatChoiceJson[];
}

export function cameraJson(camera: Camera): CameraJson {
  const text = (value: string | undefined): string | null | undefined =>
    value === '' ? null : value;
  const count = (value: string | undefined): number | null | undefined =>
    value ? Number(value) : value === '' ? null : undefined;
  const { driver, usb, serial, port, index, bus, kind } = camera.identity;
  return {
    path: camera.path,
    name: cameraName(camera),
    described: camera.described,
    driver: text(driver),
    usb: text(usb),
    serial: text(serial),
    port: text(port),
    interface: count(camera.identity.interface),
    index: count(index),
    bus: text(bus),
    kind: text(kind),
  };
}

export function controlJson(control: Control, reading: Reading | undefined): ControlJson {
  const integer = (value: bigint | undefined): JsonInteger | null =>
    value === undefined ? null : jsonInteger(value);
  const { limits, dims, elementSize } = control;
  const failed = reading instanceof CameraError;
  const problem = failed ? reading.message : control.forbidden;
  return {
    name: control.name,
    id: control.id < 0 ? null : control.id,
    type: control.type,
    min: integer(limits?.min),
    max: integer(limits?.max),
    step: integer(limits?.step),
    default: integer(control.default),
    value: reading === undefined || failed ? null : jsonValue(control, reading),
    flags: control.flags,
    menu: control.menu ?? null,
    ...(control.menuAssumed && { menu_assumed: true }),
    label: control.label,
    class: control.heading,
    ...(dims.length > 0 && { dims }),
    ...(control.flags.includes('has-payload') && { element_size: elementSize }),
    ...(problem !== undefined && { error: problem }),
  };
}

export function formatJson({ pixelFormat, size, fps }: Format): FormatJson {
  return { pixel_format: pixelFormat, size: size && sizeText(size), fps };
}

export function formatChoiceJson({
  pixelFormat,
  description,
  sizes,
}: FormatChoice): FormatChoiceJson {
  return { pixel_format: pixelFormat, description, sizes };
}
