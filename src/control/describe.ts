import { capacityOf, type Control, has, isMenu, shapeOf } from './control.js';
import { rangeOf, rangeText } from './range.js';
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

function numberLimitsText(control: Control, current: Value | undefined): string {
  if (control.type === 'bool') return 'on or off';
  if (control.type === 'button') return '';
  const range = rangeOf(control, current);
  if (!range) return 'range unknown';
  return control.type === 'bitmask' ? `mask ${hexMask(range.max)}` : rangeText(range);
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
