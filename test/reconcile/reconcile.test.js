import { describe, expect, test } from 'vitest';
import { verdictOf } from '../../src/desired/verdict.js';
import { runOn } from '../../src/operations/run.js';
import { reset } from '../../src/operations/reset.js';
import { reconcile } from '../../src/reconcile/reconcile.js';
import { applyControls, reportOn } from '../support/cameras.js';
import { byName } from '../support/cli.js';
import { failing, fakeSensor, fakeWebcam, ID, liveCamera } from '../support/fake-cameras.js';
import { FakeDriver } from '../support/fake-driver.js';

const apply = async (driver, controls, options) =>
  applyControls(await liveCamera(driver), controls, options);
const CHECK = { mode: 'check' };
const MANUAL = {
  focus_absolute: 30,
  exposure_absolute: 300,
  focus_auto: 'off',
  auto_exposure: 'manual',
};

describe('modes', () => {
  test('go in an earlier call than the values that they wake, and a second run writes nothing', async () => {
    const driver = fakeWebcam();
    expect(Object.values(byName(await apply(driver, MANUAL)))).toEqual(Array(4).fill('changed'));
    expect(await apply(driver, MANUAL)).toMatchObject({ changed: false });
    const calls = driver.calls.filter(({ request }) => request === 'VIDIOC_S_EXT_CTRLS');
    expect(calls.map(({ ids }) => ids)).toEqual([
      [ID.exposureAuto, ID.focusAuto],
      [ID.exposureTime, ID.focus],
    ]);
  });

  test.each(['check', 'dry-run'])('are predicted by %s', async (mode) => {
    const driver = fakeWebcam();
    expect(Object.values(byName(await apply(driver, MANUAL, { mode })))).toEqual(
      Array(4).fill('drift'),
    );
    expect(driver.writes).toEqual([]);
  });

  test.each(['check', 'apply'])(
    'that go automatic put their values to sleep, in %s',
    async (mode) => {
      const driver = fakeWebcam();
      await apply(driver, MANUAL);
      const { controls } = await apply(driver, { focus_absolute: 50, focus_auto: 'on' }, { mode });
      expect(controls[0]).toMatchObject({ status: 'skipped', reason: 'inactive' });
      expect(controls[0].message).toContain('set focus_automatic_continuous: off');
    },
  );

  test('that cannot be read are still predicted to wake their values', async () => {
    const driver = fakeWebcam({ fault: failing(/G_EXT/, ID.focusAuto, 'EIO') });
    const report = await apply(driver, { focus_absolute: 50, focus_auto: 'off' }, CHECK);
    expect(byName(report)).toEqual({
      focus_absolute: 'drift',
      focus_automatic_continuous: 'unverifiable',
    });
  });

  test('wake one another in a chain, flagged or not', async () => {
    const links = [3, 2, 1, 0].map((i) => ({
      id: ID.own + i,
      label: `Link ${i}`,
      heldBy: i < 3 ? [ID.own + i + 1, 1] : undefined,
    }));
    const driver = new FakeDriver(links);
    await apply(driver, { link_0: 1, link_1: 1, link_2: 1, link_3: 1 });
    expect(driver.written()).toEqual(['Link 3', 'Link 2', 'Link 1', 'Link 0']);
  });

  test('that disturb a value which was right have it written after all', async () => {
    const driver = fakeWebcam();
    driver.control(ID.focusAuto).onWrite = () => (driver.control(ID.gain).value = 99n);
    await apply(driver, { gain: 0, focus_auto: 'off' });
    expect(driver.control(ID.gain).value).toBe(0n);
  });

  test('are named when a driver without INACTIVE refuses the value', async () => {
    const driver = fakeWebcam({ fault: failing(/S_EXT/, ID.focus, 'EILSEQ') });
    driver.control(ID.focus).heldBy = undefined;
    const { errors } = await apply(driver, { focus_absolute: 30 });
    expect(errors[0].message).toContain('set focus_automatic_continuous: off');
  });
});

