import { assign } from '../desired/assign.js';
import { desiredState } from '../desired/desired-state.js';
import { type CameraJson, cameraJson } from '../camera/camera-json.js';
import { faultDiagnostics } from '../camera/camera-error.js';
import type { Camera } from '../camera/camera.js';
import { chosenScene } from '../runtime-state/chosen-scene.js';
import { selectCameras } from '../camera/discover.js';
import { loadProfiles } from '../profile/load-profiles.js';
import type { Profile } from '../profile/profile.js';
import { type Diagnostic, distinct } from '../support/diagnostic.js';
import { describedNotes } from './run.js';

export interface Listed {
  readonly camera: Camera;
  readonly profiles: readonly string[];
  readonly scene: string | undefined;
}

export interface ListedCameraJson extends CameraJson {
  /** The profiles that match it, in the order of their layers. */
  readonly profiles: readonly string[];
  readonly scene?: string;
}

export function listedJson({ camera, profiles, scene }: Listed): ListedCameraJson {
  return { ...cameraJson(camera), profiles, scene };
}

/** A camera with its own profiles, and the scene that is in force on it. */
export function listedCamera(
  camera: Camera,
  own: readonly Profile[],
  everyProfile: readonly Profile[],
): Listed & { readonly diagnostics: readonly Diagnostic[] } {
  const chosen = chosenScene(camera);
  // Its profiles may lie elsewhere, so only the choice can be told.
  if (own.length === 0) return { camera, profiles: [], scene: chosen, diagnostics: [] };
  const { scene, diagnostics } = desiredState(own, chosen, everyProfile);
  return { camera, profiles: own.map(({ file }) => file), scene, diagnostics };
}

/** The cameras, and the profiles that match each. A faulty profile or camera is a warning here. */
export async function listCameras(
  args: readonly string[],
  device: string | undefined,
): Promise<{ listed: Listed[]; diagnostics: Diagnostic[] }> {
  const { cameras } = await selectCameras(device);
  const loaded = loadProfiles(args);
  const { byCamera, diagnostics } = assign(loaded.profiles, cameras);
  const listed = cameras.map((camera) =>
    listedCamera(camera, byCamera.get(camera) ?? [], loaded.profiles),
  );
  const faults = [
    ...loaded.diagnostics,
    ...diagnostics,
    ...cameras.flatMap(({ fault, path }) => (fault ? faultDiagnostics(fault, path) : [])),
  ];
  return {
    listed,
    diagnostics: distinct([
      ...describedNotes(cameras),
      ...faults.map((fault): Diagnostic => ({ ...fault, severity: 'warning' })),
      ...listed.flatMap((each) => each.diagnostics),
    ]),
  };
}
