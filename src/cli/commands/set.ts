import { selectOne } from '../../camera/discover.js';
import { parseAssignments } from '../../profile/parse-assignments.js';
import { reconcile } from '../../reconcile/reconcile.js';
import { withDaemonWarning } from '../../operations/daemon-warning.js';
import { runOf, runOn } from '../../operations/run.js';
import type { CommandDefinition } from '../command.js';
import { runOutput } from '../run-output.js';

export const command: CommandDefinition<object> = {
  operands: '<name=value...>',
  summary: 'set controls once, or press a button',
  description:
    'Set controls once, with the same values and checks as in a profile. This is also how buttons are pressed and relative moves are made.',
  examples: [
    'camprofile set auto_exposure=manual exposure_time_absolute=300',
    'camprofile set brightness=55% "power_line_frequency=50 Hz" -d 2',
  ],
  async run(assignments, { device }) {
    const desired = { layers: [parseAssignments(assignments)] };
    const run = await runOn(await selectOne(device), (session) =>
      reconcile(session, desired, { mode: 'apply', actions: true }),
    );
    return runOutput(runOf([withDaemonWarning(run)]));
  },
};
