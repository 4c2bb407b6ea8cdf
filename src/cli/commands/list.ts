import { cameraTitle } from '../../camera/camera.js';
import { NONE_PLUGGED_IN } from '../../camera/discover.js';
import { MATCH_KEYS } from '../../profile/profile.js';
import { listCameras, type Listed, listedJson } from '../../operations/list-cameras.js';
import { note } from '../../support/diagnostic.js';
import type { CommandDefinition } from '../command.js';
import { type Cell, stdout, table } from '../terminal.js';

function linesOf({ camera, profiles, scene }: Listed): string[] {
  const facts: [string, string | undefined][] = [
    ...MATCH_KEYS.flatMap((key): [string, string | undefined][] =>
      key === 'name' || key === 'path' ? [] : [[key, camera.identity[key]]],
    ),
    ['profiles', profiles.join(', ') || 'none'],
    ['scene', scene],
  ];
  const rows = facts.flatMap(([key, value]): Cell[][] => (value ? [[['dim', key], value]] : []));
  return [stdout.paint('bold', cameraTitle(camera)), ...table(rows)];
}

export const command: CommandDefinition<object> = {
  operands: '[profile...]',
  summary: 'list the cameras, and the profiles that match each',
  examples: ['camprofile list', 'camprofile list studio/ --json'],
  async run(profiles, { device }) {
    const { listed, diagnostics } = await listCameras(profiles, device);
    return {
      text: () => listed.flatMap((each, i) => [...(i > 0 ? [''] : []), ...linesOf(each)]),
      json: () => ({ cameras: listed.map(listedJson) }),
      diagnostics:
        listed.length > 0 ? diagnostics : [...diagnostics, note('no-camera', NONE_PLUGGED_IN)],
    };
  },
};
