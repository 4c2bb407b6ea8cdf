import { selectOne } from '../../camera/discover.js';
import { withDaemonWarning } from '../../operations/daemon-warning.js';
import { runOf, runOn } from '../../operations/run.js';
import { parseAssignments } from '../../profile/parse-assignments.js';
import type { CommandDefinition } from '../command.js';
import { runOutput } from '../run-output.js';
import { setControls } from '../set-controls.js';

interface Options {
  readonly strict?: boolean;
}

export const command: CommandDefinition<Options> = {
  operands: '<name=value...>',
  summary: 'set controls once, step or toggle them, or press a button',
  description:
    'Set controls once, with the same values and checks as in a profile. NAME+=STEP and NAME-=STEP move a value, as far as the end of its range. NAME=toggle switches between on and off, or automatic and manual. A button needs only its name.',
  options: [{ flags: '--strict', summary: 'fail if any value is skipped' }],
  examples: [
    'camprofile set auto_exposure=manual exposure_time_absolute=1/50',
    'camprofile set brightness=55% "power_line_frequency=50 Hz" -d 2',
    'camprofile set brightness+=10 zoom_absolute-=5% focus_automatic_continuous=toggle',
  ],
  async run(args, { device, strict }) {
    const assignments = parseAssignments(args);
    const run = await runOn(await selectOne(device), (session) =>
      setControls(session, assignments, strict),
    );
    return runOutput(runOf([withDaemonWarning(run)]));
  },
};
