import { ProfileFile, profilePath } from '../../authoring/profile-file.js';
import { isFor } from '../../authoring/profile-stack.js';
import { cameraJson } from '../../camera/camera-json.js';
import { type Camera, cameraTitle } from '../../camera/camera.js';
import {
  liveCameras,
  noCamera,
  principal,
  selectCameras,
  selectOne,
} from '../../camera/discover.js';
import { orList, quote } from '../../control/spelling.js';
import { jsonValue } from '../../control/value.js';
import { lockProfile } from '../../lock/lock-profile.js';
import { type LockedPart, resultRows, type Stage, STAGE_TEXTS } from '../../lock/messages.js';
import { type Part, PARTS } from '../../lock/search/protocol.js';
import { fail } from '../../support/diagnostic.js';
import { printable } from '../../support/printable.js';
import type { CommandDefinition } from '../command.js';
import { stderr, table } from '../terminal.js';

interface Options {
  readonly output?: string;
  readonly scene?: string;
  readonly only?: string;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

function partsIn(list: string): Part[] {
  const names = list.split(',').map((name) => name.trim().toLowerCase().replace(/[_ ]/, '-'));
  const unknown = names.find((name) => !PARTS.some((part) => part === name));
  if (unknown !== undefined)
    fail(
      'usage',
      `--only cannot have ${quote(unknown)}; give ${orList(PARTS)}, with commas between`,
    );
  return PARTS.filter((part) => names.includes(part));
}

/** A signal never ends the process here, since the camera must be put back first. */
async function untilStopped<T>(job: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    return await job(controller.signal);
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}

/** A profile's `match` may be enough to choose among several cameras. */
async function cameraFor(file: ProfileFile | undefined, device?: string): Promise<Camera> {
  if (!file?.profile) return selectOne(device);
  const cameras = principal((await selectCameras(device)).cameras);
  const [camera, second] = cameras.filter((each) => isFor(file.profile, each));
  if (camera && !second) return camera;
  if (camera || cameras.length === 0) return selectOne(device);
  throw noCamera(`no camera matches ${file.path}; compare "match" with "camprofile list"`, cameras);
}

function partJson({ part, switches, values, difference }: LockedPart): object {
  const controls = [...switches, ...values].map(
    ({ control, value }) => [control.name, jsonValue(control, value)] as const,
  );
  return {
    part,
    controls: Object.fromEntries(controls),
    difference: Number(difference.toFixed(4)),
  };
}

export const command: CommandDefinition<Options> = {
  summary: 'keep the picture that the automatic modes find, as fixed values',
  description:
    'Let the automatic modes settle, then find the manual exposure, gain, white balance and focus that give the same picture. The camera keeps these values, and the result is a profile. A profile that exists is edited in place.',
  options: [
    { flags: '-o, --output <file>', summary: 'write or edit this profile, and print none' },
    { flags: '--scene <name>', summary: 'put the values in this scene of that profile' },
    { flags: '--only <parts>', summary: 'lock only some of exposure,white-balance,focus' },
  ],
  examples: [
    'camprofile lock -o desk.yaml',
    'camprofile lock -o desk.yaml --scene evening --only exposure,white-balance',
  ],
  async run(_, { device, json, output = '-', only, scene }) {
    const parts = only === undefined ? PARTS : partsIn(only);
    if (scene?.trim() === '') fail('usage', '--scene needs a name, such as evening');
    if (scene !== undefined && output === '-')
      fail('usage', 'a scene is part of a profile; name the profile with -o');
    const file = output === '-' ? undefined : new ProfileFile(profilePath(output));
    const camera = await cameraFor(file, device);
    const cameras = camera.described ? [] : await liveCameras();
    const onStage = (stage: Stage): void => {
      if (!json && stderr.isTerminal)
        stderr.writeLines([stderr.paint('dim', `${STAGE_TEXTS[stage]}…`)]);
    };
    const { locked, text, diagnostics } = await untilStopped((signal) =>
      lockProfile({ camera, cameras, file, scene, parts, signal, onStage }),
    );
    const place = scene === undefined ? '' : `the scene ${quote(scene)} of `;
    const summary = [
      printable(
        `Locked ${cameraTitle(camera)}${file ? `, and saved it to ${place}${file.path}` : ''}`,
      ),
      ...table(resultRows(locked)),
    ];
    // Standard output is the profile's alone.
    if (!file && !json) stderr.writeLines(summary);
    return {
      text: () => (file ? summary : [text.trimEnd()]),
      json: () => ({
        changed: true,
        cameras: [cameraJson(camera)],
        locked: locked.map(partJson),
        profile: text,
        file: file?.path,
      }),
      diagnostics,
    };
  },
};
