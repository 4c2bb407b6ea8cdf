import { CameraError } from '../../camera/camera-error.js';
import { cameraJson, controlJson } from '../../camera/camera-json.js';
import { type Session, withSession } from '../../camera/camera.js';
import { selectOne } from '../../camera/discover.js';
import { has, isReadable } from '../../control/control.js';
import { about, describedNotes } from '../../operations/run.js';
import { assignedText } from '../../profile/parse-assignments.js';
import { type Diagnostic, error } from '../../support/diagnostic.js';
import type { CommandDefinition } from '../command.js';
import { type Named, type NamedReadings, readNamed } from '../read-named.js';

/** A speed is an action, which a profile never reads, and yet it may have a value. */
async function readAll(session: Session, names: readonly string[]): Promise<NamedReadings> {
  const { found, diagnostics } = await readNamed(session, names);
  const unread = [...found.values()].flatMap(({ control, reading }) =>
    reading === undefined && isReadable(control) ? [control] : [],
  );
  const more = unread.length > 0 ? await session.read(unread) : undefined;
  const all = [...found].map(([name, { control, reading }]): [string, Named] => [
    name,
    { control, reading: reading ?? more?.get(control.id) },
  ]);
  return { found: new Map(all), diagnostics };
}

function lineFor({ control, reading }: Named): string | Diagnostic {
  if (reading instanceof CameraError)
    return error('read-failed', `${control.name} cannot be read: ${reading.message}`);
  if (reading !== undefined) return assignedText(control, reading);
  const cause =
    control.forbidden ??
    (has(control, 'disabled') ? 'the driver has disabled it' : 'it can only be written');
  return error('read-failed', `${control.name} has no value to read: ${cause}`);
}

export const command: CommandDefinition<object> = {
  operands: '<control...>',
  summary: 'print bare values, one a line, for scripts',
  description:
    'Print each value on a line of its own, in a form that "set" takes back: on and off are 1 and 0, and a menu is its index. If any value cannot be read, none is printed.',
  examples: ['camprofile get brightness', 'camprofile get auto_exposure gain -d 2'],
  async run(names, { device }) {
    const camera = await selectOne(device);
    const { found, diagnostics } = await withSession(camera, (session) => readAll(session, names));
    const named = names.flatMap((name) => found.get(name) ?? []);
    const results = named.map(lineFor);
    const lines = results.filter((each) => typeof each === 'string');
    const errors = [...diagnostics, ...results.filter((each) => typeof each !== 'string')];
    const controls = named.map(({ control, reading }) => controlJson(control, reading));
    return {
      // A script takes the lines by their order, so a missing one would shift the rest.
      text: () => (lines.length === names.length ? lines : []),
      json: () => ({ cameras: [{ ...cameraJson(camera), controls }] }),
      diagnostics: [...describedNotes([camera]), ...about(camera, errors)],
    };
  },
};
