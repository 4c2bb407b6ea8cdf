import { CameraError } from '../camera/camera-error.js';
import type { Session } from '../camera/camera.js';
import { byId, type Snapshot } from '../camera/snapshot.js';
import { type Control, isReadable } from '../control/control.js';
import { ControlIndex, isStandardFor, literalId } from '../control/names.js';
import { isAction, switchesOver } from '../control/roles.js';
import type { Layer } from '../profile/profile.js';
import { type Resolution, resolve, type Target } from './resolve.js';

/** A control as it is now, or why the camera failed to describe it; undefined if there is none. */
type Answer = Control | CameraError | undefined;

export function tryQuery(session: Session, id: number): Promise<Answer> {
  return session.query(id).catch((caught: unknown) => {
    if (caught instanceof CameraError && !caught.isFatal) return caught;
    throw caught;
  });
}

interface Found {
  readonly controls: readonly Control[];
  /** By name, where the camera failed the query. */
  readonly faults: ReadonlyMap<string, CameraError>;
}

/**
 * The controls that the names can mean, and their switches. Where every name's id is certain, only
 * those are asked for: on uvcvideo an enumeration costs four USB transfers a control.
 */
async function findControls(session: Session, names: readonly string[]): Promise<Found> {
  const asked = new Map<number, Answer>();
  const ask = async (id: number): Promise<Answer> => {
    if (!asked.has(id)) asked.set(id, await tryQuery(session, id));
    return asked.get(id);
  };
  const faults = new Map<string, CameraError>();
  let allCertain = true;
  for (const name of names) {
    const id = session.certainId(name);
    const answer = id === undefined ? undefined : await ask(id);
    if (answer instanceof CameraError) faults.set(name, answer);
    else
      allCertain &&=
        answer !== undefined &&
        (answer.id < 0 || literalId(name) !== undefined || isStandardFor(name, answer));
  }
  if (allCertain) {
    for (const { id } of [...asked.keys()].flatMap(switchesOver)) await ask(id);
  }
  const found = [...asked.values()].flatMap((answer) =>
    answer instanceof CameraError ? [] : (answer ?? []),
  );
  if (allCertain) return { controls: found, faults };
  const listed = await session.enumerate({ vendor: false });
  return { controls: [...listed, ...found.filter(({ id }) => id < 0)], faults };
}

/** Reads the controls that the targets name, and their switches. */
export function readTargets(
  session: Session,
  targets: readonly Target[],
  controls: Snapshot['controls'],
): Promise<Snapshot['readings']> {
  const ids = new Set(
    targets.flatMap(({ id }) => [id, ...switchesOver(id).map((each) => each.id)]),
  );
  const wanted = [...ids].flatMap((id) => controls.get(id) ?? []);
  return session.read(wanted.filter((control) => isReadable(control) && !isAction(control)));
}

export interface Inspection extends Resolution {
  readonly snapshot: Snapshot;
}

/** Finds out what the settings mean on this camera, and where those controls stand. */
export async function inspect(session: Session, layers: readonly Layer[]): Promise<Inspection> {
  const names = [...new Set(layers.flatMap((layer) => layer.map(({ name }) => name)))];
  const { controls: found, faults } = await findControls(session, names);
  const index = new ControlIndex(found, session.standardFirst, () => session.vendorNames?.());
  const resolution = resolve(layers, index, faults);
  const controls = byId(found);
  return {
    ...resolution,
    snapshot: { controls, readings: await readTargets(session, resolution.targets, controls) },
  };
}
