import { hasErrors } from '../../support/diagnostic.js';
import { install, type InstallOptions } from '../../install/install.js';
import { changesOutput, PATH_OPTIONS } from '../changes-output.js';
import type { CommandDefinition } from '../command.js';

function summaryOf({ root, oneshot, user }: InstallOptions): string {
  if (root !== undefined) return `The installation under ${root} is up to date.`;
  if (oneshot) return 'Cameras will be set at boot, when plugged in, and after resume.';
  return user
    ? 'camprofile.service is running, and starts when you log in; "loginctl enable-linger" starts it at boot.'
    : 'camprofile.service is running, and starts at boot; "journalctl -u camprofile" shows its log.';
}

export const command: CommandDefinition<InstallOptions> = {
  operands: '[profile...]',
  summary: 'keep the settings across reboots, with a systemd service',
  description:
    'Validate the profiles, copy them and what they extend to /etc/camprofile, and enable and start an unprivileged service that runs "watch". Run it again to update; it replaces only files that it wrote and nobody has edited.',
  options: [
    { flags: '--link <dir>', summary: 'read the profiles from this folder, and copy nothing' },
    { flags: '--oneshot', summary: 'no daemon: apply at boot, on plug and after resume' },
    ...PATH_OPTIONS,
    { flags: '-n, --dry-run', summary: 'print the files, and write nothing' },
    { flags: '--force', summary: 'replace files that were edited, or are not ours' },
  ],
  examples: [
    'sudo camprofile install desk.yaml',
    'sudo camprofile install --link ~/studio/profiles',
  ],
  async run(profiles, options) {
    const result = await install(profiles, options);
    const summary = hasErrors(result.diagnostics) ? undefined : summaryOf(options);
    return changesOutput(result, options.dryRun, summary);
  },
};
