import { runProfiles } from '../../operations/run-profiles.js';
import type { CommandDefinition } from '../command.js';
import { PROFILE_OPTIONS, type ProfileOptions } from '../profile-options.js';
import { runOutput } from '../run-output.js';

interface Options extends ProfileOptions {
  readonly dryRun?: boolean;
  readonly force?: boolean;
  readonly atomic?: boolean;
  readonly keepGoing?: boolean;
  readonly skipMissing?: boolean;
}

export const command: CommandDefinition<Options> = {
  operands: '[profile...]',
  summary: 'set the cameras as their profiles say',
  description:
    'Validate everything, write what differs, modes first, and read it back. A profile is a file, a folder, a bare name, or - for standard input. Without any, all the profiles in $CAMPROFILE_PATH, or in /etc/camprofile and ~/.config/camprofile, are used.',
  options: [
    { flags: '-n, --dry-run', summary: 'show what would change, and write nothing' },
    { flags: '--force', summary: 'write even what seems to be set already' },
    { flags: '--atomic', summary: 'if any write fails, put everything back' },
    { flags: '--keep-going', summary: 'write the valid settings even if others are wrong' },
    {
      flags: '--skip-missing',
      summary: 'report a control that the camera lacks, but write the rest',
    },
    ...PROFILE_OPTIONS,
  ],
  examples: ['camprofile apply desk.yaml', 'camprofile apply desk --scene night --dry-run'],
  async run(profiles, options) {
    const mode = options.dryRun ? 'dry-run' : 'apply';
    return runOutput(await runProfiles(profiles, { ...options, mode }), mode);
  },
};
