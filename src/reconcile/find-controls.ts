import { CameraError } from '../camera/camera-error.js';
import type { Session } from '../camera/camera.js';
import { byId } from '../camera/snapshot.js';
import { type Control, has, isVendor } from '../control/control.js';
import { ControlIndex, isStandardFor, likelyId, literalId } from '../control/names.js';
import { switchesOver } from '../control/roles.js';
import { assumedControl } from '../control/standard.js';
import { ValueProblem } from '../control/value-problem.js';
import type { Setting } from '../profile/profile.js';
import { settingValue } from '../profile/setting-value.js';

/** A control as it is now, or why the camera failed to describe it; undefined if there is none. */
type Answer = Control | CameraError | undefined;

export interface FoundControls {
  readonly controls: readonly Control[];
  /** By name, where the camera failed the query. */
  readonly faults: ReadonlyMap<string, CameraError>;
}

/** uvcvideo's answer where firmware fails a request that it ought to know. That may be for good. */
const isFirmwareFault = (answer: Answer): boolean =>
  answer instanceof CameraError && answer.errno === 'EIO';

export async function tryQuery(session: Session, id: number): Promise<Answer> {
  const ask = (): Promise<Answer> =>
    session.query(id).catch((caught: unknown) => {
      if (caught instanceof CameraError && !caught.isFatal) return caught;
      throw caught;
    });
  const answer = await ask();
  return isFirmwareFault(answer) ? ask() : answer;
}

function isCertain(name: string, answer: Answer): boolean {
  if (answer === undefined) return false;
  if (answer instanceof CameraError) return true;
  return isVendor(answer) || literalId(name) !== undefined || isStandardFor(name, answer);
}

/** The standard's idea of a control that the firmware never describes, if its values need no range or menu. */
function standIn(name: string, settings: readonly Setting[]): Control | undefined {
  const id = likelyId(name);
  if (id === undefined) return undefined;
  const control = assumedControl(id);
  const fits = (setting: Setting): boolean =>
    setting.name !== name || !(settingValue(control, setting) instanceof ValueProblem);
  return settings.every(fits) ? control : undefined;
}

/**
 * The controls that the settings can mean, and their switches. Where every name's id is certain, only
 * those are asked for: on uvcvideo an enumeration costs four USB transfers a control.
 */
export async function findControls(
  session: Session,
  settings: readonly Setting[],
): Promise<FoundControls> {
  const names = [...new Set(settings.map(({ name }) => name))];
  const asked = new Map<number, Answer>();
  const ask = async (id: number): Promise<Answer> => {
    if (!asked.has(id)) asked.set(id, await tryQuery(session, id));
    return asked.get(id);
  };
  const answers = new Map<string, Answer>();
  for (const name of names) {
    const id = session.certainId(name);
    if (id !== undefined) answers.set(name, await ask(id));
  }

  let listed: Control[] = [];
  if (names.every((name) => isCertain(name, answers.get(name)))) {
    for (const { id } of [...asked.keys()].flatMap(switchesOver)) await ask(id);
  } else {
    listed = await session.enumerate({ vendor: false });
    const index = new ControlIndex(listed, session.standardFirst);
    for (const name of names) {
      const [control] = index.find(name);
      // An enumeration goes on past a failed query, and uvcvideo may flag such a control disabled.
      if (control && (!control.limits || (session.standardFirst && has(control, 'disabled'))))
        answers.set(name, await ask(control.id));
    }
  }

  const controls = byId(listed);
  for (const answer of asked.values())
    if (answer && !(answer instanceof CameraError)) controls.set(answer.id, answer);
  const faults = new Map<string, CameraError>();
  for (const [name, answer] of answers) {
    const assumed = isFirmwareFault(answer) ? standIn(name, settings) : undefined;
    if (assumed) controls.set(assumed.id, assumed);
    else if (answer instanceof CameraError) faults.set(name, answer);
  }
  return { controls: [...controls.values()], faults };
}
