import { type Snapshot, valueIn } from '../camera/snapshot.js';
import { type Control, has, shapeOf, TYPE_LIMITS } from '../control/control.js';
import { indexRemark } from '../control/parse-menu.js';
import { rangeOf } from '../control/range.js';
import {
  ignoresWrites,
  isAction,
  isMode,
  isVerifiable,
  mayFollowFormat,
  mayMoveRange,
  pairKey,
} from '../control/roles.js';
import { ValueProblem } from '../control/value-problem.js';
import { sameValue, type Value } from '../control/value.js';
import { conflict } from '../profile/conflicts.js';
import type { Setting } from '../profile/profile.js';
import { isLiteral, settingValue } from '../profile/setting-value.js';
import { type Diagnostic, error, note, warning } from '../support/diagnostic.js';
import { inactiveMessage } from './inactive.js';
import type { ReconcileOptions, SkipReason } from './outcome.js';
import type { Target } from './resolve.js';

interface Subject {
  readonly setting: Setting;
  readonly control: Control;
  readonly current: Value | undefined;
  /** Why it is invalid, or a warning about it. */
  readonly diagnostic?: Diagnostic | undefined;
}

export interface WriteStep extends Subject {
  readonly verdict: 'ok' | 'write';
  readonly desired: Value;
}

interface SkipStep extends Subject {
  readonly verdict: 'skip';
  readonly reason: SkipReason;
  readonly message: string;
  readonly desired?: Value;
}

interface OpenStep extends Subject {
  /** `wait`: invalid now, but a write still to come may move its range. `unknown`: only a driver could tell. */
  readonly verdict: 'invalid' | 'wait' | 'unknown';
  readonly diagnostic: Diagnostic;
  readonly desired?: undefined;
}

/** What to do about one target, as things stand. */
export type Step = WriteStep | SkipStep | OpenStep;

export interface PlanOptions extends Pick<ReconcileOptions, 'force' | 'actions' | 'settledRanges'> {
  /** Ids that were written in this pass, and will not be again. */
  readonly written?: ReadonlySet<number>;
  /** The picture format is about to change. */
  readonly formatPending?: boolean;
}

function permanentSkip(
  control: Control,
  actions: boolean | undefined,
): [SkipReason, string] | undefined {
  if (has(control, 'disabled')) return ['disabled', 'the driver has disabled it'];
  if (has(control, 'read-only')) return ['read-only', 'it cannot be changed'];
  if (isAction(control) && !actions)
    return ['action', 'it is an action, not a setting; "camprofile set" performs it'];
  return undefined;
}

function unknownRangeWarning({ setting, control, current }: Subject): Diagnostic | undefined {
  if (
    !TYPE_LIMITS.has(control.type) ||
    (control.menu && !control.menuAssumed) ||
    control.type === 'button' ||
    rangeOf(control, current)
  )
    return undefined;
  const { limits } = control;
  const cause = limits ? `the impossible range ${limits.min}..${limits.max}` : 'no range';
  return warning(
    'unknown-range',
    `${control.name}: the camera reports ${cause}, so the value is left to the driver`,
    setting.valueAt,
  );
}

function menuNote({ setting, control }: Subject, desired: Value): Diagnostic | undefined {
  const remark = isLiteral(setting.value)
    ? indexRemark(control, setting.value, desired)
    : undefined;
  return remark === undefined
    ? undefined
    : note('assumed', `${control.name}: ${remark}`, setting.valueAt);
}

