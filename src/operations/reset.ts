import type { Session } from '../camera/camera.js';
import { type Snapshot, takeSnapshot, valueIn } from '../camera/snapshot.js';
import { type Control, has, isMenu, isPayload, shapeOf } from '../control/control.js';
import { ControlIndex } from '../control/names.js';
import { scalar } from '../control/literal.js';
import { isValid } from '../control/parse-value.js';
import { rangeOf } from '../control/range.js';
import { isAction, isSetting } from '../control/roles.js';
import type { Value } from '../control/value.js';
import type { Setting } from '../profile/profile.js';
import type { Reconciled } from '../reconcile/outcome.js';
import { reconcile } from '../reconcile/reconcile.js';
import { type Diagnostic, warning } from '../support/diagnostic.js';

/** A default that is safe to send. One that comes with a range that lies is not. */
async function soundDefault(
  session: Session,
  control: Control,
  snapshot: Snapshot,
): Promise<Value | undefined> {
  const current = valueIn(snapshot, control.id);
  const reported =
    (isPayload(control) ? await session.readDefault(control) : undefined) ?? control.default;
  if (reported === undefined || (typeof reported === 'bigint' && !rangeOf(control, current)))
    return undefined;
  const asElement =
    typeof reported === 'bigint' && shapeOf(control) === 'array'
      ? { ...control, dims: [] }
      : control;
  return isValid(asElement, reported, current) ? reported : undefined;
}

/** A number's default is looked up after the modes, which may move it. A menu may have that label. */
function defaultOf(control: Control, value: Value): Setting['value'] {
  return isPayload(control) || isMenu(control) ? value : scalar('default');
}

/** Puts the named controls back to their defaults, or with no names all that are plain settings. */
export async function reset(session: Session, names: readonly string[]): Promise<Reconciled> {
  const snapshot = await takeSnapshot(
    session,
    (control) => !isPayload(control) && !isAction(control),
  );
  const controls = [...snapshot.controls.values()];
  const index = new ControlIndex(controls, session.standardFirst);
  const settings: Setting[] = [];
  const leftOut: Diagnostic[] = [];

  const leaveOut = ({ name }: Control, cause: string): void => {
    leftOut.push(warning('left-out', `${name} is left as it is: ${cause}`));
  };

  const chosen = [...names];
  for (const control of names.length > 0 ? [] : controls) {
    if (!isSetting(control) || isPayload(control)) continue;
    const name = index.nameFor(control);
    if (name === undefined) leaveOut(control, 'another control has its name');
    else if (valueIn(snapshot, control.id) !== undefined) chosen.push(name);
    // An automatic mode that holds a control may refuse the read too.
    else if (!has(control, 'inactive'))
      leaveOut(control, 'it cannot be read; name it to reset it all the same');
  }
  for (const name of chosen) {
    const [control, another] = index.find(name);
    const value = control && (await soundDefault(session, control, snapshot));
    // The reconciler has the words for a wrong name, and for a control that it skips.
    if (!control || another || (value === undefined && !isSetting(control)))
      settings.push({ name, value: scalar('default') });
    else if (value !== undefined) settings.push({ name, value: defaultOf(control, value) });
    else leaveOut(control, 'the camera reports no valid default');
  }

  const reconciled = await reconcile(
    session,
    { layers: settings.map((setting) => [setting]) },
    { mode: 'apply' },
  );
  // That a manual value sleeps once its mode is back on automatic is news only if it was named.
  const outcomes = reconciled.outcomes.filter(
    ({ status }) => names.length > 0 || status !== 'skipped',
  );
  // To leave out everything is no success.
  const severity = settings.length > 0 ? 'warning' : 'error';
  return {
    ...reconciled,
    outcomes,
    diagnostics: [
      ...leftOut.map((each): Diagnostic => ({ ...each, severity })),
      ...reconciled.diagnostics,
    ],
  };
}
