import { CameraError } from '../camera/camera-error.js';
import { type Camera, cameraName, type Session } from '../camera/camera.js';
import { type Snapshot, takeSnapshot, valueIn } from '../camera/snapshot.js';
import { type Control, has, hexId, isPayload } from '../control/control.js';
import { choicesText, limitsText, unitText, valueText } from '../control/describe.js';
import { ControlIndex } from '../control/names.js';
import { isValid } from '../control/parse-value.js';
import { isAction, isSetting } from '../control/roles.js';
import { CID } from '../control/standard.js';
import type { Value } from '../control/value.js';
import type { MatchRule } from '../profile/profile.js';
import {
  type CommentedLine,
  matchLines,
  yamlComment,
  yamlText,
  yamlValue,
} from '../profile/write-yaml.js';
import { releaseHint } from '../reconcile/inactive.js';
import { type Diagnostic, error, note, warning } from '../support/diagnostic.js';
import { LIMITS } from '../support/limits.js';
import { dependsOnKernel, isSecondName, mayBeAbsent } from './optional-controls.js';
import { holdersIn } from './resolved-settings.js';
import { wrapComments } from './wrap-comments.js';

export interface SaveOptions {
  /** Include payload controls, some of which are a camera's calibration memory. */
  readonly all?: boolean | undefined;
  /** Keep only what differs from its default. */
  readonly changed?: boolean | undefined;
}

export interface Saved {
  readonly text: string;
  readonly count: number;
  readonly diagnostics: readonly Diagnostic[];
}

/** The key that means this control and no other: its name, or its id where names collide. */
export function keyFor(control: Control, index: ControlIndex): string {
  const name = index.nameFor(control) ?? control.name;
  return name === hexId(control.id) ? name : yamlText(name);
}

function isDefault(control: Control, value: Value): boolean {
  return [value].flat().every((each) => each === control.default);
}