describe('a range that a mode moves', () => {
  test('is judged after the mode, and so is a percentage of it', async () => {
    const driver = fakeSensor();
    const wanted = { exposure: 3000, vertical_blanking: 4000 };
    expect(await apply(driver, wanted, CHECK)).toMatchObject({ errors: [] });
    await apply(driver, wanted);
    expect(driver.control(ID.exposure).value).toBe(3000n);
    await apply(driver, { exposure: '100%', vertical_blanking: 7000 });
    expect(driver.control(ID.exposure).value).toBe(8000n);
  });

  test.each([
    ['too long even then', { exposure: 9999, vertical_blanking: 100, gain: 1 }],
    ['valid only until then', { exposure: 1030, vertical_blanking: 0, gain: 1 }],
  ])('has the mode put back for a value that is %s', async (_, wanted) => {
    const driver = fakeSensor();
    driver.control(ID.exposure).value = 1040n;
    const before = driver.state();
    expect(await apply(driver, wanted)).toMatchObject({
      errors: [{ code: 'out-of-range' }],
      changed: false,
    });
    expect(driver.state()).toEqual(before);
  });

  test("is not the profile's fault when the camera fails the mode", async () => {
    const driver = fakeSensor({ fault: failing(/transfer/, ID.verticalBlanking, 'ETIMEDOUT') });
    const values = { exposure: 3000n, vertical_blanking: 4000n, gain: 1n };
    const layers = [Object.entries(values).map(([name, value]) => ({ name, value }))];
    const run = await runOn(await liveCamera(driver), (session) =>
      reconcile(session, { layers }, { mode: 'apply' }),
    );
    expect([verdictOf(run), driver.written()]).toEqual(['unknown', ['Gain']]);
  });

  test("may be one of the driver's own, behind its own UPDATE control", async () => {
    const onWrite = (driver) => (driver.control('Rate').max = 1000);
    const driver = new FakeDriver([
      { id: ID.own, label: 'Rate' },
      { id: ID.own + 1, label: 'Fast', type: 'bool', flags: ['update'], onWrite },
    ]);
    expect(byName(await apply(driver, { rate: 900, fast: 'on' }))).toEqual({
      rate: 'changed',
      fast: 'changed',
    });
  });

  test.each([
    { id: 0x00980914, label: 'Mode', flags: ['modify-layout'] },
    { id: 0x009909ce, label: 'Mode', flags: ['update'] },
  ])('is no excuse to write an unrelated mode: %j', async (mode) => {
    const driver = fakeSensor({}, [mode]);
    expect((await apply(driver, { exposure: 9999, mode: 1 })).errors).toHaveLength(1);
    expect(driver.writes).toEqual([]);
  });

  test('gives reset the default that holds afterwards', async () => {
    const driver = fakeSensor();
    await apply(driver, { exposure: 3000, vertical_blanking: 4000 });
    const { errors } = await reportOn(await liveCamera(driver), (session) => reset(session, []));
    expect(errors).toEqual([]);
    expect(driver.state()).toMatchObject({ Exposure: 1040n, 'Vertical Blanking': 40n });
  });
});

