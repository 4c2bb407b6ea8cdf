/** What can stand for each placeholder in the commands' definitions. */
import { parse } from 'node:path';
import { type Camera, cameraName, withSession } from '../../camera/camera.js';
import { liveCameras, principal, selectCameras } from '../../camera/discover.js';
import { isScale, toggled } from '../../control/relative.js';
import { type Control, has, isMenu } from '../../control/control.js';
import { choicesText, unitText, valueWithUnit } from '../../control/describe.js';
import { scalar } from '../../control/literal.js';
import { ControlIndex } from '../../control/names.js';
import { parseValue } from '../../control/parse-value.js';
import { PARTS } from '../../lock/search/protocol.js';
import { findProfiles, shippedProfiles } from '../../profile/find-profiles.js';
import { sceneNames } from '../../desired/scenes.js';
import { loadProfiles } from '../../profile/load-profiles.js';
import { gatherForScenes } from '../../operations/switch-scene.js';
import { SCRIPTS } from './scripts.js';

export type Candidate = readonly [word: string, about?: string];

export interface Choices {
  /** Which files the shell should add, since it knows best how to complete a path. */
  readonly files?: 'all' | 'profiles' | 'folders';
  readonly candidates?: readonly Candidate[];
}

/** What the line says so far. */
export interface Typed {
  readonly current: string;
  readonly device: string | undefined;
  readonly profiles: readonly string[];
}

/** A camera that is absent or closed to us, or a broken file, just has nothing to offer. */
const orNothing = <T>(found: Promise<T[]>): Promise<T[]> => found.catch(() => []);

async function controlsOf(device: string | undefined): Promise<Control[]> {
  const enumerate = (camera: Camera): Promise<Control[]> =>
    orNothing(withSession(camera, (session) => session.enumerate()));
  const cameras = principal((await selectCameras(device)).cameras);
  return (await Promise.all(cameras.map(enumerate))).flat().filter((it) => !has(it, 'disabled'));
}

/** A label is offered as `50_hz`, which means the same and needs no quotes. */
function valuesOf(control: Control): Candidate[] {
  const meaning = (word: string): unknown => parseValue(control, scalar(word));
  const items = (control.menu ?? []).map(({ index, label }): Candidate => {
    const word =
      label
        .toLowerCase()
        .match(/(?:^-)?[a-z\d.]+/g)
        ?.join('_') ?? '';
    const amount = unitText(control, BigInt(index))?.replace(' ', '');
    const spelling = [amount, word, `${word}.0`].find(
      (each) => each !== undefined && meaning(each) === BigInt(index),
    );
    return [spelling ?? String(index), label];
  });
  const words = isMenu(control)
    ? ['auto', 'manual', 'default']
    : ['on', 'off', 'default', ...(control.type === 'bool' ? [] : ['min', 'max'])];
  const keywords = words.flatMap((word): Candidate[] => {
    const value = meaning(word);
    const isValue = typeof value === 'bigint' && control.type !== 'button';
    return isValue ? [[word, valueWithUnit(control, value)]] : [];
  });
  const canToggle = isScale(control) && typeof toggled(control, 0n) === 'bigint';
  return [...items, ...keywords, ...(canToggle ? [['toggle', 'the other value'] as const] : [])];
}

async function assignments({ current, device }: Typed): Promise<Candidate[]> {
  const controls = await controlsOf(device);
  // Several may be joined by commas, as for v4l2-ctl.
  const [, earlier = '', name = '', equals] = /^(.*,)?([^=]*)(=)?/s.exec(current) ?? [];
  if (equals && /[+-]$/.test(name)) return [];
  if (!equals)
    return controls
      .filter((control) => !has(control, 'read-only'))
      .map((control) => [`${earlier}${control.name}=`, choicesText(control)]);
  return new ControlIndex(controls, false)
    .find(name)
    .flatMap(valuesOf)
    .map(([word, about]) => [`${earlier}${name}=${word}`, about]);
}

async function controlNames({ device }: Typed): Promise<Candidate[]> {
  return (await controlsOf(device)).map((control) => [control.name, choicesText(control)]);
}

async function scenes({ profiles: named, device }: Typed): Promise<Candidate[]> {
  const { profiles } = named.length > 0 ? loadProfiles(named) : await gatherForScenes([], device);
  return sceneNames(profiles).map((name) => [name]);
}

export async function choicesFor(placeholder: string, typed: Typed): Promise<Choices> {
  switch (placeholder) {
    case 'profile':
      return {
        files: 'profiles',
        // Of two candidates with one name the later is shown, and the user's own is the one that counts.
        candidates: [...shippedProfiles(), ...findProfiles([]).files.map(({ path }) => path)].map(
          (path) => [parse(path).name, path],
        ),
      };
    case 'device': {
      const cameras = await orNothing(liveCameras());
      const candidates = cameras.map((camera): Candidate => [camera.path, cameraName(camera)]);
      const isCamera = candidates.some(([path]) => path.startsWith(typed.current));
      return isCamera ? { candidates } : { files: 'all' };
    }
    case 'control':
      return { candidates: await orNothing(controlNames(typed)) };
    case 'name=value':
      return { candidates: await orNothing(assignments(typed)) };
    case 'scene':
      return { candidates: await orNothing(scenes(typed)) };
    case 'parts': {
      const earlier = typed.current.replace(/[^,]*$/, '');
      return { candidates: PARTS.map((part) => [earlier + part]) };
    }
    case 'shell':
      return { candidates: Object.keys(SCRIPTS).map((name) => [name]) };
    case 'dir':
      return { files: 'folders' };
    case 'file':
      return { files: 'all' };
    default:
      return {};
  }
}
