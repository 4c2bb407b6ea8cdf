import { expect, test } from 'vitest';
import { fakeWebcam, ID } from '../support/fake-cameras.js';
import { writeFiles } from '../support/folders.js';
import { machine } from '../support/machine.js';

const profile = (scenes) => `match: any\ncontrols: { gain: 1 }\nscenes: { ${scenes} }`;

test('a scene that only the writes show to be wrong leaves every camera in its former scene', async () => {
  const camera = (port, onWrite) =>
    fakeWebcam({ usb: { id: '1234:5678', port } }, [
      { id: ID.own, label: 'Rate' },
      { id: ID.own + 1, label: 'Fast', type: 'bool', flags: ['update'], onWrite },
    ]);
  const nodes = {
    video0: camera('1-1', (driver) => (driver.control('Rate').max = 1000)),
    video2: camera('1-2'),
  };
  const scenes = 'day: { gain: 2 }, night: { gain: 3, fast: on, rate: 900 }';
  const { json } = machine(nodes, { 'conf/a.yaml': profile(scenes) });
  await json('scene', 'day', '-d', '/dev/video2');
  expect((await json('scene', 'night')).errors).toMatchObject([{ code: 'out-of-range' }]);
  const { status, cameras } = await json('check');
  expect([status, cameras.map(({ scene }) => scene)]).toEqual([0, [undefined, 'day']]);
});

test.each(['apply', 'check', 'list', 'scene'])(
  '%s warns of a chosen scene that is gone',
  async (command) => {
    const { json, folder } = machine(
      { video0: fakeWebcam() },
      { 'conf/a.yaml': profile('night: { gain: 1 }') },
    );
    await json('scene', 'night');
    writeFiles(folder, { 'conf/a.yaml': profile('evening: { gain: 9 }') });
    const { status, cameras, diagnostics } = await json(command);
    expect([status, cameras[0].scene]).toEqual([0, undefined]);
    expect(diagnostics).toMatchObject([{ severity: 'warning', code: 'unknown-scene' }]);
  },
);
