import type { Session } from '../camera/camera.js';
import { byId, type Snapshot } from '../camera/snapshot.js';
import { isReadable } from '../control/control.js';
import { ControlIndex } from '../control/names.js';
import { isAction, switchesOver } from '../control/roles.js';
import type { Layer } from '../profile/profile.js';
import { findControls } from './find-controls.js';
import { type Resolution, resolve, type Target } from './resolve.js';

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
  const { controls: found, faults } = await findControls(session, layers.flat());
  const index = new ControlIndex(found, session.standardFirst, () => session.vendorNames?.());
  const resolution = resolve(layers, index, faults);
  const controls = byId(found);
  return {
    ...resolution,
    // A name may be unknown because the file that defines it was not used.
    diagnostics: [
      ...(resolution.unresolved.length > 0 ? (session.vendorWarnings?.() ?? []) : []),
      ...resolution.diagnostics,
    ],
    snapshot: { controls, readings: await readTargets(session, resolution.targets, controls) },
  };
}
