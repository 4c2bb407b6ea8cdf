import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withSession } from '../../src/camera/camera.js';
import { takeSnapshot } from '../../src/camera/snapshot.js';
import { ControlIndex } from '../../src/control/names.js';
import { undoWarning } from '../../src/lock/undo-warning.js';
import { cameraFrom } from '../support/cameras.js';
import { tempFolder } from '../support/folders.js';

const KEPT = 'controls: { gain: 10 }\nscenes:\n  night: { gain: 99 }\n';

test.each([
  ['is what it keeps', 10n, 'kept.yaml', undefined, /^$/],
  ['was not saved', 99n, undefined, undefined, /put gain back.*"camprofile lock -o \S+kept.yaml"$/],
  ['is in a scene that is not chosen', 99n, 'kept.yaml', 'night', /run "camprofile scene night"$/],
  ['is in another file', 99n, 'other.yaml', undefined, /"camprofile install \S+other.yaml"/],
])('what is said of a watch, if the result %s', async (_, value, name, scene, message) => {
  const [folder, camera] = [tempFolder({ 'kept.yaml': KEPT }), cameraFrom()];
  const now = await withSession(camera, takeSnapshot);
  const index = new ControlIndex([...now.controls.values()], true);
  const daemon = { pid: 7, profiles: [join(folder, 'kept.yaml')], controls: ['gain'] };
  const [changes, path] = [[{ control: index.find('gain')[0], value }], name && join(folder, name)];
  const warnings = undoWarning(daemon, { camera, now, index, changes, path, scene });
  expect(warnings.map((warning) => warning.message).join()).toMatch(message);
});
