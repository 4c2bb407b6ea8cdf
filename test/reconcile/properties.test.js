import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyControls, applyText, savedText } from '../support/cameras.js';
import { liveCamera } from '../support/fake-cameras.js';
import { cameras, cases, controlsOf, driverOf } from '../support/arbitraries.js';

const holds = (...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 20240611, numRuns: 120 });
const apply = async (driver, settings, options) =>
  applyControls(await liveCamera(driver), controlsOf(settings), options);
const statuses = ({ controls }) => controls.map(({ status }) => status);
const valuesOf = (driver) => driver.controls.map(({ value }) => value);
const isWriteOnly = ({ flags = [] }) => flags.includes('write-only');

test('after an apply the values are there, check is clean, and a second apply writes nothing', () =>
  holds(cases, async ({ camera, settings }) => {
    const driver = driverOf(camera);
    const first = await apply(driver, settings);
    expect(first.errors).toEqual([]);
    settings.forEach(({ id, value }, i) => {
      const control = driver.control(id);
      const isBarred = driver
        .flagsOf(control)
        .some((flag) => /disabled|read-only|inactive|volatile/.test(flag));
      if (!isBarred) expect(control.value).toEqual(value);
      else expect(statuses(first)[i]).toMatch(/skipped|changed|unverifiable/);
    });
    expect(statuses(await apply(driver, settings, { mode: 'check' }))).not.toContain('drift');
    driver.writes = [];
    expect(await apply(driver, settings)).toMatchObject({ changed: false, errors: [] });
    expect(driver.writes.filter(({ id }) => !isWriteOnly(driver.control(id)))).toEqual([]);
  }));

test('check writes nothing, and finds drift exactly when apply changes something', () =>
  holds(cases, async ({ camera, settings }) => {
    const driver = driverOf(camera);
    const hasDrift = statuses(await apply(driver, settings, { mode: 'check' })).includes('drift');
    expect(driver.writes).toEqual([]);
    const hasUnreadableMode = camera.controls.some(isWriteOnly);
    if (!hasUnreadableMode) expect((await apply(driver, settings)).changed).toBe(hasDrift);
  }));

test('key order never matters', () =>
  holds(cases, async ({ camera, settings }) => {
    const [one, other] = [driverOf(camera), driverOf(camera)];
    const [forth, back] = [await apply(one, settings), await apply(other, settings.toReversed())];
    expect(statuses(forth)).toEqual(statuses(back).toReversed());
    const sent = ({ writes }) => writes.map(({ id, value }) => [id, value]);
    expect(sent(one)).toEqual(sent(other));
  }));

test('only named controls are written, even when forced', () =>
  holds(cases, fc.boolean(), async ({ camera, settings }, force) => {
    const driver = driverOf(camera);
    await apply(driver, settings, { force });
    expect(
      driver.writes.filter(({ id }) => !settings.some((setting) => setting.id === id)),
    ).toEqual([]);
  }));

test('an invalid profile writes nothing', () => {
  const gamma = { id: 0x00980910, label: 'Gamma', min: 10, max: 90, step: 2 };
  const slips = fc.constantFrom(
    ['gamma', '92'],
    ['gamma', '11'],
    ['gamma', 'on'],
    ['gamma', ''],
    ['gamma', '1,5'],
    ['gamna', '10'],
  );
  return holds(cases, slips, fc.nat(), async ({ camera, settings }, [name, typed], place) => {
    const driver = driverOf({ ...camera, controls: [...camera.controls, gamma] });
    const { errors } = await apply(
      driver,
      settings.toSpliced(place % (settings.length + 1), 0, { name, typed }),
    );
    expect([errors.length, driver.writes]).toEqual([1, []]);
  });
});

