import { type Snapshot, valueIn } from '../camera/snapshot.js';
import type { Control } from '../control/control.js';
import { holdersOf, mayAffect, releasedFlags, switchesOver } from '../control/roles.js';
import type { Value } from '../control/value.js';
import { inactiveMessage } from './inactive.js';
import { changingModes, type Step } from './plan.js';

/** The plan as it would stand once the modes were written, for a run that may not write them. */
export function predict(steps: readonly Step[], snapshot: Snapshot): Step[] {
  const modes = changingModes(steps);
  const now = (id: number): Value | undefined => valueIn(snapshot, id);
  const then = (id: number): Value | undefined =>
    modes.find(({ control }) => control.id === id)?.desired ?? now(id);
  const controlOf = (id: number): Control | undefined => snapshot.controls.get(id);
  return steps.map((step): Step => {
    const { control, desired } = step;
    if (desired === undefined) return step;
    const [isHeld, willBeHeld] = [
      holdersOf(control.id, now, controlOf).length > 0,
      holdersOf(control.id, then, controlOf).length > 0,
    ];
    if (step.verdict === 'skip') {
      const isOverIt = (mode: Control): boolean =>
        switchesOver(control.id).some(({ id }) => id === mode.id) || mayAffect(mode, control);
      const wakes = !willBeHeld && modes.some((mode) => isOverIt(mode.control));
      if (step.reason !== 'inactive' || !wakes) return step;
      const flags = releasedFlags(control);
      return {
        setting: step.setting,
        control: { ...control, flags },
        current: step.current,
        desired,
        verdict: 'write',
      };
    }
    if (isHeld || !willBeHeld) return step;
    return {
      ...step,
      desired,
      verdict: 'skip',
      reason: 'inactive',
      message: inactiveMessage(control, snapshot, { modeValue: then, setting: step.setting }),
    };
  });
}
