import { holdersIn } from '../../authoring/resolved-settings.js';
import { CameraError } from '../../camera/camera-error.js';
import { type Snapshot, valueIn } from '../../camera/snapshot.js';
import { type Control, has, isMenu, shapeOf } from '../../control/control.js';
import {
  choicesText,
  hexMask,
  unitText,
  valueText,
  valueWithUnit,
} from '../../control/describe.js';
import { highest, rangeOf } from '../../control/range.js';
import type { Value } from '../../control/value.js';
import { yamlValue } from '../../profile/write-yaml.js';
import { inactiveMessage } from '../../reconcile/inactive.js';
import { printable } from '../../support/printable.js';
import { isChangeable, isSmall } from '../../authoring/values.js';
import type { ControlView, Widget } from '../view.js';

function widgetOf(control: Control, value: Value | undefined): Widget {
  if (!isChangeable(control)) return { kind: 'reading' };
  if (control.type === 'button') return { kind: 'button' };
  if (shapeOf(control) !== 'number' || control.type === 'bitmask') return { kind: 'text' };
  if (isMenu(control)) {
    const items = (control.menu ?? []).map(({ index, label }) => ({
      value: String(index),
      label: printable(label.trim() || String(index)),
    }));
    return items.length > 0 ? { kind: 'menu', items } : { kind: 'text' };
  }
  const range = rangeOf(control, value);
  if (!range) return { kind: 'text' };
  const [min, max, step] = [Number(range.min), Number(highest(range)), Number(range.step)];
  if (min === 0 && max === 1) return { kind: 'switch' };
  // A browser's slider holds a double.
  return [min, max].every(Number.isSafeInteger)
    ? { kind: 'slider', min, max, step }
    : { kind: 'text' };
}

function typed(control: Control, value: Value, { kind }: Widget): string {
  if (kind === 'reading') return printable(valueText(control, value));
  if (typeof value === 'string') return value;
  if (typeof value !== 'bigint') return yamlValue(control, value).replace(/\n */g, ' ');
  return control.type === 'bitmask' ? hexMask(value) : value.toString();
}

function whyHeld(control: Control, now: Snapshot): string | undefined {
  const reading = now.readings.get(control.id);
  if (!isSmall(control)) return 'Too large to edit here';
  if (has(control, 'grabbed')) return 'Locked while the camera streams';
  if (!has(control, 'inactive'))
    return reading instanceof CameraError && !isChangeable(control) ? 'Cannot be read' : undefined;
  const holders = holdersIn(now, control.id).flatMap(({ id }) => {
    const [mode, value] = [now.controls.get(id), valueIn(now, id)];
    return mode && value !== undefined ? `${mode.label}: ${valueText(mode, value)}` : [];
  });
  return holders.length > 0
    ? `Held by ${holders.join(' and ')}`
    : `Inactive: ${inactiveMessage(control, now)}`;
}

export function controlView(
  control: Control,
  now: Snapshot,
  isInProfile: boolean,
  backTo: Value | undefined,
): ControlView {
  const value = valueIn(now, control.id);
  const widget = widgetOf(control, value);
  const held = whyHeld(control, now);
  return {
    id: control.id,
    name: printable(control.name),
    label: printable(control.label),
    heading: printable(control.heading),
    widget,
    value: value === undefined ? undefined : typed(control, value, widget),
    amount: unitText(control, value),
    choices: printable(choicesText(control, value)),
    held: held && printable(held),
    back:
      backTo === undefined
        ? undefined
        : {
            to: isInProfile ? 'profile' : 'before',
            text: printable(valueWithUnit(control, backTo)),
          },
    isInProfile,
  };
}
