import { capacityOf, type Control, has, isMenu, type Limits, shapeOf } from './control.js';
import { integerOf } from './literal.js';
import { rangeOf, rangeText } from './range.js';
import { amountText, rawPer, type Unit, unitOf, withSymbol } from './units.js';
import { hexOf, isArea, type Value } from './value.js';

export function hexMask(bits: bigint): string {
  return `0x${bits.toString(16).padStart(8, '0')}`;
}

export function labelOf(control: Control, value: Value | undefined): string | undefined {
  return control.menu?.find(({ index }) => BigInt(index) === value)?.label;
}

/** A value in a few words, for people. */
export function valueText(control: Control, value: Value): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') {
    if (control.type === 'bool' && (value === 0n || value === 1n)) return value ? 'on' : 'off';
    if (control.type === 'bitmask') return hexMask(value);
    const label = labelOf(control, value)?.trim() ?? '';
    return label === '' ? value.toString() : label;
  }
  if (isArea(value)) {
    return `${'left' in value ? `(${value.left},${value.top})/` : ''}${value.width}x${value.height}`;
  }
  const rest = value.length > 6 ? `... (${value.length})` : '';
  if (Array.isArray(value)) return `[${value.slice(0, 6).join(', ')}${rest && `, ${rest}`}]`;
  return `${hexOf(value.subarray(0, 6))}${rest}`;
}

/** A value in its control's unit, which parseValue takes back: `10 ms`. Undefined if it has none. */
export function unitText(control: Control, value: Value | undefined): string | undefined {
  const unit = unitOf(control);
  const raw = isMenu(control) ? integerOf(labelOf(control, value) ?? '') : value;
  return unit && typeof raw === 'bigint'
    ? withSymbol(amountText(unit, raw), unit.symbol)
    : undefined;
}

/** Whether the raw number is the amount already, as with kelvins. */
const isUnscaled = (unit: Unit): boolean => rawPer(unit, unit.symbol) === 1;

/** As valueText, with the unit beside the number: `100 (10 ms)`, `5200 K`. */
export function valueWithUnit(control: Control, value: Value): string {
  const [unit, amount] = [unitOf(control), unitText(control, value)];
  if (!unit || amount === undefined) return valueText(control, value);
  return isUnscaled(unit) ? amount : `${valueText(control, value)} (${amount})`;
}

function rangeWithUnit(range: Limits, unit: Unit | undefined): string {
  if (!unit) return rangeText(range);
  if (isUnscaled(unit)) return rangeText(range, withSymbol('', unit.symbol));
  const ends = `${amountText(unit, range.min)}..${amountText(unit, range.max)}`;
  return rangeText(range, ` (${withSymbol(ends, unit.symbol)})`);
}

function numberLimitsText(control: Control, current: Value | undefined): string {
  if (control.type === 'bool') return 'on or off';
  if (control.type === 'button') return '';
  const range = rangeOf(control, current);
  if (!range) return 'range unknown';
  if (control.type === 'bitmask') return `mask ${hexMask(range.max)}`;
  return rangeWithUnit(range, isMenu(control) ? undefined : unitOf(control));
}

/** What a control takes, short of its menu's items: `0..250, step 5`. */
export function limitsText(control: Control, current?: Value): string {
  const dims = `${has(control, 'dynamic-array') ? 'up to ' : ''}${control.dims.join('x')}`;
  switch (shapeOf(control)) {
    case 'number':
      return numberLimitsText(control, current);
    case 'array':
      return `${dims} of ${numberLimitsText(control, current)}`;
    case 'string':
      return `text of ${numberLimitsText(control, undefined)} bytes`;
    case 'area':
      return 'width x height';
    case 'rect':
      return 'left, top, width, height';
    case 'bytes':
      return control.elementSize ? `${control.elementSize * capacityOf(control)} bytes` : 'bytes';
  }
}

/** What a control takes and its default, for a comment in a profile. */
export function choicesText(control: Control, current?: Value): string {
  const items = isMenu(control) ? (control.menu ?? []) : [];
  const labels = items.slice(0, 24).map(({ index, label }) => `${index}: ${label}`);
  if (items.length > labels.length) labels.push('...');
  const choices = labels.length > 0 ? labels.join(', ') : limitsText(control, current);
  const hasDefault = control.default !== undefined && shapeOf(control) === 'number';
  return hasDefault ? `${choices}; default ${valueText(control, control.default)}` : choices;
}
