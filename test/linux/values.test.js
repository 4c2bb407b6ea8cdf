import { describe, expect, test } from 'vitest';
import { TYPE_NAMES } from '../../src/control/control.js';
import { openDevice } from '../../src/linux/device.js';
import { reset } from '../../src/operations/reset.js';
import { applyControls, applyText, reportOn, savedText, stateOf } from '../support/cameras.js';
import { byName } from '../support/cli.js';
import { failing, fakeSensor, fakeWebcam, ID, liveCamera } from '../support/fake-cameras.js';
import { FakeDriver } from '../support/fake-driver.js';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const only = (control, options) =>
  new FakeDriver([{ id: ID.own, label: 'It', ...control }], options);
const WIDE = { min: -(2n ** 63n), max: 2n ** 63n - 1n, default: 0 };

// prettier-ignore
test.each([
  ['integer', { min: -100, default: 0 }, '-7', -7n, -7],
  ['boolean', { type: 'bool' }, 'on', 1n, 1],
  ['menu', { type: 'menu', menu: { 1: 'A', 4: 'B' } }, 'B', 4n, 4],
  ['integer menu', { type: 'intmenu', menu: [100, 400] }, '400', 1n, 1],
  ['bitmask with bit 31', { type: 'bitmask', max: 0x80000003, step: 0 }, '0x80000001', 0x80000001n, 0x80000001],
  ['64-bit integer', { type: 'int64', ...WIDE }, '9007199254740993', 2n ** 53n + 1n, '9007199254740993'],
  ['least 64-bit integer', { type: 'int64', ...WIDE }, 'min', -(2n ** 63n), '-9223372036854775808'],
  ['string', { type: 'str', max: 8 }, 'né', hex('6e c3a9 00'), 'né'],
  ['u8', { type: 'u8' }, '200', hex('c8'), 200],
  ['u8 array', { type: 'u8', dims: [3] }, '[1, 2, 255]', hex('01 02 ff'), [1, 2, 255]],
  ['u16 matrix', { type: 'u16', max: 65535, dims: [2, 2] }, '[[1, 2], [3, 65535]]', hex('0100 0200 0300 ffff'), [[1, 2], [3, 65535]]],
  ['u32 array', { type: 'u32', max: 2 ** 32 - 1, dims: [2] }, 'max', hex('ffffffff ffffffff'), [2 ** 32 - 1, 2 ** 32 - 1]],
  ['array of four dimensions', { type: 'u8', dims: [2, 1, 1, 2] }, '[1, 2, 3, 4]', hex('01020304'), [[[[1, 2]]], [[[3, 4]]]]],
  ['integer array', { min: -5, dims: [2] }, '[-1, 1]', hex('ffffffff 01000000'), [-1, 1]],
  ['64-bit array', { type: 'int64', ...WIDE, dims: [1] }, '[-2]', hex('feffffffffffffff'), [-2]],
  ['dynamic array', { type: 'u16', dims: [100], flags: ['dynamic-array'] }, '[7, 8]', hex('0700 0800'), [7, 8]],
  ['area', { type: 'area' }, '640x480', hex('80020000 e0010000'), { width: 640, height: 480 }],
  ['rectangle', { type: 'rect' }, '{ left: -1, top: 2, width: 3, height: 4 }', hex('ffffffff 02000000 03000000 04000000'), { left: -1, top: 2, width: 3, height: 4 }],
  ['dynamic array of structs', { type: 0x272, size: 2, dims: [8], flags: ['dynamic-array'] }, '{ hex: "01020304" }', hex('01020304'), { hex: '01020304' }],
  ['type of the future', { type: 0x999, size: 2 }, '{ hex: "beef" }', hex('beef'), { hex: 'beef' }],
])('%s: arrives, is read back, and is saved', async (_, control, typed, arrived, actual) => {
  const [driver, twin] = [only(control), only(control)];
  const camera = await liveCamera(driver);
  expect((await applyControls(camera, { it: typed })).controls).toMatchObject([{ status: 'changed', actual }]);
  expect(driver.state()).toEqual({ It: arrived });
  await applyText(await liveCamera(twin), await savedText(camera, { all: true }));
  expect(twin.state()).toEqual({ It: arrived });
});

