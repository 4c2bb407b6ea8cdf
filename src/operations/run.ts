import { faultDiagnostics } from '../camera/camera-error.js';
import { type Camera, type Session, withSession } from '../camera/camera.js';
import type { Reconciled } from '../reconcile/outcome.js';
import { type Diagnostic, distinct, note } from '../support/diagnostic.js';

export interface CameraRun extends Reconciled {
  readonly camera: Camera;
  readonly scene?: string | undefined;
}

/** What a command did, over all its cameras. `diagnostics` includes each camera's own. */
export interface Run {
  readonly cameras: readonly CameraRun[];
  readonly diagnostics: readonly Diagnostic[];
}

export function about(camera: Camera, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.map((diagnostic) => ({ ...diagnostic, camera: camera.path }));
}

/** Opens a camera for one job. Its failure becomes diagnostics, so that it stops no other camera. */
export async function runOn(
  camera: Camera,
  job: (session: Session) => Promise<Reconciled>,
): Promise<CameraRun> {
  try {
    const reconciled = await withSession(camera, job);
    return { ...reconciled, camera, diagnostics: about(camera, reconciled.diagnostics) };
  } catch (caught) {
    return {
      camera,
      outcomes: [],
      invalid: false,
      diagnostics: faultDiagnostics(caught, camera.path),
    };
  }
}

export function describedNotes(cameras: readonly Camera[]): Diagnostic[] {
  const paths = cameras.filter(({ described }) => described).map(({ path }) => path);
  if (paths.length === 0) return [];
  const subject =
    paths.length === 1
      ? `${paths.join()} is a described camera, not a real one`
      : `these ${paths.length} are described cameras, not real ones`;
  return [
    note('described-camera', `${subject}: changes last in memory only`),
    ...cameras.flatMap(({ warnings = [] }) => warnings),
  ];
}

export function runOf(cameras: readonly CameraRun[], diagnostics: readonly Diagnostic[] = []): Run {
  const notes = describedNotes(cameras.map(({ camera }) => camera));
  return {
    cameras,
    diagnostics: distinct([
      ...notes,
      ...diagnostics,
      ...cameras.flatMap((each) => each.diagnostics),
    ]),
  };
}
