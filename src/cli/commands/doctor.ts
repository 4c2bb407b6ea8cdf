import { cameraJson } from '../../camera/camera-json.js';
import { distinct, hasErrors } from '../../support/diagnostic.js';
import { diagnose } from '../../doctor/diagnose.js';
import type { Check } from '../../doctor/finding.js';
import type { CommandDefinition } from '../command.js';
import { type Cell, table } from '../terminal.js';

function verdictOn({ findings }: Check): Cell {
  if (hasErrors(findings)) return ['red', 'error'];
  return findings.some(({ severity }) => severity === 'warning')
    ? ['yellow', 'warning']
    : ['green', 'ok'];
}

export const command: CommandDefinition<object> = {
  operands: '[profile...]',
  summary: 'explain why a setting does not stick',
  description:
    'Look at permissions, profiles, cameras of the same model, drift, the service, other rules and daemons that set controls, and the programs that have a camera open. Each finding comes with its fix. Writes nothing, and exits 1 if something is wrong.',
  examples: ['camprofile doctor', 'camprofile doctor desk.yaml -d /dev/video2'],
  async run(profiles, { device }) {
    const { cameras, checks } = await diagnose(profiles, device);
    return {
      text: () =>
        table(
          checks.map((check) => [verdictOn(check), check.topic, check.summary]),
          '',
        ),
      json: () => ({ cameras: cameras.map(cameraJson) }),
      diagnostics: distinct(checks.flatMap(({ findings }) => findings)),
      severalCameras: cameras.length > 1,
    };
  },
};