test.each([...TYPE_NAMES].filter(([code]) => code >= 0x110))(
  'type %i is named %s, and takes exactly its bytes',
  async (type, name) => {
    const driver = only({ type, size: 3 });
    const camera = await liveCamera(driver);
    expect((await applyControls(camera, { it: 5 })).errors[0].message).toContain(name);
    const short = await applyControls(camera, { it: '{ hex: "0102" }' });
    expect(short.errors[0].message).toContain('exactly 3');
    await applyControls(camera, { it: '{ hex: "0102ff" }' });
    expect(driver.writes).toMatchObject([{ value: hex('0102ff') }]);
  },
);

test('a bitmask is unsigned through QUERYCTRL too', async () => {
  const lacks = { VIDIOC_QUERY_EXT_CTRL: 'ENOTTY' };
  const driver = only({ type: 'bitmask', max: 0x80000000 }, { lacks });
  await applyControls(await liveCamera(driver), { it: '0x80000000' });
  expect(driver.state()).toEqual({ It: 0x80000000n });
});

test('a payload whose size the driver misreports is no crash', async () => {
  const camera = await liveCamera(only({ type: 'area', size: 2 }));
  expect(await stateOf(camera)).toEqual({ it: { width: 0, height: 0 } });
  expect(
    await stateOf(
      await liveCamera(only({ type: 'u8', dims: [2 ** 31, 2 ** 31], value: hex('00') })),
    ),
  ).toEqual({});
});

test("a named payload is reset to the driver's own default", async () => {
  const driver = only({ type: 'str', max: 8, value: hex('6100'), defaultBytes: hex('6200') });
  await reportOn(await liveCamera(driver), (session) => reset(session, ['it']));
  expect(driver.state()).toEqual({ It: hex('6200') });
});

describe('G_CTRL and S_CTRL', () => {
  test.each(['ENOTTY', 'EINVAL'])('take over when the extended calls give %s', async (errno) => {
    const driver = fakeWebcam({ lacks: { VIDIOC_G_EXT_CTRLS: errno, VIDIOC_S_EXT_CTRLS: errno } });
    const report = await applyControls(await liveCamera(driver), { gain: 9, pan_absolute: -3600 });
    expect(byName(report)).toEqual({ gain: 'changed', pan_absolute: 'changed' });
    expect(driver.state()).toMatchObject({ Gain: 9n, 'Pan, Absolute': -3600n });
  });

  test('reach private ids, which the extended calls refuse', async () => {
    const driver = fakeWebcam({ driver: 'old' }, [{ id: 0x08000000, label: 'Private' }]);
    await applyControls(await liveCamera(driver), { private: 3, gain: 4 });
    expect(driver.state()).toMatchObject({ Private: 3n, Gain: 4n });
  });

  test('are not tried for a value that a modern driver refused', async () => {
    const driver = fakeWebcam({ fault: failing(/S_EXT/, ID.gain, 'EINVAL') });
    expect(byName(await applyControls(await liveCamera(driver), { gain: 9 }))).toEqual({
      gain: 'failed',
    });
    expect(driver.writes).toEqual([]);
  });
});

test.each(['EIO', 'EACCES', 'EINVAL', 'ETIMEDOUT'])(
  'a read that gives %s spoils no other',
  async (errno) => {
    const state = await stateOf(
      await liveCamera(fakeWebcam({ fault: failing(/G_EXT/, ID.gain, errno) })),
    );
    expect(state).toMatchObject({ brightness: 128, focus_automatic_continuous: 1 });
    expect(state).not.toHaveProperty('gain');
  },
);

test('a sub-device, which has no QUERYCAP, is a camera of its own kind', async () => {
  const driver = fakeSensor();
  const camera = await liveCamera(driver);
  expect(camera.identity.kind).toBe('subdev');
  expect(byName(await applyControls(camera, { exposure: 900 }))).toEqual({ exposure: 'changed' });
  expect(driver.openHandles).toBe(0);
});

test.each([
  ['capture', 0x1, 'capture'],
  ['multi-planar capture', 0x1000, 'capture'],
  ['output', 0x2, 'output'],
  ['codec', 0x8003, 'output'],
  ['metadata', 0x00800000, undefined],
  ['touch', 0x10000001, undefined],
])('the kind of a %s node comes from device_caps', async (_, caps, kind) => {
  expect((await liveCamera(fakeWebcam({ caps })))?.identity.kind).toBe(kind);
});

test.runIf(process.platform === 'linux')("a real ioctl's errno arrives by its name", async () => {
  const device = await openDevice('/dev/null');
  const call = device.ioctl('VIDIOC_QUERYCAP', Buffer.alloc(104));
  await expect(call).rejects.toMatchObject({ code: 'ENOTTY' });
  await device.close();
});
