import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { reset } from '../../../src/operations/reset.js';
import { applyControls, cameraFrom, reportOn, savedText, stateOf } from '../../support/cameras.js';
import { byName } from '../../support/cli.js';
import { inProject } from '../../support/folders.js';
import { machine } from '../../support/machine.js';

const pathOf = (name) => inProject('test/fixtures/listings', `${name}.txt`);
const textOf = (name) => readFileSync(pathOf(name), 'utf8');
const apply = (name, controls, options) =>
  applyControls(cameraFrom(textOf(name)), controls, options);
const show = async (name) => (await machine().json('show', '-d', pathOf(name))).cameras[0];

test('invalid defaults are left alone by reset, with a warning, and refused as "default"', async () => {
  const camera = cameraFrom(textOf('bad-defaults'));
  const { warnings } = await reportOn(camera, (session) => reset(session, []));
  expect(warnings.map(({ code }) => code)).toEqual(Array(3).fill('left-out'));
  expect(await stateOf(camera)).toEqual({
    brightness: 90,
    gamma: 40,
    power_line_frequency: 1,
    sharpness: 4,
  });
  const { errors } = await apply('bad-defaults', {
    gamma: 'default',
    power_line_frequency: 'default',
  });
  expect(errors.map(({ code }) => code)).toEqual(['off-step', 'unknown-menu-item']);
});

test('invalid values become comments in a saved profile, and motions are not saved', async () => {
  const text = await savedText(cameraFrom(textOf('bad-values')));
  expect(text.match(/^ {2}\w+(?=:)/gm)).toEqual(['  contrast']);
  expect(text).toContain('# pan_absolute is left out: the camera reports 9000');
  expect(text).not.toMatch(/zoom_continuous|pan_speed/);
});

describe('ranges that lie', () => {
  test.each([{ hue: 500 }, { frame_time: 123456 }])(
    '%j is left to the driver, with a warning',
    async (wanted) => {
      expect(await apply('bad-ranges', wanted)).toMatchObject({
        changed: true,
        warnings: [{ code: 'unknown-range' }],
      });
    },
  );

  test('step 0 is step 1, 0..0 around 0 is believed, and a percentage needs a range', async () => {
    expect(await apply('bad-ranges', { gain: 7 })).toMatchObject({ changed: true, warnings: [] });
    const { errors } = await apply('bad-ranges', { iris_absolute: 1, hue: '50%' });
    expect(errors.map(({ code }) => code)).toEqual(['out-of-range', 'invalid-value']);
  });
});

describe('a listing without ids or menu items', () => {
  test('has the standard ids and labels', async () => {
    expect(byName(await show('old-tool'), 'id')).toMatchObject({
      exposure_auto: 0x009a0901,
      h264_profile: 0x00990a6b,
      lamp_mode: null,
    });
    const wanted = {
      '0x00980902': 10,
      power_line_frequency: '50hz',
      h264_profile: 'main',
      auto_exposure: 'manual',
      exposure_time_absolute: 9,
    };
    expect(Object.values(byName(await apply('old-tool', wanted), 'actual'))).toEqual([
      10, 1, 2, 1, 9,
    ]);
  });

  test('leaves an unknown label to the driver, but not a wrong standard one or an index out of range', async () => {
    expect(await apply('old-tool', { lamp_mode: 'blink' })).toMatchObject({
      errors: [],
      warnings: [{ code: 'unknown-range' }],
    });
    expect(
      (await apply('old-tool', { lamp_mode: 3, power_line_frequency: '55 Hz' })).errors,
    ).toHaveLength(2);
  });

  test('takes "auto" for the automatic mode that the camera was seen in', async () => {
    expect(byName(await apply('old-tool', { exposure_auto: 'auto' }))).toEqual({
      exposure_auto: 'ok',
    });
  });

  test('keeps two controls of one name apart', async () => {
    expect((await apply('old-tool', { lamp_level: 1 })).errors[0].code).toBe('ambiguous-control');
    expect(await savedText(cameraFrom(textOf('old-tool')))).toContain(
      'another control has its name',
    );
  });
});

describe('controls whose reading failed', () => {
  test('are shown, with the standard ids', async () => {
    const failed = (await show('read-errors')).controls.filter(({ error }) => error);
    expect(byName({ controls: failed }, 'id')).toEqual({
      tilt_absolute: 0x009a0909,
      focus_auto: 0x009a090c,
      lens_heater: null,
    });
  });

  test('can be set, unverified, and still wake what they hold', async () => {
    const report = await apply('read-errors', { focus_auto: 'off', focus_absolute: 9 });
    expect(byName(report)).toEqual({ focus_auto: 'unverifiable', focus_absolute: 'changed' });
  });
});

