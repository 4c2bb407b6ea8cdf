import { capacityOf, type Control, has, MAX_ELEMENTS } from './control.js';
import { integerOf, type Literal, type ScalarLiteral } from './literal.js';
import { isWithin, neighbours, rangeOf, rangeText } from './range.js';
import { ValueProblem } from './value-problem.js';
import { type Area, isArea, type Rect, type Value } from './value.js';

const invalid = (message: string): ValueProblem => new ValueProblem('invalid-value', message);

export function parseString(control: Control, literal: Literal): string | ValueProblem {
  if (literal.kind !== 'scalar')
    return invalid(`it takes text, not a ${literal.kind}; put it in quotes`);
  if (literal.text.includes('\0')) return invalid('text cannot hold a zero byte; remove it');
  const length = BigInt(Buffer.byteLength(literal.text));
  const range = rangeOf(control);
  if (!range || isWithin(length, range)) return literal.text;
  const near = neighbours(length, range).join(' or ');
  return new ValueProblem(
    'out-of-range',
    `the text is ${length} bytes long, outside ${rangeText(range)}; make it ${near} bytes`,
  );
}

/** The scalars of lists nested exactly as `dims`, in order. */
function flatten(
  literal: Literal,
  [size, ...inner]: readonly number[],
  into: ScalarLiteral[],
): boolean {
  if (size === undefined) return literal.kind === 'scalar' && into.push(literal) > 0;
  if (literal.kind !== 'list' || literal.items.length !== size) return false;
  return literal.items.every((item) => flatten(item, inner, into));
}

export function parseArray(
  control: Control,
  literal: Literal,
  parseElement: (element: ScalarLiteral) => bigint | ValueProblem,
): bigint[] | ValueProblem {
  const capacity = capacityOf(control);
  const isDynamic = has(control, 'dynamic-array');
  if (capacity > MAX_ELEMENTS)
    return invalid(
      `its ${capacity} elements are more than the limit of ${MAX_ELEMENTS}; leave it out`,
    );
  if (literal.kind === 'scalar') {
    const element = parseElement(literal);
    return typeof element === 'bigint'
      ? Array<bigint>(isDynamic ? 1 : capacity).fill(element)
      : element;
  }
  const length = literal.kind === 'list' ? literal.items.length : 0;
  const isFlat = isDynamic ? length >= 1 && length <= capacity : length === capacity;
  const scalars: ScalarLiteral[] = [];
  const isNested = literal.kind === 'list' && literal.items[0]?.kind === 'list';
  if (!flatten(literal, isFlat && !isNested ? [length] : control.dims, scalars)) {
    const nested = control.dims.length > 1 ? `lists nested as ${control.dims.join('x')}, ` : '';
    const wanted = isDynamic
      ? `a list of 1..${capacity} values`
      : `${nested}a flat list of ${capacity}, or one value for all`;
    return invalid(`this is not the array's shape (it has ${length} at the top); give ${wanted}`);
  }
  const values: bigint[] = [];
  for (const each of scalars) {
    const element = parseElement(each);
    if (typeof element !== 'bigint') {
      return new ValueProblem(element.code, `at element ${values.length + 1}, ${element.message}`);
    }
    values.push(element);
  }
  return values;
}

/** The whole numbers under exactly these keys. */
function fieldsOf(literal: Literal, keys: readonly string[]): number[] | undefined {
  if (literal.kind !== 'map' || literal.entries.length !== keys.length) return undefined;
  const numbers = keys.map((key) => {
    const value = literal.entries.find((entry) => entry.key.toLowerCase() === key)?.value;
    return Number(value?.kind === 'scalar' ? integerOf(value.text) : undefined);
  });
  return numbers.some(Number.isNaN) ? undefined : numbers;
}

/** `1920x1080` */
export function sizeOf(text: string): Area | undefined {
  const [, width, height] = /^(\d{1,10}) ?[x×] ?(\d{1,10})$/i.exec(text.trim()) ?? [];
  return width && height ? { width: Number(width), height: Number(height) } : undefined;
}

const isSide = (side: number, least: number): boolean => side >= least && side < 2 ** 32;

export function parseArea(literal: Literal): Area | ValueProblem {
  const [width, height] = fieldsOf(literal, ['width', 'height']) ?? [];
  const fromMap = width === undefined || height === undefined ? undefined : { width, height };
  const area = literal.kind === 'scalar' ? sizeOf(literal.text) : fromMap;
  if (!area) return invalid('it takes an area; write 1920x1080 or { width: 1920, height: 1080 }');
  if (isSide(area.width, 1) && isSide(area.height, 1)) return area;
  return new ValueProblem('out-of-range', 'an area has sides of 1..4294967295');
}

/** Limits that the present value breaks are the firmware's mistake, and are left to the driver. */
function sideProblem(
  { sideLimits }: Control,
  rect: Rect,
  current?: Value,
): ValueProblem | undefined {
  if (!sideLimits) return undefined;
  const wrongSide = (area: Area): keyof Area | undefined =>
    (['width', 'height'] as const).find((side) => !isWithin(BigInt(area[side]), sideLimits[side]));
  const side = wrongSide(rect);
  if (!side || (current !== undefined && isArea(current) && wrongSide(current))) return undefined;
  return new ValueProblem(
    'out-of-range',
    `a ${side} of ${rect[side]} is out of range; use ${rangeText(sideLimits[side])}`,
  );
}

export function parseRect(
  control: Control,
  literal: Literal,
  current?: Value,
): Rect | ValueProblem {
  const fields = fieldsOf(literal, ['left', 'top', 'width', 'height']);
  if (!fields)
    return invalid('it takes a rectangle; write { left: 0, top: 0, width: 640, height: 480 }');
  const [left = 0, top = 0, width = 0, height = 0] = fields;
  const fits = (left | 0) === left && (top | 0) === top && isSide(width, 0) && isSide(height, 0);
  const rect = { left, top, width, height };
  if (fits) return sideProblem(control, rect, current) ?? rect;
  return new ValueProblem(
    'out-of-range',
    'a rectangle has 32-bit fields, and no negative width or height',
  );
}

export function parseBytes(control: Control, literal: Literal): Uint8Array | ValueProblem {
  const [entry, ...others] = literal.kind === 'map' ? literal.entries : [];
  const isHex = entry?.key.toLowerCase() === 'hex' && others.length === 0;
  const digits = isHex && entry.value.kind === 'scalar' ? entry.value.text.replace(/\s/g, '') : '';
  if (digits.length % 2 !== 0 || !/^[0-9a-f]+$/i.test(digits)) {
    return invalid(
      `it takes the bytes of a ${control.type}; write { hex: "00ff..." }, two digits a byte`,
    );
  }
  const bytes = Buffer.from(digits, 'hex');
  if (!control.elementSize) return bytes;
  const count = bytes.length / control.elementSize;
  const capacity = capacityOf(control);
  if (has(control, 'dynamic-array')) {
    if (Number.isInteger(count) && count <= capacity) return bytes;
    return invalid(
      `${bytes.length} bytes do not fit; give 1..${capacity} elements of ${control.elementSize} bytes`,
    );
  }
  if (count === capacity) return bytes;
  return invalid(
    `${bytes.length} bytes do not fit; give exactly ${capacity * control.elementSize}`,
  );
}
