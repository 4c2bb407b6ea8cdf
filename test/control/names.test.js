import { expect, test } from 'vitest';
import { applyControls, applyText, savedText } from '../support/cameras.js';
import { fakeWebcam, ID, liveCamera } from '../support/fake-cameras.js';
import { FakeDriver } from '../support/fake-driver.js';

const apply = async (controls, driver = fakeWebcam()) =>
  applyControls(await liveCamera(driver), controls);

test.each([
  'white_balance_automatic',
  'White Balance, Automatic',
  'WHITE-BALANCE-AUTOMATIC',
  'whiteBalanceAutomatic',
  '0x0098090c',
  '0X98090C',
  'white_balance_temperature_auto',
  'White Balance Component, Auto',
])('%s names the control, whichever generation the driver is of', async (name) => {
  const old = new FakeDriver([
    { id: ID.whiteBalanceAuto, label: 'White Balance Temperature, Auto', type: 'bool', default: 1 },
  ]);
  expect((await apply({ [name]: 'off' })).controls).toMatchObject([
    { name: 'white_balance_automatic', actual: 0 },
  ]);
  expect((await apply({ [name]: 'off' }, old)).controls).toMatchObject([
    { name: 'white_balance_temperature_auto', actual: 0 },
  ]);
});

test.each([
  ['brigthness', 'did you mean brightness?'],
  ['exposure_absolut', 'did you mean exposure_time_absolute?'],
  ['focus', 'focus_absolute or focus_automatic_continuous'],
  ['zoom_absolute', 'has no control "zoom_absolute"'],
  ['0x00980001', '"camprofile show" lists'],
  ['0x80980900', '"camprofile show" lists'],
])('%s is unknown: %s', async (name, advice) => {
  expect((await apply({ [name]: 1 })).errors).toMatchObject([
    { code: 'unknown-control', line: 2, column: 3, message: expect.stringContaining(advice) },
  ]);
});

test('an optional control may be missing, but not wrong', async () => {
  const missing = await apply({ zoom_absolute: '{ value: 1, optional: true }' });
  expect(missing).toMatchObject({
    controls: [{ status: 'skipped', reason: 'missing' }],
    errors: [],
  });
  expect((await apply({ gain: '{ value: 999, optional: true }' })).errors).toHaveLength(1);
});

test('two spellings in one map must mean one value', async () => {
  expect((await apply({ exposure_auto: 1, auto_exposure: 'manual' })).errors).toEqual([]);
  expect((await apply({ gain: 1, '0x00980913': 2 })).errors).toMatchObject([
    { code: 'conflict', line: 3 },
  ]);
});

test('a name that two controls have is ambiguous, and save writes their ids', async () => {
  const twins = () =>
    new FakeDriver([0, 1].map((i) => ({ id: ID.own + i, label: 'Level', value: i })));
  const { errors } = await apply({ level: 5 }, twins());
  expect(errors[0].message).toContain('use 0x00981900 (Level) or 0x00981901 (Level)');
  const saved = await savedText(await liveCamera(twins()));
  const { controls } = await applyText(await liveCamera(twins()), saved);
  expect(controls).toMatchObject([
    { status: 'ok', actual: 0 },
    { status: 'ok', actual: 1 },
  ]);
});

test("on uvcvideo a standard name means the standard control, and costs no other's query", async () => {
  const driver = fakeWebcam({}, [{ id: ID.own, label: 'Gain' }]);
  await apply({ gain: 5 }, driver);
  expect(driver.control(ID.gain).value).toBe(5n);
  expect(new Set(driver.calls.flatMap(({ ids }) => ids))).toEqual(new Set([ID.gain]));
});