describe('payloads', () => {
  test("are read in every release's syntax", async () => {
    const camera = await show('payloads');
    expect(byName(camera, 'type').region_of_interest).toBe('rect');
    expect(byName(camera, 'dims')).toMatchObject({
      eeprom_write: [64],
      calibration_table: [4, 8],
      tap_chain: [5],
    });
    expect(byName(camera, 'flags')).toMatchObject({
      region_mask: ['has-min-max'],
      lens_tag: ['has-payload'],
    });
    expect(byName(camera, 'value')).toMatchObject({
      region_mask: 0x80000001,
      lens_tag: 'a (int) : min=1 flags=volatile',
      cell_size: { width: 1200, height: 1100 },
      crop: { left: -4, top: 8, width: 320, height: 200 },
      trigger: null,
    });
  });

  test('hold only what their type can, whatever maximum is claimed', async () => {
    expect((await apply('payloads', { eeprom_write: 256 })).errors[0].message).toContain('0..255');
  });

  test('are saved only with --all, and reset only by name', async () => {
    const camera = cameraFrom(textOf('payloads'));
    expect(await savedText(camera)).not.toContain('lens_tag');
    expect(await savedText(camera, { all: true })).toContain('lens_tag:');
    await reportOn(camera, (session) => reset(session, ['eeprom_write']));
    expect((await stateOf(camera)).eeprom_write).toEqual(Array(64).fill(170));
  });
});

test.each([
  ['check', 'drift'],
  ['apply', 'changed'],
])('a volatile cluster comes to rest at manual, in %s', async (mode, status) => {
  const wanted = { gain: 3, gain_automatic: 'off', exposure: 9, auto_exposure: 'manual' };
  expect(Object.values(byName(await apply('volatile-cluster', wanted, { mode })))).toEqual(
    Array(4).fill(status),
  );
});

test('--all gives the identity, of a video node and of a sub-device', async () => {
  expect(await show('all')).toMatchObject({
    name: 'Bench Document Camera: Bench Do',
    driver: 'uvcvideo',
    serial: '00123',
    bus: 'usb-0000:00:1d.0-4',
  });
  const sensor = await show('sub-device-all');
  expect(sensor).toMatchObject({ name: 'bench-sensor 4-001a', kind: 'subdev' });
  expect(sensor).not.toHaveProperty('driver');
});

test('a standard id under another name answers to both', async () => {
  for (const name of ['focus', 'focus_absolute'])
    expect(byName(await apply('all', { [name]: 3 }))).toEqual({ focus: 'changed' });
});

test('a listing with its lines run together loses no control', async () => {
  const text = textOf('bad-ranges');
  const runTogether = cameraFrom(text.replaceAll('\n', ' '));
  expect(await stateOf(runTogether)).toEqual(await stateOf(cameraFrom(text)));
});

describe('several listings in one file', () => {
  const gain = (max, value) =>
    `gain 0x00980913 (int) : min=0 max=${max} step=1 default=0 value=${value}\n`;
  const run = (device) => `$ v4l2-ctl -d ${device} -l\n`;
  const info = (bus) => `Driver Info:\n  Driver name : uvcvideo\n  Bus info : ${bus}\n`;

  test.each([
    ['of two nodes', run(0) + gain(9, 1) + run(2) + gain(9, 2), [1, 2]],
    ['of two buses', info('usb-1') + gain(9, 1) + info('usb-2') + gain(9, 2), [1, 2]],
    ['with other ranges', gain(9, 1) + gain(99, 2), [1, 2]],
    ['before and after a change', gain(9, 1) + gain(9, 2), [2]],
    ['of one node', run(0) + info('usb-1') + gain(9, 1) + run('/dev/video0') + gain(99, 2), [2]],
    ['and a metadata node', info('usb-1') + gain(9, 1) + run(1) + info('usb-1'), [1]],
  ])('%s', async (_, text, gains) => {
    const { json } = machine({}, { 'l.txt': text });
    const { cameras } = await json('show', '-d', 'l.txt');
    expect(cameras.map(({ controls }) => controls[0].value)).toEqual(gains);
    const { imported } = await json('import', 'l.txt');
    expect(imported.map(({ profile }) => Number(/gain: (\d)/.exec(profile)[1]))).toEqual(gains);
  });
});

test.each([
  ['', 'lists no controls'],
  ['controls:\n  gain: 1\n', 'lists no controls'],
  ['{ "cameras": [', 'not valid JSON'],
  ['{ "version": 2, "cameras": [] }', 'upgrade camprofile'],
  ['{ "version": 1, "cameras": [{ "path": "x", "name": "y" }] }', 'does not describe a camera'],
])('%j is no description', async (text, cause) => {
  const { status, errors } = await machine({}, { camera: text }).json('show', '-d', 'camera');
  expect(status).toBe(1);
  expect(errors).toMatchObject([{ file: 'camera', message: expect.stringContaining(cause) }]);
});
