import { selectOne } from '../../camera/discover.js';
import { withDaemonWarning } from '../../operations/daemon-warning.js';
import { reset } from '../../operations/reset.js';
import { runOf, runOn } from '../../operations/run.js';
import type { CommandDefinition } from '../command.js';
import { runOutput } from '../run-output.js';

export const command: CommandDefinition<object> = {
  operands: '[control...]',
  summary: 'put controls back to their defaults',
  description:
    'Put the named controls, or all, back to their defaults. Arrays and other payload controls are reset only when named, since some are calibration memory.',
  examples: ['camprofile reset', 'camprofile reset zoom_absolute pan_absolute'],
  async run(names, { device }) {
    const run = await runOn(await selectOne(device), (session) => reset(session, names));
    return runOutput(runOf([withDaemonWarning(run)]));
  },
};
