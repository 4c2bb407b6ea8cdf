import profileSchema from '../../../schemas/profile.schema.json' with { type: 'json' };
import { faultDiagnostics } from '../../camera/camera-error.js';
import { withSession } from '../../camera/camera.js';
import { principal, selectCameras } from '../../camera/discover.js';
import { takeSnapshot } from '../../camera/snapshot.js';
import { isPayload } from '../../control/control.js';
import { cameraSchema } from '../../report/camera-schema.js';
import { DiagnosticError } from '../../support/diagnostic.js';
import { safeJson } from '../../support/printable.js';
import type { CommandDefinition } from '../command.js';
import { stdout } from '../terminal.js';

async function schemaFor(device: string): Promise<object> {
  const snapshots = principal((await selectCameras(device)).cameras).map((camera) =>
    withSession(camera, (session) => takeSnapshot(session, (control) => !isPayload(control))).catch(
      (caught: unknown) => {
        throw new DiagnosticError(faultDiagnostics(caught, camera.path));
      },
    ),
  );
  return cameraSchema(await Promise.all(snapshots));
}

export const command: CommandDefinition<object> = {
  summary: "print the profile's JSON Schema, for editors",
  description:
    "Print the profile's JSON Schema. With --device, it has that camera's own control names, ranges and menu labels, so that an editor completes and checks them.",
  examples: [
    'camprofile schema > profile.schema.json',
    'camprofile schema -d C920 > desk.schema.json',
  ],
  async run(_, { device }) {
    stdout.writeLines([
      safeJson(device === undefined ? profileSchema : await schemaFor(device), 2),
    ]);
    return { printed: true };
  },
};
