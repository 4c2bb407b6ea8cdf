import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { SENSOR } from '../support/cameras.js';
import { byName } from '../support/cli.js';
import { fakeSensor, ID } from '../support/fake-cameras.js';
import { inProject } from '../support/folders.js';
import { machine } from '../support/machine.js';

const profile = (controls, more = '') =>
  `match: { kind: subdev }\ncontrols: { ${controls} }\n${more}`;

const CAMERAS = {
  described: (files) => ({
    ...machine({}, { ...files, 'sensor.txt': readFileSync(SENSOR) }),
    device: 'sensor.txt',
  }),
  live(files) {
    const driver = fakeSensor();
    return { ...machine({ 'v4l-subdev0': driver }, files), device: '/dev/v4l-subdev0', driver };
  },
};

describe.each(Object.keys(CAMERAS))('on a %s sensor', (kind) => {
  test.each([
    ['vertical_blanking: 1000, exposure: 2000', 'vertical_blanking: 50', 1],
    ['vertical_blanking: 1000', 'exposure: 2000', 0],
    ['exposure: 2000', 'vertical_blanking: 1000', 0],
    ['vertical_blanking: 50, exposure: 2000', 'vertical_blanking: 1000', 0],
    ['exposure: 1040', 'vertical_blanking: 20, exposure: 100%', 0],
  ])('validate, a dry run, check and apply agree on { %s } under { %s }', async (a, b, status) => {
    const { json, device, driver } = CAMERAS[kind]({
      'conf/a.yaml': profile(a),
      'conf/b.yaml': profile(b),
    });
    const run = (...args) => json(...args, '-d', device);
    const [validated, planned, checked] = [
      await run('validate'),
      await run('apply', '--dry-run'),
      await run('check'),
    ];
    expect(driver?.writes ?? []).toEqual([]);
    const applied = await run('apply');
    expect([validated, planned, checked, applied].map((each) => each.status)).toEqual([
      status,
      status,
      status || 2,
      status,
    ]);
    expect(byName(planned.cameras[0], 'desired')).toEqual(byName(applied.cameras[0], 'desired'));
  });

  test('validate still finds a wrong value that a later profile hides', async () => {
    const { json, device } = CAMERAS[kind]({
      'conf/a.yaml': profile('exposure: 99999'),
      'conf/b.yaml': profile('exposure: 100'),
    });
    expect((await json('validate', '-d', device)).errors).toMatchObject([
      { code: 'out-of-range', file: 'conf/a.yaml' },
    ]);
  });

  test('a scene that its own blanking makes invalid is refused, and the former one stays', async () => {
    const scenes =
      'scenes: { day: { exposure: 9 }, night: { vertical_blanking: 100, exposure: 5000 } }';
    const { json, device } = CAMERAS[kind]({ 'conf/a.yaml': profile('exposure: 32', scenes) });
    await json('scene', 'day', '-d', device);
    expect((await json('scene', 'night', '-d', device)).errors).toMatchObject([
      { code: 'out-of-range' },
    ]);
    expect(await json('apply', '-d', device)).toMatchObject({
      status: 0,
      cameras: [{ scene: 'day' }],
    });
  });
});

test("validate does not call valid what a driver's own mode leaves open", async () => {
  const driver = fakeSensor({}, [
    { id: ID.own, label: 'Rate' },
    { id: ID.own + 1, label: 'Fast', type: 'bool', flags: ['update'] },
  ]);
  const { run } = machine(
    { 'v4l-subdev0': driver },
    { 'conf/a.yaml': profile('rate: 900, fast: on') },
  );
  const { status, stdout } = await run('validate', '-d', '/dev/v4l-subdev0');
  expect([status, stdout]).toEqual([0, expect.stringContaining('not everything could be checked')]);
});

test.each([
  ['webcam', 'examples/cameras/example-webcam.txt'],
  ['sensor', 'examples/cameras/example-sensor.txt'],
  ['payloads', 'test/fixtures/listings/payloads.txt'],
  ['all', 'test/fixtures/listings/all.txt'],
])('%s.yaml, as the first release saved it, is whole and in sync', async (name, camera) => {
  const file = inProject(`test/fixtures/9737ea7/profiles/${name}.yaml`);
  const report = await machine().json('check', file, '--strict', '-d', inProject(camera));
  const settings = readFileSync(file, 'utf8')
    .split('\ncontrols:')[1]
    .match(/^ {2}[^#\s]/gm);
  expect(report.status).toBe(0);
  expect(Object.values(byName(report.cameras[0]))).toEqual(settings.map(() => 'ok'));
});
