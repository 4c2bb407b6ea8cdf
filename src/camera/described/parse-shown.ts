import { capacityOf, type Control, FLAGS, has, isMenu, shapeOf } from '../../control/control.js';
import { sizeOf } from '../../control/parse-payload.js';
import { standardHeading, withAssumedMenu } from '../../control/standard.js';
import { isArea, type JsonValue, type Value } from '../../control/value.js';
import { MATCH_KEYS } from '../../profile/profile.js';
import { fail } from '../../support/diagnostic.js';
import { LIMITS } from '../../support/limits.js';
import type { Source } from '../../support/source.js';
import { errorMessage } from '../../support/system-error.js';
import type { ControlJson, ShownCameraJson } from '../camera-json.js';
import { type Identity, UNNAMED } from '../camera.js';
import type { Description } from './described-camera.js';
import { validate } from './validate-description.generated.js';

const WAY_OUT = 'write it again with "camprofile show --json"';

const integer = (json: number | string | null | undefined): bigint | undefined =>
  json === null || json === undefined ? undefined : BigInt(json);

function controlOf(json: ControlJson, fallbackId: number): Control {
  const id = json.id ?? fallbackId;
  const [min, max] = [integer(json.min), integer(json.max)];
  const control: Control = {
    id,
    ...(json.id === null && json.class === 'Vendor Controls' && { origin: 'vendor' }),
    name: json.name,
    label: json.label ?? json.name,
    heading: json.class ?? standardHeading(id),
    type: json.type,
    flags: FLAGS.filter((flag) => json.flags.includes(flag)),
    limits:
      min === undefined || max === undefined
        ? undefined
        : { min, max, step: integer(json.step) ?? 1n },
    default: integer(json.default),
    dims: json.dims ?? [],
    elementSize: json.element_size,
  };
  if (!isMenu(control)) return control;
  if (!json.menu?.length) return withAssumedMenu(control, []);
  return { ...control, menu: json.menu, menuAssumed: json.menu_assumed ?? false };
}

const isInteger = (json: unknown): json is number | string =>
  Number.isSafeInteger(json) || (typeof json === 'string' && /^-?\d{1,20}$/.test(json));

/** Undefined if the JSON is not of the control's shape. */
function valueOf(control: Control, json: JsonValue): Value | undefined {
  const shape = shapeOf(control);
  if (shape === 'string') return typeof json === 'string' ? json : undefined;
  if (shape === 'number') return isInteger(json) ? BigInt(json) : undefined;
  if (typeof json !== 'object') return undefined;
  if (Array.isArray(json)) {
    const flat = (json as unknown[]).flat(3);
    const fits = has(control, 'dynamic-array') || flat.length === capacityOf(control);
    return shape === 'array' && fits && flat.every(isInteger) ? flat.map(BigInt) : undefined;
  }
  if ('hex' in json) return shape === 'bytes' ? Buffer.from(json.hex, 'hex') : undefined;
  return isArea(json) && shape === ('left' in json ? 'rect' : 'area') ? json : undefined;
}

function identityOf(json: ShownCameraJson): Identity {
  const keys = MATCH_KEYS.filter(
    (key) => key !== 'path' && json[key] !== undefined && json[key] !== UNNAMED,
  );
  return Object.fromEntries(keys.map((key) => [key, String(json[key] ?? '')]));
}

function descriptionOf(json: ShownCameraJson, source: Source): Description {
  const [values, unreadable] = [new Map<number, Value>(), new Set<number>()];
  const controls = json.controls.map((each, i) => {
    const control = controlOf(each, -1 - i);
    if (each.error !== undefined) unreadable.add(control.id);
    if (each.value === null) return control;
    const value = valueOf(control, each.value);
    if (value === undefined) {
      const at = source.at(Math.max(source.text.indexOf(JSON.stringify(each.name)), 0));
      fail(
        'description',
        `the value of ${each.name} is not of its type, ${each.type}; ${WAY_OUT}`,
        at,
      );
    }
    values.set(control.id, value);
    return control;
  });
  const { pixel_format: pixelFormat, size, fps } = json.current_format ?? {};
  return {
    identity: identityOf(json),
    controls,
    values,
    unreadable,
    format: { pixelFormat, size: sizeOf(size ?? ''), fps },
    formats: json.formats?.map(({ pixel_format, description, sizes }) => ({
      pixelFormat: pixel_format,
      description,
      sizes,
    })),
  };
}

/** JSON.parse has no limits of its own, and a few megabytes of brackets would fill the heap. */
function checkLimits(source: Source): void {
  const { text } = source;
  let [depth, containers, inString] = [0, 0, false];
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (inString && character === '\\') i++;
    else if (character === '"') inString = !inString;
    else if (!inString && (character === ']' || character === '}')) depth--;
    else if (
      !inString &&
      (character === '[' || character === '{') &&
      (++depth > LIMITS.nesting || ++containers > LIMITS.values)
    ) {
      fail(
        'limit',
        `this goes past the limit of ${LIMITS.nesting} levels or ${LIMITS.values} lists and maps; ${WAY_OUT}`,
        source.at(i),
      );
    }
  }
}

function parseJson(source: Source): { version?: unknown; cameras?: unknown } {
  checkLimits(source);
  try {
    return JSON.parse(source.text) as object;
  } catch (caught) {
    const offset = Number(/position (\d+)/.exec(errorMessage(caught))?.[1] ?? 0);
    return fail('description', `not valid JSON; ${WAY_OUT}`, source.at(offset));
  }
}

/** Reads the output of `show --json`, which may hold several cameras. Throws a DiagnosticError. */
export function parseShown(source: Source): Description[] {
  const { version, cameras } = parseJson(source);
  const refuse = (cause: string): never =>
    fail('description', `${cause}; ${WAY_OUT}`, source.at(0));
  if (typeof version === 'number' && version > 1) {
    fail(
      'version',
      `this description is of version ${version}, newer than this camprofile reads; upgrade camprofile`,
      source.at(0),
    );
  }
  if (!Array.isArray(cameras) || cameras.length === 0)
    return refuse('this JSON describes no camera');
  return cameras.map((camera: unknown, i) => {
    if (validate(camera)) return descriptionOf(camera as ShownCameraJson, source);
    const { instancePath, message = 'is wrong' } = validate.errors?.[0] ?? { instancePath: '' };
    return refuse(`this does not describe a camera: /cameras/${i}${instancePath} ${message}`);
  });
}
