import { hasDrift } from '../../report/report.js';
import { type ProfileRun, runProfiles } from '../../operations/run-profiles.js';
import { type Diagnostic, diagnosticsOf } from '../../support/diagnostic.js';
import { type CommandDefinition, EXIT } from '../command.js';
import { PROFILE_OPTIONS, type ProfileOptions } from '../profile-options.js';
import { runOutput } from '../run-output.js';

interface Options extends ProfileOptions {
  readonly metrics?: string;
}

async function writeMetrics(file: string, run: ProfileRun): Promise<readonly Diagnostic[]> {
  const { metricsText } = await import('../../report/metrics.js');
  const { writeAtomic } = await import('../../support/write-atomic.js');
  try {
    // The collector is another user, whatever our umask.
    writeAtomic(file, metricsText(run, run.gathered), { overwrite: true, mode: 0o644 });
    return [];
  } catch (caught) {
    return diagnosticsOf(caught);
  }
}

export const command: CommandDefinition<Options> = {
  operands: '[profile...]',
  summary: 'report how the cameras differ from their profiles',
  description:
    'Report how the cameras differ from their profiles, and write nothing. Exits 2 if any does.',
  options: [
    ...PROFILE_OPTIONS,
    { flags: '--metrics <file>', summary: 'write drift, presence and failures for Prometheus' },
  ],
  examples: ['camprofile check desk.yaml', 'camprofile check --json'],
  async run(profiles, options) {
    const run = await runProfiles(profiles, { ...options, mode: 'check' });
    const unwritten = options.metrics === undefined ? [] : await writeMetrics(options.metrics, run);
    return {
      ...runOutput(run, true),
      diagnostics: [...run.diagnostics, ...unwritten],
      exitCode: hasDrift(run) ? EXIT.drift : EXIT.done,
    };
  },
};
