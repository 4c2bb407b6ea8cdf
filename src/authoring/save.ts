import { CameraError } from '../camera/camera-error.js';
import { type Camera, cameraName, type Session } from '../camera/camera.js';
import { type Snapshot, takeSnapshot } from '../camera/snapshot.js';
import { type Control, has, hexId, isPayload, isReadable } from '../control/control.js';
import { choicesText, limitsText, valueText } from '../control/describe.js';
import { ControlIndex } from '../control/names.js';
import { isValid } from '../control/parse-value.js';
import { isAction } from '../control/roles.js';
import type { Value } from '../control/value.js';
import type { MatchRule } from '../profile/profile.js';
import {
  alignComments,
  type CommentedLine,
  matchLines,
  yamlComment,
  yamlText,
  yamlValue,
} from '../profile/write-yaml.js';
import { releaseHint } from '../reconcile/inactive.js';
import { LIMITS } from '../support/limits.js';

export interface SaveOptions {
  /** Include payload controls, some of which are a camera's calibration memory. */
  readonly all?: boolean | undefined;
  /** Keep only what differs from its default. */
  readonly changed?: boolean | undefined;
}

export interface Saved {
  readonly text: string;
  readonly count: number;
}

/** Whether a control is state that a profile can hold, now or once a mode wakes it. */
export function isSetting(control: Control): boolean {
  const isAlwaysVolatile = has(control, 'volatile') && !has(control, 'inactive');
  return (
    isReadable(control) && !isAction(control) && !has(control, 'read-only') && !isAlwaysVolatile
  );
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

function lineFor(
  control: Control,
  key: string,
  snapshot: Snapshot,
  options: SaveOptions,
): CommentedLine | undefined {
  const value = snapshot.readings.get(control.id);
  const remark = (comment: string): CommentedLine | undefined =>
    options.changed ? undefined : { code: '', comment };
  if (value === undefined) return undefined;
  if (value instanceof CameraError) return remark(`${key} is left out: it cannot be read`);
  const choices = choicesText(control, value);
  if (has(control, 'inactive')) {
    const example =
      typeof value === 'bigint' && isValid(control, value, value)
        ? yamlValue(control, value)
        : 'default';
    return remark(
      `${key}: ${example}  # ${choices}; ${releaseHint(control, snapshot) ?? 'change a mode'} to use it`,
    );
  }
  if (!isValid(control, value, value)) {
    const valid = control.menu ? 'its menu' : limitsText(control, value);
    return {
      code: '',
      comment: `${key} is left out: the camera reports ${valueText(control, value)}, which is not in ${valid}`,
    };
  }
  if (options.changed && isDefault(control, value)) return undefined;
  return { code: `${key}: ${yamlValue(control, value)}`, comment: choices };
}

/** A snapshot as a commented profile. An empty `rule` leaves `match` out. */
export function profileText(
  camera: Camera,
  rule: MatchRule,
  snapshot: Snapshot,
  index: ControlIndex,
  options: SaveOptions,
): Saved {
  const lines: CommentedLine[] = [];
  const hasRoomFor = roomKeeper();
  let heading: string | undefined;
  for (const control of snapshot.controls.values()) {
    const isWanted = isSetting(control) && (options.all === true || !isPayload(control));
    const line = isWanted ? lineFor(control, keyFor(control, index), snapshot, options) : undefined;
    if (!line) continue;
    const cause = !index.nameFor(control)
      ? 'another control has its name'
      : !hasRoomFor(line.code) && 'it is too large for a profile';
    if (heading !== undefined && heading !== control.heading) lines.push({ code: '' });
    heading = control.heading;
    lines.push(cause ? { code: '', comment: `${control.name} is left out: ${cause}` } : line);
  }
  const count = lines.filter(({ code }) => code !== '').length;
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
    `description: ${yamlText(cameraName(camera))}`,
    ...match,
    lines.length > 0 ? 'controls:' : 'controls: {}',
    ...alignComments(lines),
    '',
  ].join('\n');
  return { text, count };
}

/** The camera's present state as a profile. */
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
  return profileText(
    camera,
    rule,
    snapshot,
    new ControlIndex([...snapshot.controls.values()], session.standardFirst),
    options,
  );
}
