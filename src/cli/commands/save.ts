import { faultDiagnostics } from '../../camera/camera-error.js';
import { cameraJson } from '../../camera/camera-json.js';
import { cameraTitle, withSession } from '../../camera/camera.js';
import { liveCameras, selectOne } from '../../camera/discover.js';
import { matchRuleFor } from '../../camera/match.js';
import { describedNotes } from '../../operations/run.js';
import { type SaveOptions, saveProfile } from '../../authoring/save.js';
import { DiagnosticError, hasErrors } from '../../support/diagnostic.js';
import { printable } from '../../support/printable.js';
import { writeFile } from '../../support/write-file.js';
import type { CommandDefinition } from '../command.js';
import { count } from '../terminal.js';

interface Options extends SaveOptions {
  readonly output?: string;
  readonly force?: boolean;
}

export const command: CommandDefinition<Options> = {
  summary: "write the camera's present settings as a profile",
  description:
    "Write the camera's present settings as a profile, with each control's range or choices as a comment, and a match that tells the camera from its twin.",
  options: [
    { flags: '-o, --output <file>', summary: 'write to this file, not to standard output' },
    { flags: '--changed', summary: 'keep only what differs from its default' },
    { flags: '--all', summary: 'include strings, arrays and other payload controls' },
    { flags: '--force', summary: 'replace the file if it exists' },
  ],
  examples: ['camprofile save -o desk.yaml', 'camprofile save --changed -d C920'],
  async run(_, options) {
    const camera = await selectOne(options.device);
    const rule = matchRuleFor(camera, camera.described ? [] : await liveCameras());
    const saved = await withSession(camera, (session) =>
      saveProfile(camera, session, rule, options),
    ).catch((caught: unknown) => {
      throw new DiagnosticError(faultDiagnostics(caught, camera.path));
    });
    if (hasErrors(saved.diagnostics)) throw new DiagnosticError(saved.diagnostics);
    const file = options.output === '-' ? undefined : options.output;
    if (file !== undefined)
      writeFile(file, saved.text, {
        replace: options.force ? 'any' : 'nothing',
        inputs: camera.described ? [camera.path, options.device] : [],
        isEmpty: saved.count === 0,
      });
    return {
      text: () => [
        file === undefined
          ? saved.text.trimEnd()
          : printable(
              `Saved ${count(saved.count, 'control')} of ${cameraTitle(camera)} to ${file}`,
            ),
      ],
      json: () => ({ cameras: [cameraJson(camera)], profile: saved.text, file }),
      diagnostics: [...describedNotes([camera]), ...saved.diagnostics],
    };
  },
};