/** Takes a line's share of what one profile may hold, so that what is saved can be read. */
function roomKeeper(): (code: string) => boolean {
  let [values, bytes] = [LIMITS.values * 0.75, LIMITS.profileBytes * 0.75];
  return (code) => {
    const count = code.length > bytes ? Infinity : code.split(/[,[]/).length + 1;
    if (count > values) return false;
    [values, bytes] = [values - count, bytes - code.length];
    return true;
  };
}

const remark = (comment: string): CommentedLine => ({ code: '', comment });

/** The value in its unit, and what the control takes. */
function commentOn(control: Control, value: Value): string {
  const amount = unitText(control, value);
  return `${amount === undefined ? '' : `${amount}; `}${choicesText(control, value)}`;
}

/** A line that the user can uncomment, once the automatic mode is off. */
function inactiveLine(control: Control, key: string, value: Value, now: Snapshot): CommentedLine {
  const isUsable = typeof value === 'bigint' && isValid(control, value, value);
  const comment = isUsable ? commentOn(control, value) : choicesText(control, value);
  return {
    code: `# ${key}: ${isUsable ? yamlValue(control, value) : 'default'}`,
    comment: `${comment}; ${releaseHint(control, now) ?? 'change a mode'} to use it`,
  };
}

function lineFor(
  control: Control,
  key: string,
  snapshot: Snapshot,
  { changed }: SaveOptions,
): CommentedLine | undefined {
  const value = snapshot.readings.get(control.id);
  if (value === undefined) return undefined;
  if (value instanceof CameraError) return remark(`${key} is left out: it cannot be read`);
  if (has(control, 'inactive'))
    return changed ? undefined : inactiveLine(control, key, value, snapshot);
  if (!isValid(control, value, value)) {
    const valid = control.menu ? 'its menu' : limitsText(control, value);
    return remark(
      `${key} is left out: the camera reports ${valueText(control, value)}, which is not in ${valid}`,
    );
  }
  if ((changed === true || dependsOnKernel(control)) && isDefault(control, value)) return undefined;
  const code = mayBeAbsent(control)
    ? `${key}:\n    value: ${yamlValue(control, value, '    ')}\n    optional: true`
    : `${key}: ${yamlValue(control, value)}`;
  return { code, comment: commentOn(control, value) };
}

function savedControls({ controls }: Snapshot, { all }: SaveOptions): Control[] {
  const every = [...controls.values()];
  return every.filter(
    (it) => isSetting(it) && (all === true || !isPayload(it)) && !isSecondName(it, every),
  );
}

const LOCKABLE = [CID.EXPOSURE_ABSOLUTE, CID.WHITE_BALANCE_TEMPERATURE, CID.FOCUS_ABSOLUTE];

const isAutomatic = (now: Snapshot): boolean =>
  LOCKABLE.some((id) => holdersIn(now, id).length > 0);

const LOCK_HINT = '"camprofile lock" turns what the automatic modes have found into fixed values';

/** A snapshot as a commented profile. An empty `rule` leaves `match` out. */
export function profileText(
  camera: Camera,
  rule: MatchRule,
  snapshot: Snapshot,
  index: ControlIndex,
  options: SaveOptions,
): Saved {
  const lines: CommentedLine[] = [];
  const warnings: Diagnostic[] = [];
  const hasRoomFor = roomKeeper();
  let heading: string | undefined;
  for (const control of savedControls(snapshot, options)) {
    const reading = snapshot.readings.get(control.id);
    if (reading instanceof CameraError) {
      const message = `${control.name} could not be read, so it is left out: ${reading.message}`;
      warnings.push({ ...warning('read-failed', message), camera: camera.path });
    }
    const line = lineFor(control, keyFor(control, index), snapshot, options);
    if (!line) continue;
    const cause = !index.nameFor(control)
      ? 'another control has its name'
      : !hasRoomFor(line.code) && 'it is too large for a profile';
    if (heading !== undefined && heading !== control.heading) lines.push({ code: '' });
    heading = control.heading;
    lines.push(cause ? remark(`${control.name} is left out: ${cause}`) : line);
  }
  const count = lines.filter(({ code }) => /^[^#]/.test(code)).length;
  const match =
    Object.keys(rule).length > 0
      ? matchLines(rule)
      : [
          yamlComment(
            'The camera was not identified, so there is no "match": name this file to use it.',
          ),
        ];
  const text = [
    yamlComment('A camprofile profile. Edit it, then run "camprofile apply" on it.'),
    yamlComment('A control that is not named here is left as it is.'),
    ...(isAutomatic(snapshot) ? [yamlComment(`${LOCK_HINT}.`)] : []),
    `description: ${yamlText(cameraName(camera))}`,
    ...match,
    lines.length > 0 ? 'controls:' : 'controls: {}',
    ...wrapComments(lines),
    '',
  ].join('\n');
  return { text, count, diagnostics: warnings };
}

/** The camera's present state as a profile. It comes with an error if every read failed. */
export async function saveProfile(
  camera: Camera,
  session: Session,
  rule: MatchRule,
  options: SaveOptions,
): Promise<Saved> {
  const snapshot = await takeSnapshot(
    session,
    (control) => !isAction(control) && (options.all === true || !isPayload(control)),
  );
  const index = new ControlIndex([...snapshot.controls.values()], session.standardFirst);
  const saved = profileText(camera, rule, snapshot, index, options);
  const isUnread = ({ id }: Control): boolean => valueIn(snapshot, id) === undefined;
  const diagnostics = [...saved.diagnostics];
  if (diagnostics.length > 0 && savedControls(snapshot, options).every(isUnread))
    diagnostics.push(error('read-failed', 'no setting could be read, so nothing was saved'));
  if (isAutomatic(snapshot))
    diagnostics.push(note('left-out', `an automatic mode is on; ${LOCK_HINT}`));
  return { ...saved, diagnostics };
}
