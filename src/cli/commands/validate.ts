import { isDoubt } from '../../desired/verdict.js';
import { listedJson } from '../../operations/list-cameras.js';
import { validateProfiles } from '../../operations/validate-profiles.js';
import { hasErrors } from '../../support/diagnostic.js';
import type { CommandDefinition } from '../command.js';
import { count } from '../terminal.js';

export const command: CommandDefinition<object> = {
  operands: '[profile...]',
  summary: 'check profiles for mistakes, with or without a camera',
  description:
    'Check the syntax and keys of profiles. With --device, check their names and values too, in every scene. --device may be a folder of descriptions; then every profile must match one.',
  examples: ['camprofile validate desk.yaml', 'camprofile validate profiles/ -d cameras/'],
  async run(args, { device }) {
    const { profiles, byCamera, diagnostics } = await validateProfiles(args, device);
    const checked =
      device === undefined ? profiles.length : new Set([...byCamera.values()].flat()).size;
    const scope =
      device === undefined
        ? '; add --device to check names and values too'
        : ` for ${count(byCamera.size, 'camera')}`;
    const subject = count(checked, 'profile');
    const summary = diagnostics.some(isDoubt)
      ? `no mistake was found in ${subject}${scope}, but not everything could be checked`
      : `${subject} ${checked === 1 ? 'is' : 'are'} valid${scope}`;
    return {
      text: () => (hasErrors(diagnostics) ? [] : [summary]),
      json: () => ({
        cameras: [...byCamera].map(([camera, own]) =>
          listedJson({ camera, profiles: own.map(({ file }) => file), scene: undefined }),
        ),
      }),
      diagnostics,
      severalCameras: byCamera.size > 1,
    };
  },
};
