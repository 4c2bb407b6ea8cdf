import { CameraError, faultDiagnostics } from '../../camera/camera-error.js';
import {
  cameraJson,
  controlJson,
  formatChoiceJson,
  formatJson,
  type ShownCameraJson,
} from '../../camera/camera-json.js';
import { type Camera, type Session, withSession } from '../../camera/camera.js';
import { NONE_PLUGGED_IN, noCamera, principal, selectCameras } from '../../camera/discover.js';
import { type Control, isReadable } from '../../control/control.js';
import { ControlIndex } from '../../control/names.js';
import { nameError } from '../../reconcile/resolve.js';
import { about, describedNotes } from '../../operations/run.js';
import { type Diagnostic, warning } from '../../support/diagnostic.js';
import type { CommandDefinition } from '../command.js';
import { type Shown, shownLines } from '../show-text.js';

interface Options {
  readonly formats?: boolean;
}

interface Result {
  readonly shown: Shown[];
  readonly diagnostics: readonly Diagnostic[];
}

async function look(
  camera: Camera,
  session: Session,
  names: readonly string[],
  withFormats: boolean,
): Promise<Result> {
  const all = await session.enumerate();
  const index = new ControlIndex(all, session.standardFirst);
  const unknown = names.filter((name) => index.find(name).length === 0);
  const named = new Set<Control>(names.flatMap((name) => index.find(name)));
  const controls = names.length > 0 ? all.filter((control) => named.has(control)) : all;
  const readings = await session.read(controls.filter(isReadable));
  const unread = controls.flatMap(({ id, name }) => {
    const reading = readings.get(id);
    return reading instanceof CameraError
      ? [warning('read-failed', `${name} cannot be read: ${reading.message}`)]
      : [];
  });
  const formats = withFormats && {
    format: await session.format(),
    formats: await session.formats(),
  };
  return {
    shown:
      controls.length > 0 || names.length === 0 ? [{ camera, controls, readings, ...formats }] : [],
    diagnostics: about(camera, [
      ...(session.vendorWarnings?.() ?? []),
      ...unknown.map((name) => nameError(name, [], index)),
      ...unread,
    ]),
  };
}

function shownJson({ camera, controls, readings, format, formats }: Shown): ShownCameraJson {
  return {
    ...cameraJson(camera),
    controls: controls.map((control) => controlJson(control, readings.get(control.id))),
    current_format: format && formatJson(format),
    formats: formats?.map(formatChoiceJson),
  };
}

export const command: CommandDefinition<Options> = {
  operands: '[control...]',
  summary: "show a camera's controls, with their values and choices",
  description:
    'Show the controls by class. With --json, the output is a description of the camera that --device takes.',
  options: [{ flags: '--formats', summary: 'list the pixel formats, sizes and frame rates' }],
  examples: [
    'camprofile show',
    'camprofile show auto_exposure gain -d /dev/video2',
    'camprofile show --json --formats > desk.json',
  ],
  async run(names, { device, formats = false }) {
    const cameras = principal((await selectCameras(device)).cameras);
    if (cameras.length === 0) throw noCamera(NONE_PLUGGED_IN);
    const results = await Promise.all(
      cameras.map((camera) =>
        withSession(camera, (session) => look(camera, session, names, formats)).catch(
          (caught: unknown): Result => ({
            shown: [],
            diagnostics: faultDiagnostics(caught, camera.path),
          }),
        ),
      ),
    );
    const shown = results.flatMap((result) => result.shown);
    return {
      text: () =>
        shown.flatMap((each, i) => [...(i > 0 ? [''] : []), ...shownLines(each, formats)]),
      json: () => ({ cameras: shown.map(shownJson) }),
      diagnostics: [
        ...describedNotes(cameras),
        ...results.flatMap(({ diagnostics }) => diagnostics),
      ],
      severalCameras: cameras.length > 1,
    };
  },
};
