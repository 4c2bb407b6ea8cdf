import { hasDrift } from '../../run/report.js';
import { runProfiles } from '../../run/run-profiles.js';
import { type CommandDefinition, EXIT } from '../command.js';
import { PROFILE_OPTIONS, type ProfileOptions } from '../profile-options.js';
import { runOutput } from '../run-output.js';

export const command: CommandDefinition<ProfileOptions> = {
  operands: '[profile...]',
  summary: 'report how the cameras differ from their profiles',
  description:
    'Report how the cameras differ from their profiles, and write nothing. Exits 2 if any does.',
  options: PROFILE_OPTIONS,
  examples: ['camprofile check desk.yaml', 'camprofile check --json'],
  async run(profiles, options) {
    const run = await runProfiles(profiles, { ...options, mode: 'check' });
    return { ...runOutput(run, true), exitCode: hasDrift(run) ? EXIT.drift : EXIT.done };
  },
};
