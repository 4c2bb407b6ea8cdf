import { faultDiagnostics } from '../../camera/camera-error.js';
import { cameraJson } from '../../camera/camera-json.js';
import { withSession } from '../../camera/camera.js';
import { liveCameras, selectOne } from '../../camera/discover.js';
import { matchRuleFor } from '../../camera/match.js';
import { importSettings, inspectCamera, type NamedCamera } from '../../import/import-settings.js';
import { READERS } from '../../import/readers.js';
import { writeProfiles } from '../../import/write-profiles.js';
import { describedNotes } from '../../operations/run.js';
import { DiagnosticError, warning } from '../../support/diagnostic.js';
import { LIMITS } from '../../support/limits.js';
import { printable } from '../../support/printable.js';
import { readSource } from '../../support/read-source.js';
import type { CommandDefinition } from '../command.js';
import { count } from '../terminal.js';

interface Options {
  readonly output?: string;
  readonly from?: string;
  readonly force?: boolean;
}

async function namedCamera(device: string): Promise<NamedCamera> {
  const camera = await selectOne(device);
  const rule = matchRuleFor(camera, camera.described ? [] : await liveCameras());
  return withSession(camera, (session) => inspectCamera(camera, session, rule)).catch(
    (caught: unknown) => {
      throw new DiagnosticError(faultDiagnostics(caught, camera.path));
    },
  );
}

export const command: CommandDefinition<Options> = {
  operands: '<file>',
  summary: "turn another tool's settings into a profile",
  description:
    'Turn a script, a udev rule, a v4l2-ctl listing, the flags of a streamer, or the settings of guvcview, cameractrls, crowsnest, Klipper, OctoPi, motion or OBS into a profile. The file is read, never run. No camera is needed; with --device, the profile is matched to that camera and checked against it.',
  options: [
    {
      flags: '-o, --output <file>',
      summary: 'write to this file or folder, not to standard output; each camera gets a file',
    },
    {
      flags: '--from <kind>',
      summary: 'the kind of file, where it is not detected',
      choices: READERS.map(({ name }) => name),
    },
    { flags: '--force', summary: 'replace the file if it exists' },
  ],
  examples: [
    'camprofile import webcam.sh -o desk.yaml',
    'camprofile import default.gpfl -d C920 -o desk.yaml',
    'camprofile import crowsnest.conf -o ~/.config/camprofile/',
  ],
  async run([input = ''], { output, force = false, from, device, json }) {
    const source = readSource(input, LIMITS.profileBytes);
    const named = device === undefined ? undefined : await namedCamera(device);
    const cameras = named ? [named.camera] : [];
    const { profiles, diagnostics, from: kind, ...read } = importSettings(source, from, named);
    const inputs = [input, device, ...read.inputs];
    const isPrinted = output === undefined || output === '-';
    const files = isPrinted ? [] : writeProfiles(profiles, { inputs, output, force });
    const text = profiles.map((profile) => profile.text).join('---\n');
    const several = `these are ${profiles.length} profiles, and a file holds one; -o writes a file for each`;
    return {
      text: () =>
        isPrinted
          ? [text.trimEnd()]
          : profiles.map(({ controls }, i) =>
              printable(`Imported ${count(controls, 'control')} to ${files[i] ?? ''}`),
            ),
      json: () => ({
        cameras: cameras.map((camera) => cameraJson(camera)),
        from: kind,
        ...(profiles.length === 1 && { profile: text, file: files[0] }),
        imported: profiles.map(({ name, text: profile }, i) => ({ name, profile, file: files[i] })),
      }),
      diagnostics: [
        ...describedNotes(cameras),
        ...diagnostics,
        ...(isPrinted && !json && profiles.length > 1 ? [warning('several-cameras', several)] : []),
      ],
    };
  },
};
