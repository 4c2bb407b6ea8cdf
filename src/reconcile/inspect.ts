import { CameraError } from '../camera/camera-error.js';
import type { Session } from '../camera/camera.js';
import { byId, type Snapshot } from '../camera/snapshot.js';
import { type Control, isReadable } from '../control/control.js';
import { ControlIndex, isStandardFor, literalId } from '../control/names.js';
import { isAction, switchesOver } from '../control/roles.js';
import type { Layer } from '../profile/profile.js';
import { type Resolution, resolve, type Target } from './resolve.js';

/** A control as it is now; undefined if there is none, or if the camera fails to describe it. */
export function tryQuery(session: Session, id: number): Promise<Control | undefined> {
  return session.query(id).catch((caught: unknown) => {
    if (caught instanceof CameraError && !caught.isFatal) return undefined;
    throw caught;
  });
}

/**
 * The controls that the names can mean, and their switches. Where every name's id is certain, only
 * those are asked for: on uvcvideo an enumeration costs four USB transfers a control.
 */
async function findControls(session: Session, names: readonly string[]): Promise<Control[]> {
  const asked = new Map<number, Control | undefined>();
  const ask = async (id: number): Promise<Control | undefined> => {
    if (!asked.has(id)) asked.set(id, await tryQuery(session, id));
    return asked.get(id);
  };
  let allCertain = true;
  for (const name of names) {
    const id = session.certainId(name);
    const control = id === undefined ? undefined : await ask(id);
    allCertain &&=
      control !== undefined &&
      (control.id < 0 || literalId(name) !== undefined || isStandardFor(name, control));
  }
  if (allCertain) {
    for (const { id } of [...asked.keys()].flatMap(switchesOver)) await ask(id);
  }
  const found = [...asked.values()].filter((control) => control !== undefined);
  if (allCertain) return found;
  return [...(await session.enumerate({ vendor: false })), ...found.filter(({ id }) => id < 0)];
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
  const found = await findControls(session, names);
  const index = new ControlIndex(found, session.standardFirst, () => session.vendorNames?.());
  const resolution = resolve(layers, index);
  const controls = byId(found);
  return {
    ...resolution,
    snapshot: { controls, readings: await readTargets(session, resolution.targets, controls) },
  };
}
