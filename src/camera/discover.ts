import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { quote } from '../control/spelling.js';
import { listNodes, NODE_NAME, nodeAt } from '../linux/sysfs.js';
import { DiagnosticError, error, fail } from '../support/diagnostic.js';
import { LIMITS } from '../support/limits.js';
import { readSource } from '../support/read-source.js';
import { attempt, fileErrorCause } from '../support/system-error.js';
import { type Camera, cameraName, cameraTitle } from './camera.js';
import { describedCamera } from './described/described-camera.js';
import { identify } from './live/live-camera.js';
import { parseListings } from './described/parse-listing.js';

/** The cameras that a command may act on. */
export interface Selection {
  readonly cameras: readonly Camera[];
  /** They are the descriptions in a folder: all the cameras there are, none of them unplugged. */
  readonly isInventory: boolean;
}

export function requireLinux(): void {
  if (process.platform !== 'linux') {
    fail(
      'system',
      `real cameras need Linux, and this is ${process.platform}; give --device a file that describes a camera`,
    );
  }
}

/** Every camera on this machine: capture nodes, outputs and sub-devices. */
export async function liveCameras(): Promise<Camera[]> {
  requireLinux();
  const found = await Promise.all(listNodes().map((node) => identify(node)));
  return found.filter((camera) => camera !== undefined);
}

const isDescriptionName = (name: string): boolean => /^[^.#].*\.(json|txt)$/i.test(name);

async function describedIn(path: string): Promise<Camera[]> {
  const source = readSource(path, LIMITS.descriptionBytes);
  const isJson = source.text.trimStart().startsWith('{');
  const descriptions = isJson
    ? (await import('./described/parse-shown.js')).parseShown(source)
    : parseListings(source);
  return descriptions.map((each, i) =>
    describedCamera(descriptions.length > 1 ? `${path}#${i + 1}` : path, each),
  );
}

async function describedInFolder(folder: string): Promise<Camera[]> {
  let names: string[];
  try {
    names = readdirSync(folder).filter(isDescriptionName);
  } catch (caught) {
    fail('unreadable-file', `cannot read ${folder}: ${fileErrorCause(caught)}`);
  }
  const wayOut = 'describe each camera with "camprofile show --json > NAME.json"';
  if (names.length === 0)
    fail('description', `${folder} holds no *.json or *.txt descriptions; ${wayOut}`);
  const cameras = (
    await Promise.all(names.sort().map((name) => describedIn(join(folder, name))))
  ).flat();
  // Such a description would meet every `match`, and so prove nothing.
  const anonymous = cameras.filter(({ identity }) => !(identity.name ?? identity.usb));
  if (anonymous.length === 0) return cameras;
  throw new DiagnosticError(
    anonymous.map(({ path }) =>
      error('description', `${path} does not say which camera it describes; ${wayOut}`),
    ),
  );
}

/** A node, a link or a number as a path; undefined for a part of a name. */
export function devicePath(device: string): string | undefined {
  if (/^\d{1,3}$/.test(device)) return `/dev/video${Number(device)}`;
  if (NODE_NAME.test(device) && !existsSync(device)) return `/dev/${device}`;
  const stats = attempt(() => statSync(device));
  const looksLikePath = /^\.{0,2}\/|\/$|\.(txt|json)$/.test(device);
  return looksLikePath || (stats?.isDirectory() ? holdsDescriptions(device) : stats)
    ? device
    : undefined;
}

/** A folder that happens to share a camera's name should not hide the camera. */
function holdsDescriptions(folder: string): boolean {
  return attempt(() => readdirSync(folder).some(isDescriptionName)) ?? false;
}

export function hasNamePart(camera: Camera, part: string): boolean {
  return [cameraName(camera), camera.identity.nodeName].some((name) =>
    name?.toLowerCase().includes(part.toLowerCase()),
  );
}

/** The error for a selection that holds no camera, with the cameras that there are. */
export function noCamera(message: string, present: readonly Camera[] = []): DiagnosticError {
  const details = present.map((camera) => `present: ${cameraTitle(camera)}`);
  return new DiagnosticError({ ...error('no-camera', message), details });
}

/** A mistyped file is an error, where a missing node, or a link to one, is a camera that is unplugged. */
const isMissingDescription = (path: string): boolean =>
  !path.startsWith('/dev/') && /\.[a-z]{2,4}$/i.test(path);

async function atPath(path: string): Promise<Selection> {
  const stats = attempt(() => statSync(path));
  if (stats?.isDirectory()) return { cameras: await describedInFolder(path), isInventory: true };
  if (stats?.isFile() || (!stats && isMissingDescription(path)))
    return { cameras: await describedIn(path), isInventory: false };
  if (stats?.isFIFO()) fail('description', `${path} is a pipe; save the description in a file`);
  requireLinux();
  const node = nodeAt(path);
  // A link is shown as the node that it leads to. A container may have the node under another name only.
  const shownAs = node && nodeAt(`/dev/${node}`) === node ? `/dev/${node}` : path;
  const camera = node && NODE_NAME.test(node) ? await identify(node, shownAs) : undefined;
  if (camera) return { cameras: [camera], isInventory: false };
  const cause = !stats
    ? 'does not exist'
    : node
      ? 'is not a camera, but a metadata or other side node'
      : 'is not a camera';
  throw noCamera(`${path} ${cause}; "camprofile list" shows the cameras`);
}

/** The cameras that `--device` names, or all. Throws a DiagnosticError if it names none. */
export async function selectCameras(device: string | undefined): Promise<Selection> {
  const path = device === undefined ? undefined : devicePath(device);
  if (path !== undefined) return atPath(path);
  const all = await liveCameras();
  if (device === undefined) return { cameras: all, isInventory: false };
  const cameras = all.filter((camera) => hasNamePart(camera, device));
  if (cameras.length === 0)
    throw noCamera(
      `${quote(device)} is no file, and no part of a camera's name; "camprofile list" shows the cameras`,
      all,
    );
  return { cameras, isInventory: false };
}

/** Those that count when we ask how many cameras there are: capture nodes, if there is any. */
export function principal(cameras: readonly Camera[]): readonly Camera[] {
  const capturing = cameras.filter(({ identity }) => (identity.kind ?? 'capture') === 'capture');
  return capturing.length > 0 ? capturing : cameras;
}

export const NONE_PLUGGED_IN =
  'no camera was found; plug one in, or give --device a file that describes one';

/** The one camera that a command is for. Throws a DiagnosticError if there are none or several. */
export async function selectOne(device: string | undefined): Promise<Camera> {
  const cameras = principal((await selectCameras(device)).cameras);
  const [camera, second] = cameras;
  if (!camera) throw noCamera(NONE_PLUGGED_IN);
  if (!second) return camera;
  const details = cameras.map((each) => `--device ${each.path}  # ${cameraName(each)}`);
  throw new DiagnosticError({
    ...error('several-cameras', `there are ${cameras.length} cameras; choose one with --device`),
    details,
  });
}
