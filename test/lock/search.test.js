import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cameras } from './arbitraries.js';
import { SimulatedCamera } from './simulated-camera.js';

/** The property must hold for each of these seeded cameras, with `changes` made to it. */
function forCameras(numRuns, changes, property) {
  const check = (options) => {
    const camera = new SimulatedCamera({ ...options, ...changes });
    property(camera, camera.lock());
  };
  fc.assert(fc.property(cameras, check), { seed: 1, numRuns, unbiased: true, endOnFailure: true });
}

const partApart = (value, wanted) => Math.abs(value / wanted - 1);

function expectTargets(camera, result) {
  expect(result).toMatchObject({ kind: 'locked', withoutEffect: [] });
  const { values } = result;
  expect(partApart(camera.amountOf(values), camera.automaticAmount)).toBeLessThan(0.08);
  expect(partApart(values.temperature, camera.kelvin)).toBeLessThan(0.05);
  expect(Math.abs(values.focus - camera.peak)).toBeLessThanOrEqual(2 * camera.ranges.focus.step);
}

const lockOf = (options) => new SimulatedCamera(options).lock();

describe('any scene, on any camera', () => {
  test('is matched within 12 seconds of frames, at the frame rate, with exposure before gain', () => {
    forCameras(200, {}, (camera, result) => {
      expectTargets(camera, result);
      expect(camera.frame).toBeLessThan(12 * 30);
      expect(result.values.exposure).toBeLessThanOrEqual(333);
      const coarseness = camera.stops || camera.flickerPeriod ? 2.1 : 1.25;
      expect(coarseness * camera.exposureOf(result.values)).toBeGreaterThan(
        Math.min(camera.automaticAmount, 333),
      );
    });
  });

  test.each([
    ['writes that show late', { lags: [12, 18, 9] }],
    ['black frames after a write', { blackFrames: 4 }],
    ['a slow focus motor', { motorSteps: 1 }],
    ['a slow automatic mode', { speed: 0.04 }],
    ['an automatic exposure that pumps', { pumping: 0.1, speed: 1 }],
    ['heavy noise', { noise: 0.002, detail: 5, colourModel: 'planck' }],
    ['a peak of focus that is one step wide', { width: 0.8, detail: 100 }],
    ['few steps of gain', { ranges: { gain: { min: 1, max: 8, step: 1 } }, stops: false }],
    ['no gain', { ranges: { gain: undefined }, stops: false, need: 260 }],
    [
      'fine steps of focus, and a vast range of exposure',
      {
        ranges: { focus: { min: 0, max: 1023, step: 1 }, exposure: { min: 1, max: 2e5, step: 1 } },
        width: 60,
        noise: 0,
      },
    ],
  ])('is matched despite %s', (_, changes) => forCameras(15, changes, expectTargets));

  test('red and blue balances stand in for a temperature', () => {
    const balance = { min: 1, max: 255, step: 1 };
    const ranges = { temperature: undefined, red: balance, blue: balance };
    forCameras(15, { ranges, balances: [90, 170] }, (_, { values }) => {
      expect(Math.max(partApart(values.red, 90), partApart(values.blue, 170))).toBeLessThan(0.03);
    });
  });
});

describe('the choice of exposure', () => {
  test('a few frames that look too dark do not cost the frame rate', () => {
    const dusk = { need: 2490, mostGain: 8, stops: true, slows: 'never' };
    const slowed = Array.from({ length: 120 }, (_, index) => 40 + index).filter((from) => {
      const light = (frame) => (frame >= from && frame < from + 14 ? 0.9 : 1);
      return lockOf({ ...dusk, light }).values?.exposure > 333;
    });
    expect(slowed).toEqual([]);
  });

  test.each([
    [100, 60, 60],
    [100, 190, 100],
    [100, 280, 200],
    [100, 900, 300],
    [1e4 / 120, 200, 167],
    [1e4 / 120, 900, 333],
  ])('with lamps that flicker every %d, a need of %d gets %d', (flickerPeriod, need, exposure) => {
    expect(lockOf({ flickerPeriod, need }).values.exposure).toBe(exposure);
  });

  test('a dusk that needs all of the frame gives up the multiple', () => {
    expect(lockOf({ flickerPeriod: 100, need: 2700 }).values.exposure).toBeGreaterThan(328);
  });

  test('in whole stops, it is the longest that fits, as the camera reports it', () => {
    const values = (need) => lockOf({ stops: true, flickerPeriod: 100, need }).values;
    expect([values(170).exposure, values(900).exposure]).toEqual([156, 312]);
  });

  test.each(['always', 'if-allowed'])('a frame slows (%s) only as far as it must', (slows) => {
    const changes = { slows, need: 4000, mostGain: 8, longestAutomatic: 2000, stops: false };
    forCameras(10, changes, (camera, result) => {
      expectTargets(camera, result);
      expect(result.values.exposure).toBeLessThan(620);
    });
  });
});

describe('no guess is a result', () => {
  const failsAs = (kind) => (_, result) => expect(result.kind).toBe(kind);

  test('with the lens covered', () => forCameras(10, { light: () => 1e-7 }, failsAs('dark')));

  test.each([
    ['flashes', (frame) => (Math.floor(frame / 10) % 2 ? 0.5 : 1)],
    ['changes every two seconds', (frame) => (Math.floor(frame / 60) % 2 ? 0.6 : 1)],
    ['swells and fades', (frame) => 1 + 0.4 * Math.sin(frame / 15)],
    ['flutters', (frame) => 1 + 0.15 * Math.sin(frame * frame)],
    ['keeps fading', (frame) => 0.998 ** frame],
  ])('in a light that %s', (_, light) => {
    forCameras(15, { light, need: 150 }, failsAs('changing'));
  });

  test('but a lamp that is switched on once does no harm', () => {
    forCameras(15, { light: (frame) => (frame < 150 ? 1 : 1.5), need: 150 }, expectTargets);
  });

  test('where only the automatic mode may slow the frames', () => {
    const result = lockOf({ need: 4000, longestAutomatic: 2000 });
    expect(result).toMatchObject({ kind: 'unmatched', part: 'exposure' });
  });

  test('with nothing to focus on', () => {
    forCameras(20, { detail: 0 }, (_, result) => {
      expect([result.withoutEffect, result.values.focus]).toEqual([['focus'], undefined]);
    });
  });

  test.each(['white-balance', 'exposure'])('for a manual %s that the camera ignores', (part) => {
    forCameras(10, { ignores: [part] }, (_, result) =>
      expect(result.withoutEffect).toEqual([part]),
    );
  });
});