describe('writing', () => {
  test('reads only the named controls and their modes', async () => {
    const driver = fakeWebcam({ driver: 'other' });
    await apply(driver, { gain: 1, focus_absolute: 5 });
    const read = driver.calls.filter(({ request }) => request.startsWith('VIDIOC_G_'));
    expect(new Set(read.flatMap(({ ids }) => ids))).toEqual(
      new Set([ID.gain, ID.focus, ID.focusAuto]),
    );
  });

  test('sends pan and tilt together, even where one is right or another control fails', async () => {
    const driver = fakeWebcam({ fault: failing(/S_EXT/, ID.gain, 'EINVAL') });
    const report = await apply(driver, { pan_absolute: 3600, tilt_absolute: 0, gain: 1 });
    expect(byName(report)).toEqual({
      pan_absolute: 'changed',
      tilt_absolute: 'ok',
      gain: 'failed',
    });
    expect(driver.written()).toEqual(['Pan, Absolute', 'Tilt, Absolute']);
    expect(driver.writes[0].call).toBe(driver.writes[1].call);
  });

  test('takes typed values, with the checks that text gets', async () => {
    const driver = fakeWebcam();
    const camera = await liveCamera(driver);
    const write = (name, value) =>
      reportOn(camera, (session) =>
        reconcile(session, { layers: [[{ name, value }]] }, { mode: 'apply' }),
      );
    expect(byName(await write('gain', 7n))).toEqual({ gain: 'changed' });
    expect((await write('gain', 999n)).errors).toMatchObject([{ code: 'out-of-range' }]);
    expect((await write('power_line_frequency', 50n)).errors).toMatchObject([
      { code: 'unknown-menu-item' },
    ]);
    expect(driver.written()).toEqual(['Gain']);
  });

  test('is forced by --force', async () => {
    const driver = fakeWebcam();
    await apply(driver, { brightness: 128 }, { force: true });
    expect(driver.written()).toEqual(['Brightness']);
  });

  test('reports every error and writes nothing; --keep-going writes the rest', async () => {
    const [driver, wanted] = [fakeWebcam(), { gian: 1, contrast: 101, brightness: 1 }];
    expect((await apply(driver, wanted)).errors.map(({ line }) => line)).toEqual([2, 3]);
    expect(driver.writes).toEqual([]);
    expect((await apply(driver, wanted, { keepGoing: true })).errors).toHaveLength(2);
    expect(driver.written()).toEqual(['Brightness']);
  });

  test.each(['EIO', 'EPIPE', 'EPROTO', 'EBUSY'])('retries %s a few times', async (errno) => {
    const twice = fakeWebcam({ fault: failing(/S_EXT/, ID.gain, errno, 2) });
    expect(byName(await apply(twice, { gain: 1 }))).toEqual({ gain: 'changed' });
  });

  test.each(['EIO', 'ERANGE', 'ETIMEDOUT'])(
    'goes on past a control that keeps giving %s',
    async (errno) => {
      const driver = fakeWebcam({ fault: failing(/transfer/, ID.contrast, errno) });
      const report = await apply(driver, { brightness: 1, contrast: 2, gain: 3 });
      expect(byName(report)).toEqual({
        brightness: 'changed',
        contrast: 'failed',
        gain: 'changed',
      });
      expect(report.errors).toMatchObject([{ code: 'write-failed', line: 3 }]);
    },
  );

  test('calls a value that the camera rounds adjusted, and names the tolerance', async () => {
    const driver = fakeWebcam();
    driver.control(ID.gain).settle = (value) => value - (value % 10n);
    const { controls, warnings } = await apply(driver, { gain: 27 });
    expect(controls).toMatchObject([{ status: 'adjusted', before: 0, desired: 27, actual: 20 }]);
    expect(warnings[0].message).toContain('"tolerance: 7"');
    expect(byName(await apply(driver, { gain: '{ value: 27, tolerance: 7 }' }, CHECK))).toEqual({
      gain: 'ok',
    });
    expect(byName(await apply(driver, { gain: '{ value: 27, tolerance: 6 }' }, CHECK))).toEqual({
      gain: 'drift',
    });
  });

  test('waits for a motor to arrive', async () => {
    const fault = ({ request }, driver) => {
      const pan = driver.control(ID.pan);
      if (/G_EXT/.test(request) && driver.writes.length > 0 && pan.value < 10800n)
        pan.value += 3600n;
    };
    const driver = fakeWebcam({ fault });
    driver.control(ID.pan).settle = () => 0n;
    expect(byName(await apply(driver, { pan_absolute: 10800 }))).toEqual({
      pan_absolute: 'changed',
    });
  });

  test('ends with one error when the camera is unplugged', async () => {
    const driver = fakeWebcam({ fault: (_, { writes }) => writes.length > 0 && 'ENODEV' });
    const report = await apply(driver, MANUAL);
    expect(report.errors).toMatchObject([{ message: expect.stringContaining('unplugged') }]);
    expect(driver.openHandles).toBe(0);
  });
});

describe('--atomic', () => {
  test('puts manual values back before their modes', async () => {
    const driver = fakeWebcam({ fault: failing(/transfer/, ID.focus, 'ERANGE') });
    const before = driver.state();
    const report = await apply(driver, { ...MANUAL, gain: 5 }, { atomic: true });
    expect(driver.state()).toEqual(before);
    expect(report).toMatchObject({ changed: false, errors: [{ code: 'write-failed' }] });
    expect(byName(report)).toMatchObject({ focus_absolute: 'failed', gain: 'drift' });
  });

  test('names what it could not put back', async () => {
    const fault = ({ request }, { writes }) =>
      request === 'transfer' && writes.length > 0 && 'ERANGE';
    const report = await apply(fakeWebcam({ fault }), { brightness: 1, gain: 5 }, { atomic: true });
    expect(report.errors.at(-1).message).toContain('could not put back brightness');
    expect(report.changed).toBe(true);
  });
});
