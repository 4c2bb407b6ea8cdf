import { existsSync } from 'node:fs';
import { cameraTitle } from '../../camera/camera.js';
import { sceneNames } from '../../desired/scenes.js';
import type { Gathered } from '../../operations/gather.js';
import { listedCamera, listedJson } from '../../operations/list-cameras.js';
import { describedNotes } from '../../operations/run.js';
import { gatherForScenes, switchScene } from '../../operations/switch-scene.js';
import { distinct, fail } from '../../support/diagnostic.js';
import type { CommandDefinition, Output } from '../command.js';
import { runOutput } from '../run-output.js';
import { stdout } from '../terminal.js';

interface Options {
  readonly clear?: boolean;
  readonly profile?: string;
}

function sceneLines(names: readonly string[], inForce: string | undefined): string[] {
  return [undefined, ...names].map((name) =>
    stdout.paint(
      name === inForce ? 'green' : undefined,
      `${name === inForce ? '*' : ' '} ${name ?? '(base)'}`,
    ),
  );
}

function listScenes({ profiles, byCamera, diagnostics }: Gathered): Output {
  const cameras = [...byCamera].map(([camera, own]) => listedCamera(camera, own, profiles));
  const perCamera = cameras.flatMap(({ camera, scene }) => [
    stdout.paint('bold', cameraTitle(camera)),
    ...sceneLines(sceneNames(byCamera.get(camera) ?? []), scene),
  ]);
  return {
    text: () =>
      cameras.length > 0
        ? perCamera
        : sceneNames(profiles).map((name) => stdout.paint(undefined, `  ${name}`)),
    json: () => ({
      scenes: sceneNames(profiles),
      cameras: cameras.map(listedJson),
    }),
    diagnostics: distinct([
      ...describedNotes([...byCamera.keys()]),
      ...diagnostics,
      ...cameras.flatMap((each) => each.diagnostics).filter(({ severity }) => severity !== 'note'),
    ]),
  };
}

/** In `scene desk.yaml` the name is left out. A scene may share a folder's name, as in `scene studio`. */
function isProfilePath(word = ''): boolean {
  return /\/|\.ya?ml$/i.test(word) && existsSync(word);
}

export const command: CommandDefinition<Options> = {
  operands: '[name] [profile...]',
  summary: 'switch to a scene, or list the scenes',
  description:
    'Switch the matching cameras to a scene now. check, apply and watch then keep to it, across replugs, until --clear or a reboot. Without a name, list the scenes and mark the current one. Without a profile, those of the running daemon are used, or else the usual ones.',
  options: [
    { flags: '--clear', summary: 'return to the base' },
    { flags: '-p, --profile <profile>', summary: 'the same as naming the profile after the scene' },
  ],
  examples: [
    'camprofile scene night',
    'camprofile scene night desk.yaml',
    'camprofile scene --clear',
  ],
  async run(operands, { clear = false, profile, device }) {
    const [name, ...named] = isProfilePath(operands[0]) ? [undefined, ...operands] : operands;
    if (clear && name !== undefined) fail('usage', 'give a scene or --clear, not both');
    const gathered = await gatherForScenes(
      [...named, profile].filter((each) => each !== undefined),
      device,
    );
    return clear || name !== undefined
      ? runOutput(await switchScene(gathered, name, device))
      : listScenes(gathered);
  },
};
