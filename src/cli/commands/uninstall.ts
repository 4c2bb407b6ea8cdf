import { uninstall, type UninstallOptions } from '../../install/uninstall.js';
import { changesOutput, PATH_OPTIONS } from '../changes-output.js';
import type { CommandDefinition } from '../command.js';

export const command: CommandDefinition<UninstallOptions> = {
  summary: 'remove the service, and keep the profiles',
  description:
    'Stop the service, and remove the units, rule and links that "install" generated. Profiles stay, and so do the settings of the cameras.',
  options: [
    ...PATH_OPTIONS,
    { flags: '-n, --dry-run', summary: 'list the files, and remove nothing' },
    { flags: '--force', summary: 'remove units and rules that were edited, too' },
  ],
  examples: ['sudo camprofile uninstall'],
  run(_, options) {
    const result = uninstall(options);
    return Promise.resolve(
      result.changes.length === 0
        ? changesOutput(result, false, 'Nothing is installed.')
        : changesOutput(result, options.dryRun, undefined),
    );
  },
};
