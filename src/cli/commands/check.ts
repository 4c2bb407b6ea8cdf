import { hasDrift } from '../../report/report.js';
import { type ProfileRun, runProfiles } from '../../operations/run-profiles.js';
import { type Diagnostic, diagnosticsOf } from '../../support/diagnostic.js';
import { type CommandDefinition, EXIT } from '../command.js';
import { PROFILE_OPTIONS, type ProfileOptions } from '../profile-options.js';
import { runOutput } from '../run-output.js';

interface Options extends ProfileOptions {
  readonly metrics?: string;
}

async function saveMetrics(file: string, run: ProfileRun): Promise<readonly Diagnostic[]> {
  const { metricsText } = await import('../../report/metrics.js');
  const { writeMetrics } = await import('../../support/write-file.js');
  const { profiles, selection } = run.gathered;
  const inputs = [
    ...profiles.flatMap(({ files }) => files),
    ...selection.cameras.map(({ path }) => path),
  ];
  try {
    writeMetrics(file, metricsText(run, run.gathered), inputs);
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
    const unwritten = options.metrics === undefined ? [] : await saveMetrics(options.metrics, run);
    return {
      ...runOutput(run, 'check'),
      diagnostics: [...run.diagnostics, ...unwritten],
      exitCode: hasDrift(run) ? EXIT.drift : EXIT.done,
    };
  },
};
