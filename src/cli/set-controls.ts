/** What `set` does on an open camera. */
import { CameraError } from '../camera/camera-error.js';
import type { Reading, Session } from '../camera/camera.js';
import { type Control, has } from '../control/control.js';
import { valueWithUnit } from '../control/describe.js';
import { scalar } from '../control/literal.js';
import { parseValue } from '../control/parse-value.js';
import { isScale, type Stepped, stepFrom, toggled } from '../control/relative.js';
import { isAction } from '../control/roles.js';
import { ValueProblem } from '../control/value-problem.js';
import type { Assignment } from '../profile/parse-assignments.js';
import type { Setting } from '../profile/profile.js';
import type { Outcome, Reconciled } from '../reconcile/outcome.js';
import { reconcile } from '../reconcile/reconcile.js';
import { type Diagnostic, error, note } from '../support/diagnostic.js';
import { readNamed } from './read-named.js';

interface Resolved {
  readonly setting: Setting;
  readonly control?: Control;
  /** An error, or a note that the step was cut short. */
  readonly diagnostic?: Diagnostic | undefined;
}

const isToggle = ({ value }: Assignment): boolean =>
  value.kind === 'scalar' && !value.quoted && value.text.trim().toLowerCase() === 'toggle';

const isRelative = (each: Assignment): boolean => each.direction !== undefined || isToggle(each);

function relativeValue(
  { direction, value }: Assignment,
  control: Control,
  current: Reading | undefined,
): Stepped | ValueProblem {
  const invalid = (cause: string): ValueProblem =>
    new ValueProblem('invalid-value', `${cause}; write ${control.name}=VALUE`);
  if (isAction(control)) return invalid('it is an action, and has no value to start from');
  if (!isScale(control)) return invalid(`a ${control.type} control cannot step or toggle`);
  if (typeof current !== 'bigint') return invalid('it cannot be read, so it cannot step or toggle');
  if (direction === undefined) {
    const other = toggled(control, current);
    return other instanceof ValueProblem ? other : { value: other };
  }
  if (value.kind !== 'scalar') return invalid(`a step cannot be a ${value.kind}`);
  return stepFrom(control, current, direction, value.text);
}

function resolve(assignment: Assignment, control: Control, current: Reading | undefined): Resolved {
  const { name, direction } = assignment;
  // To a string, a button, or a menu with such an item, "toggle" is a value.
  const isValue = !direction && !(parseValue(control, scalar('toggle')) instanceof ValueProblem);
  const isSkipped =
    has(control, 'disabled') || has(control, 'read-only') || control.forbidden !== undefined;
  if (isValue || isSkipped) return { setting: assignment };
  const failed = (diagnostic: Diagnostic): Resolved => ({
    setting: assignment,
    control,
    diagnostic,
  });
  if (current instanceof CameraError)
    return failed(error('read-failed', `${control.name} cannot be read: ${current.message}`));
  const result = relativeValue(assignment, control, current);
  if (result instanceof ValueProblem)
    return failed(error('invalid-value', `${control.name}: ${result.message}`));
  const { value, stoppedAt } = result;
  const stop = `${control.name} stops at the end of its range: its ${stoppedAt} is ${valueWithUnit(control, value)}`;
  return { setting: { name, value }, control, diagnostic: stoppedAt && note('out-of-range', stop) };
}

/** Steps and toggles start from what the camera holds just before the write. */
export async function setControls(
  session: Session,
  assignments: readonly Assignment[],
  strict: boolean | undefined,
): Promise<Reconciled> {
  const names = assignments.filter(isRelative).map(({ name }) => name);
  const { found, diagnostics: unfound } = await readNamed(session, names);
  const resolved = assignments.map((each): Resolved => {
    const named = isRelative(each) ? found.get(each.name) : undefined;
    return named ? resolve(each, named.control, named.reading) : { setting: each };
  });
  const failures = resolved.flatMap(({ setting, control, diagnostic }) =>
    diagnostic?.severity === 'error' ? [{ setting, control, diagnostic }] : [],
  );
  if (names.some((name) => !found.has(name)) || failures.length > 0) {
    return {
      outcomes: failures.map(({ setting, control, diagnostic }): Outcome => {
        return { setting, control, status: 'failed', message: diagnostic.message };
      }),
      diagnostics: [...unfound, ...failures.map(({ diagnostic }) => diagnostic)],
      invalid: true,
    };
  }
  const desired = { layers: [resolved.map(({ setting }) => setting)] };
  const run = await reconcile(session, desired, { mode: 'apply', actions: true, strict });
  const isTaken = ({ setting }: Resolved): boolean =>
    run.wrote === true &&
    run.outcomes.some((each) => each.setting === setting && each.status !== 'skipped');
  const notes = resolved.filter(isTaken).flatMap(({ diagnostic }) => diagnostic ?? []);
  return { ...run, diagnostics: [...run.diagnostics, ...notes] };
}
