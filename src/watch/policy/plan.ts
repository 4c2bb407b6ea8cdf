import { type Control, isVendor } from '../../control/control.js';
import { rangeOf } from '../../control/range.js';
import { isMode, switchesOver } from '../../control/roles.js';
import type { Change } from '../../control/value.js';
import type { Outcome } from '../../reconcile/outcome.js';
import { nextBatch, type WriteStep } from '../../reconcile/plan.js';
import type { Plan } from './state.js';

/** Whether the camera took the setting, as far as anybody can tell. */
export const isHeld = ({ status }: Outcome): boolean => status !== 'failed' && status !== 'skipped';

/** On uvcvideo a mode's event is the only sign that another program has let the camera move a value. */
export function idsToHear(controls: readonly (Control | undefined)[], isUvc: boolean): number[] {
  const ids = controls.flatMap((control) => control?.id ?? []);
  const modes = isUvc ? ids.flatMap(switchesOver).map(({ id }) => id) : [];
  return [...new Set([...ids, ...modes])].sort((a, b) => a - b);
}

/** The writes that these outcomes have proved, in the reconciler's order. */
export function planOf(outcomes: readonly Outcome[]): Plan {
  const steps = outcomes
    .filter(isHeld)
    .flatMap(({ setting, control, desired }): WriteStep[] =>
      control && desired !== undefined
        ? [{ verdict: 'write', setting, control, desired, current: undefined }]
        : [],
    );
  const plan: Change[][] = [];
  const written = new Set<number>();
  for (let batch = nextBatch(steps, written); batch.length > 0; batch = nextBatch(steps, written)) {
    plan.push(batch.map(({ control, desired }) => ({ control, value: desired })));
    for (const { control } of batch) written.add(control.id);
  }
  return plan;
}

/** As v4l2-ctl prints them on any kernel. */
const PICTURE_CONTROL =
  /^(brightness|contrast|saturation|hue|gamma|sharpness|backlight_compensation|(\w+_)?gain|(red|blue)_balance|white_balance_(temperature|\w+_component)|exposure(_time)?(_absolute)?|(focus|iris)_absolute)$/;

/** The value one step away, for firmware that skips a write of the value that it remembers. */
export function nudgeOf({ control, value }: Change): Change | undefined {
  const isPicture =
    control.type === 'int' &&
    !isVendor(control) &&
    !isMode(control) &&
    PICTURE_CONTROL.test(control.name);
  const range = isPicture ? rangeOf(control) : undefined;
  // An integer with two values is a switch.
  if (!range || typeof value !== 'bigint' || range.max - range.min < 2n * range.step)
    return undefined;
  return {
    control,
    value: value - range.step >= range.min ? value - range.step : value + range.step,
  };
}
