import { expect, test } from 'vitest';
import * as library from '../../src/index.js';
import { fakeWebcam, ID } from '../support/fake-cameras.js';
import { machine } from '../support/machine.js';

const FILES = {
  'conf/desk.yaml': 'match: any\ncontrols: { gain: 7 }\nscenes: { night: { gain: 200 } }',
  'wrong.yaml': 'controls: { gain: 999, contrast: 1 }',
};

test('exports three functions, and no more', () => {
  expect(Object.keys(library).sort()).toEqual(['apply', 'check', 'list']);
});

test.each([
  ['list', {}, []],
  ['list', { device: 'nothing like it' }, ['-d', 'nothing like it']],
  ['check', { profiles: ['desk'], strict: true }, ['desk', '--strict']],
  ['apply', { scene: 'night', dryRun: true }, ['--scene', 'night', '--dry-run']],
  ['apply', { force: true, atomic: true }, ['--force', '--atomic']],
  ['apply', { profiles: ['wrong.yaml'], keepGoing: true }, ['wrong.yaml', '--keep-going']],
  ['apply', { profiles: ['absent.yaml'] }, ['absent.yaml']],
  ['apply', { device: '9', missingOk: true }, ['-d', '9', '--missing-ok']],
])('%s(%j) returns what --json prints, and throws nothing', async (name, options, args) => {
  const { stdout } = await machine({ video0: fakeWebcam() }, FILES).run(name, ...args, '--json');
  machine({ video0: fakeWebcam() }, FILES);
  expect(await library[name](options)).toStrictEqual(JSON.parse(stdout));
});

test('apply() sets the camera, and leaves no handle open', async () => {
  const driver = fakeWebcam();
  machine({ video0: driver }, FILES);
  await library.apply();
  expect([driver.control(ID.gain).value, driver.openHandles]).toEqual([7n, 0]);
});

test('profiles may be one string', async () => {
  machine({ video0: fakeWebcam() }, FILES);
  expect(await library.check({ profiles: 'desk' })).toEqual(
    await library.check({ profiles: ['desk'] }),
  );
});

test.each([
  [null],
  ['desk'],
  [['desk']],
  [{ profiles: 5 }],
  [{ profiles: [null] }],
  [{ device: 0 }],
  [{ scene: {} }],
  [{ dryRun: 'no' }],
  [{ dryrun: true }],
  [{ profile: 'desk' }],
])('the options %j get a diagnostic, and nothing is written', async (options) => {
  const driver = fakeWebcam();
  machine({ video0: driver }, FILES);
  for (const call of Object.values(library))
    expect((await call(options)).diagnostics).toMatchObject([{ severity: 'error', code: 'usage' }]);
  expect(driver.writes).toEqual([]);
});

test.each([[{ profiles: 'a\0b' }], [{ device: 'a\0b' }]])(
  '%j is an error too, not an exception',
  async (options) => {
    machine({ video0: fakeWebcam() }, FILES);
    expect((await library.apply(options)).diagnostics[0].severity).toBe('error');
  },
);

test("a key of the caller's own is only a warning", async () => {
  machine({ video0: fakeWebcam() }, FILES);
  expect(await library.apply({ room: 'studio', scene: null })).toMatchObject({
    changed: true,
    diagnostics: [{ severity: 'warning' }],
  });
});
