import { CameraError } from '../camera/camera-error.js';
import { type Camera, cameraTitle, type Reading } from '../camera/camera.js';
import { type Control, shapeOf } from '../control/control.js';
import { limitsText, unitText, valueText, valueWithUnit } from '../control/describe.js';
import {
  type Format,
  type FormatChoice,
  formatText,
  fpsChoicesText,
  sizeChoiceText,
} from '../control/format.js';
import { type Cell, stdout, table } from './terminal.js';

export interface Shown {
  readonly camera: Camera;
  readonly controls: readonly Control[];
  readonly readings: ReadonlyMap<number, Reading>;
  readonly format?: Format;
  readonly formats?: readonly FormatChoice[] | undefined;
}

/** Flags that only repeat what the type or the range shows. */
const IMPLIED_FLAGS = ['has-payload', 'has-min-max'];

function controlRow(control: Control, reading: Reading | undefined): Cell[] {
  const failed = reading instanceof CameraError;
  const value = failed ? undefined : reading;
  const flags = control.flags.filter((flag) => !IMPLIED_FLAGS.includes(flag));
  const isDormant = flags.includes('inactive') || flags.includes('disabled');
  const hasDefault = control.default !== undefined && control.type !== 'button';
  const element = shapeOf(control) === 'array' ? { ...control, dims: [] } : control;
  const assumedItems = control.menu?.length ? 'items assumed' : 'items unknown';
  const facts = [
    control.menu ? '' : limitsText(control, value),
    hasDefault ? `default ${valueText(element, control.default)}` : '',
    ...flags,
    control.forbidden ?? '',
    control.menuAssumed ? assumedItems : '',
  ];
  return [
    [isDormant ? 'dim' : undefined, control.name],
    failed
      ? ['red', 'unreadable']
      : [isDormant ? 'dim' : 'green', value === undefined ? '-' : valueWithUnit(control, value)],
    ['dim', control.type],
    facts.filter(Boolean).join('; '),
  ];
}

function controlLines({ controls, readings }: Shown): string[] {
  const rows = table(controls.map((control) => controlRow(control, readings.get(control.id))));
  return controls.flatMap((control, i) => [
    ...(control.heading === controls[i - 1]?.heading
      ? []
      : ['', stdout.paint('cyan', control.heading)]),
    rows[i] ?? '',
    ...(control.menu ?? []).map(({ index, label }) => {
      const isCurrent = readings.get(control.id) === BigInt(index);
      const amount = unitText(control, BigInt(index));
      return stdout.paint(
        isCurrent ? undefined : 'dim',
        `    ${isCurrent ? '*' : ' '} ${index}: ${label}${amount ? ` (${amount})` : ''}`,
      );
    }),
  ]);
}

function formatLines({ format = {}, formats }: Shown): string[] {
  const choices = (formats ?? []).flatMap(({ pixelFormat, description, sizes }) => [
    `  ${stdout.paint('green', pixelFormat)}  ${stdout.paint('dim', description)}`,
    ...table(
      sizes.map((size) => [
        sizeChoiceText(size),
        size.fps.length > 0 ? `${fpsChoicesText(size).join(', ')} fps` : '',
      ]),
      '    ',
    ),
  ]);
  return [
    '',
    stdout.paint('cyan', `Formats (now ${formatText(format) || 'unknown'})`),
    ...(choices.length > 0 ? choices : ['  none listed']),
  ];
}

export function shownLines(shown: Shown, formatsOnly: boolean): string[] {
  const body = formatsOnly ? formatLines(shown) : controlLines(shown);
  return [
    stdout.paint('bold', cameraTitle(shown.camera)),
    ...(body.length > 0 ? body : ['  no controls']),
  ];
}