test('with a fault at any call, --atomic applies all, restores all, or says that it could not', () => {
  const errnos = fc.constantFrom('EINVAL', 'ERANGE', 'EACCES', 'ETIMEDOUT', 'ENODEV');
  const outcomes = new Set();
  const lengths = fc.constantFrom(1, 2, 3, Infinity);
  return holds(
    cases,
    fc.nat(),
    errnos,
    lengths,
    async ({ camera, settings }, place, errno, length) => {
      let calls = 0;
      await apply(driverOf(camera, { fault: () => void calls++ }), settings);
      // Counted from the end, where the writes are; the first call only identifies the camera.
      const first = calls - (place % Math.min(calls, 16)) + (calls === 1 ? 1 : 0);
      let made = 0;
      const fault = () => ++made >= Math.max(first, 2) && made < first + length && errno;
      const driver = driverOf(camera, { fault });
      const before = valuesOf(driver);
      const { errors, controls } = await apply(driver, settings, { atomic: true });
      const isStuck = errors.some(({ code }) => code === 'rollback-failed');
      outcomes.add(
        isStuck
          ? 'stuck'
          : errors.length === 0
            ? 'applied'
            : driver.writes.length > 0 && 'restored',
      );
      if (errors.length === 0) expect(controls.map(({ status }) => status)).not.toContain('drift');
      else if (!isStuck) expect(valuesOf(driver)).toEqual(before);
    },
  ).then(() =>
    expect([...outcomes]).toEqual(expect.arrayContaining(['applied', 'restored', 'stuck'])),
  );
});

test('what save writes is in sync, and brings another such camera to the same values', () =>
  holds(cameras, async (camera) => {
    const original = driverOf(camera);
    const saved = await savedText(await liveCamera(original), { all: true });
    const checked = await applyText(await liveCamera(original), saved, { mode: 'check' });
    expect([checked.errors, statuses(checked).filter((status) => status !== 'ok')]).toEqual([
      [],
      [],
    ]);

    const controls = camera.controls.map((control) => ({
      ...control,
      value: control.wanted.value,
    }));
    const other = driverOf({ ...camera, controls });
    await applyText(await liveCamera(other), saved);
    for (const control of original.controls) {
      if (!original.flagsOf(control).some((flag) => /disabled|-only|inactive|volatile/.test(flag)))
        expect(other.control(control.id).value).toEqual(control.value);
    }
  }));

test('asking uvcvideo only for the named controls ends as a full enumeration does', () => {
  const names = [
    'gain',
    'sharpness',
    'focus_auto',
    'exposure_absolute',
    'Hue',
    'own_1',
    '0x009a0908',
    'brightnes',
  ];
  const extras = fc.array(
    fc.record({
      name: fc.constantFrom(...names),
      typed: fc.constantFrom('1', '999999', '{ value: 0, optional: true }'),
    }),
    { maxLength: 2 },
  );
  let spared = 0;
  return holds(
    cases,
    extras,
    fc.constantFrom('apply', 'check'),
    async ({ camera, settings }, more, mode) => {
      // uvcvideo never flags UPDATE, and its switches are the standard's.
      const controls = camera.controls.map((control) => ({
        ...control,
        flags: control.flags?.filter((flag) => flag !== 'update'),
        heldBy: control.id >= 0x00981900 && control.id < 0x00990000 ? undefined : control.heldBy,
      }));
      const [lazy, eager] = [0, 1].map(() => driverOf({ controls, driver: 'uvcvideo' }));
      const whole = await liveCamera(eager);
      const enumerating = {
        ...whole,
        open: async () => Object.assign(await whole.open(), { certainId: () => undefined }),
      };
      const wanted = controlsOf([...settings, ...more]);
      expect(await applyControls(await liveCamera(lazy), wanted, { mode })).toEqual(
        await applyControls(enumerating, wanted, { mode }),
      );
      expect(valuesOf(lazy)).toEqual(valuesOf(eager));
      if (lazy.calls.length < eager.calls.length) spared++;
    },
  ).then(() => expect(spared).toBeGreaterThan(10));
});
