// `schema -d`: an editor must agree with `validate`.
import { readdirSync } from 'node:fs';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { withSession } from '../../src/camera/camera.js';
import { selectCameras } from '../../src/camera/discover.js';
import { takeSnapshot } from '../../src/camera/snapshot.js';
import { cameraSchema } from '../../src/report/camera-schema.js';
import { applyText, cameraFrom, savedText, SENSOR, WEBCAM } from '../support/cameras.js';
import { camprofile } from '../support/cli.js';
import { describeWithShared, inShared } from '../support/needs.js';

const compile = (schema) => new Ajv({ strictTypes: false }).compile(schema);
const printed = (device) => JSON.parse(camprofile(['schema', '-d', device]).stdout);

describe("the example webcam's schema", () => {
  const schema = printed(WEBCAM);
  const accepts = compile(schema);
  const verdicts = async (setting) => {
    const text = `controls: { ${setting} }\nscenes: { night: { ${setting} } }`;
    return [accepts(parse(text)), (await applyText(cameraFrom(), text)).errors.length === 0];
  };

  test.each([
    'brightness: 255',
    'brightness: 55%',
    'brightness: "0x10"',
    'brightness: Max',
    'brightness: { value: 3, tolerance: 1 }',
    'pan_absolute: -3600',
    'backlight_compensation: off',
    'white_balance_automatic: true',
    '"White Balance, Automatic": OFF',
    'white_balance_temperature_auto: 0',
    '"0x00980900": 1',
    'power_line_frequency: 50 Hz',
    'power_line_frequency: 50hz',
    'power_line_frequency: 2',
    'power_line_frequency: 50',
    'exposure_time_absolute: 2.5 ms',
    'exposure_time_absolute: 1/50',
    'exposure_time_absolute: { value: 1/60 S }',
    'white_balance_temperature: 5200k',
    'pan_absolute: -2°',
    'tilt_absolute: +2deg',
    'auto_exposure: manual',
    'auto_exposure: false',
    'exposure_auto: aperture priority',
    'hue: { value: 1, optional: true }',
  ])('accepts %s', async (setting) => expect(await verdicts(setting)).toEqual([true, true]));

  test.each([
    'brightnes: 1',
    'brightness: 256',
    'brightness: 101%',
    'brightness: on',
    'brightness: { value: 256 }',
    'pan_absolute: 5000',
    'white_balance_automatic: 2',
    'power_line_frequency: 55 Hz',
    'power_line_frequency: hz',
    'power_line_frequency: 55',
    'gain: 10ms',
    'gain: +=1',
    'white_balance_automatic: toggle',
    'exposure_time_absolute: 5200K',
    'pan_absolute: 1/50',
    'auto_exposure: 2',
    'exposure_auto: shutter',
    'hue: { value: 1, optional: false }',
  ])('rejects %s', async (setting) => expect(await verdicts(setting)).toEqual([false, false]));

  test('offers the names and labels, with the range', () => {
    const { properties } = schema.definitions.controls;
    const definition = (name) => schema.definitions[properties[name].$ref.split('/').at(-1)];
    expect(Object.keys(properties)).toHaveLength(17);
    expect(definition('power_line_frequency').else.anyOf[0].enum).toContain('50 Hz');
    expect(definition('gain').description).toContain('0..240');
  });
});

test('a range that another control moves is left open', () => {
  expect(compile(printed(SENSOR))({ controls: { exposure: 60_000 } })).toBe(true);
});

test('a step counts from the minimum, and odd names and labels stay text', async () => {
  const camera = cameraFrom(`
    level 0x00981901 (int) : min=1 max=9 step=4 default=1 value=1
    mode 0x00981902 (menu) : min=0 max=1 default=0 value=0
      0: (.*
      1: 自动
  `);
  const accepts = compile(cameraSchema([await withSession(camera, takeSnapshot)]));
  const settings = [{ level: 5 }, { level: 4 }, { mode: '自动' }, { mode: '(.*' }, { mode: 'x' }];
  expect(settings.map((controls) => accepts({ controls }))).toEqual([
    true,
    false,
    true,
    true,
    false,
  ]);
});

describeWithShared('cameras', 'real cameras', () => {
  test('each schema accepts what save writes', async () => {
    const names = readdirSync(inShared('cameras')).filter((name) => name.endsWith('.txt'));
    expect(names.length).toBeGreaterThan(0);
    for (const name of names) {
      const [camera] = (await selectCameras(inShared('cameras', name))).cameras;
      const accepts = compile(cameraSchema([await withSession(camera, takeSnapshot)]));
      accepts(parse(await savedText(camera, { all: true })));
      expect(accepts.errors, name).toBeNull();
    }
  });
});