function planStep(
  { setting, rivals }: Target,
  control: Control,
  snapshot: Snapshot,
  options: PlanOptions,
): Step {
  const current = valueIn(snapshot, control.id);
  const subject = { setting, control, current };
  if (control.forbidden !== undefined) {
    const message = control.forbidden;
    const diagnostic = warning('skipped', `${control.name} is skipped: ${message}`, setting.nameAt);
    return { ...subject, verdict: 'skip', reason: 'disabled', message, diagnostic };
  }
  const skip = permanentSkip(control, options.actions);
  if (skip) return { ...subject, verdict: 'skip', reason: skip[0], message: skip[1] };

  const desired = settingValue(control, setting, current);
  if (desired instanceof ValueProblem) {
    const [message, at] = [`${control.name}: ${desired.message}`, setting.valueAt];
    if (desired.code === 'unlisted-menu')
      return { ...subject, verdict: 'unknown', diagnostic: warning('unknown-range', message, at) };
    return { ...subject, verdict: 'invalid', diagnostic: error(desired.code, message, at) };
  }
  const rival = rivals.find((each) => {
    const other = settingValue(control, each, current);
    return other instanceof ValueProblem || !sameValue(other, desired);
  });
  if (rival) return { ...subject, verdict: 'invalid', diagnostic: conflict(rival, setting) };

  if (has(control, 'inactive')) {
    return {
      ...subject,
      desired,
      verdict: 'skip',
      reason: 'inactive',
      message: inactiveMessage(control, snapshot, { setting }),
    };
  }
  if (ignoresWrites(control)) {
    return {
      ...subject,
      desired,
      verdict: 'skip',
      reason: 'volatile',
      message: 'the camera sets it by itself, and ignores writes',
    };
  }
  // Such a control acts on every write, which is what somebody who names it to `set` is after.
  const isForced = options.force === true || (options.actions && has(control, 'execute-on-write'));
  const isOk = !isForced && isVerifiable(control) && sameValue(current, desired, setting.tolerance);
  // Every setting of every pass ends here, and V8 is slow to add to an object that a spread has made.
  return {
    setting,
    control,
    current,
    desired,
    verdict: isOk ? 'ok' : 'write',
    diagnostic: unknownRangeWarning(subject) ?? menuNote(subject, desired),
  };
}

const isPending = (step: Step, written: PlanOptions['written']): step is WriteStep =>
  step.verdict === 'write' && !written?.has(step.control.id);

export const changingModes = (
  steps: readonly Step[],
  written?: PlanOptions['written'],
): WriteStep[] =>
  steps
    .filter((step) => isPending(step, written))
    .filter(({ control, current, desired }) => isMode(control) && !sameValue(current, desired));

/** A step for each target. Pure: the same snapshot gives the same plan. */
export function plan(targets: readonly Target[], snapshot: Snapshot, options: PlanOptions): Step[] {
  const steps = targets.flatMap((target) => {
    const control = snapshot.controls.get(target.id);
    if (!control) return [];
    return planStep(
      target,
      { ...control, ...options.settledRanges?.get(control.id) },
      snapshot,
      options,
    );
  });
  if (options.settledRanges) return steps;
  const modes = changingModes(steps, options.written);
  return steps.map((step) => {
    if (step.verdict !== 'invalid' || step.diagnostic.code === 'conflict') return step;
    const { control, diagnostic } = step;
    const isAboutRange = diagnostic.code !== 'invalid-value';
    const followsMode = isAboutRange && modes.some((mode) => mayMoveRange(mode.control, control));
    const followsFormat =
      options.formatPending &&
      mayFollowFormat(control) &&
      (isAboutRange || shapeOf(control) === 'array');
    return followsMode || followsFormat ? { ...step, verdict: 'wait' } : step;
  });
}

/**
 * The next steps to write in one go: the modes, then the values, then what cannot be read back or
 * taken back. Empty when there is nothing left to do.
 */
export function nextBatch(steps: readonly Step[], written: ReadonlySet<number>): WriteStep[] {
  const pending = steps.filter((step) => isPending(step, written));
  const modes = pending.filter(({ control }) => isMode(control) && !isAction(control));
  const firstModes = modes.filter(
    (step) => !modes.some((mode) => mayMoveRange(mode.control, step.control)),
  );
  const values = pending.filter(({ control }) => isVerifiable(control));
  const batch = [firstModes, modes, values, pending].find((stage) => stage.length > 0) ?? [];
  const keys = new Set(batch.map(({ control }) => pairKey(control)));
  const otherHalves = steps.filter(
    (step): step is WriteStep =>
      step.verdict === 'ok' && keys.has(pairKey(step.control)) && !written.has(step.control.id),
  );
  return [...batch, ...otherHalves].sort((a, b) => Math.abs(a.control.id) - Math.abs(b.control.id));
}
