import { checkVendorFiles } from '../../camera/vendor/user-files.js';
import { isDoubt } from '../../desired/verdict.js';
import { listedJson } from '../../operations/list-cameras.js';
import { validateProfiles } from '../../operations/validate-profiles.js';
import { distinct, hasErrors } from '../../support/diagnostic.js';
import type { CommandDefinition } from '../command.js';
import { count } from '../terminal.js';

export const command: CommandDefinition<object> = {
  operands: '[profile...]',
  summary: 'check profiles for mistakes, with or without a camera',
  description:
    'Check the syntax and keys of profiles. With --device, check their names and values too, in every scene. --device may be a folder of descriptions; then every profile must match one. A file of vendor controls is checked too, if it is named, or if no file is named.',
  examples: ['camprofile validate desk.yaml', 'camprofile validate profiles/ -d cameras/'],
  async run(args, { device }) {
    const vendor = checkVendorFiles(args);
    const vendorSummary =
      vendor.count > 0
        ? [`${count(vendor.count, 'vendor file')} ${vendor.count === 1 ? 'is' : 'are'} valid`]
        : [];
    if (args.length > 0 && vendor.others.length === 0) {
      const { diagnostics } = vendor;
      return { text: () => (hasErrors(diagnostics) ? [] : vendorSummary), diagnostics };
    }
    const { profiles, byCamera, ...found } = await validateProfiles(vendor.others, device);
    const diagnostics = distinct([...found.diagnostics, ...vendor.diagnostics]);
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
      text: () => (hasErrors(diagnostics) ? [] : [summary, ...vendorSummary]),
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
