import { beforeEach, expect, test } from 'vitest';
import { afterWrite, judgeDrift } from '../../../src/watch/policy/drift-memory.js';

const BRIGHTNESS = { id: 0x00980900, name: 'brightness' };
const ZOOM = { id: 0x009a090d, name: 'zoom_absolute' };
const WANTED = 140n;

const outcome = (control, actual, status = actual === WANTED ? 'ok' : 'drift') => ({
  control,
  status,
  actual,
  desired: WANTED,
});

let memory;
beforeEach(() => void (memory = new Map()));

const wrote = (...args) => (memory = afterWrite(memory, ...args));

function judge(control, actual, now, corrects = true) {
  const verdict = judgeDrift(memory, [outcome(control, actual)], now, { corrects });
  ({ memory } = verdict);
  return verdict;
}
const isNews = (...args) => judge(...args).changed.length > 0;

test('a change that is only reported is news once, and again after it has gone', () => {
  const looks = [10n, 10n, 11n, WANTED, 11n];
  const news = looks.map((actual, index) => isNews(BRIGHTNESS, actual, index, false));
  expect(news).toEqual([true, false, true, false, true]);
});

test('where the camera put a value is no change', () => {
  wrote([outcome(BRIGHTNESS, 128n, 'adjusted')], 0);
  expect(isNews(BRIGHTNESS, 128n, 1)).toBe(false);
  expect(isNews(BRIGHTNESS, 64n, 2)).toBe(true);
});

test("an adjustment that may be another program's is believed once a second write agrees", () => {
  const writeInCompany = (actual) =>
    wrote([outcome(BRIGHTNESS, actual, 'adjusted')], 0, { wasShared: true });
  writeInCompany(10n);
  expect(isNews(BRIGHTNESS, 10n, 1, false)).toBe(false);
  expect(isNews(BRIGHTNESS, 10n, 2)).toBe(true);
  writeInCompany(128n);
  expect(isNews(BRIGHTNESS, 128n, 3)).toBe(true);
  writeInCompany(128n);
  expect(isNews(BRIGHTNESS, 128n, 4)).toBe(false);
});

test('a motor is judged only once it stands still', () => {
  expect(judge(ZOOM, 200n, 0)).toMatchObject({ changed: [], lookAgainIn: expect.any(Number) });
  expect(isNews(ZOOM, 300n, 250)).toBe(false);
  expect(isNews(ZOOM, 300n, 500)).toBe(true);
});

test('two looks in quick succession do not prove that a motor stands still', () => {
  expect(isNews(ZOOM, 200n, 0)).toBe(false);
  expect(judge(ZOOM, 200n, 10)).toMatchObject({ changed: [], lookAgainIn: 240 });
  expect(isNews(ZOOM, 200n, 250)).toBe(true);
});

test('a motor that we sent off may pause on its way, but not turn back', () => {
  wrote([outcome(ZOOM, 110n, 'adjusted')], 0);
  const looks = [120n, 120n, 130n, 130n, 125n, 125n];
  const news = looks.map((actual, index) => isNews(ZOOM, actual, index * 250));
  expect(news).toEqual([false, false, false, false, false, true]);
});

test('once a motor has arrived, any move is a change', () => {
  wrote([outcome(ZOOM, 110n, 'adjusted')], 0);
  const news = [WANTED, 130n, 130n].map((actual, index) => isNews(ZOOM, actual, index * 250));
  expect(news).toEqual([false, false, true]);
});

test('a motor that we sent off may stop short', () => {
  wrote([outcome(ZOOM, 110n, 'adjusted')], 0);
  const news = [120n, 138n, 138n, 138n].map((actual, index) => isNews(ZOOM, actual, index * 250));
  expect(news).toEqual([false, false, false, false]);
});

test('a contest brings backoffs that double up to a minute', () => {
  const backoffs = [];
  for (let now = 0; backoffs.length < 6; now += 500) {
    const { contested } = judge(BRIGHTNESS, 10n, now);
    backoffs.push(...contested.map(({ milliseconds }) => milliseconds / 1000));
  }
  expect(backoffs).toEqual([5, 10, 20, 40, 60, 60]);
});

test('changes far apart are no contest', () => {
  for (let count = 0; count < 20; count++) expect(isNews(BRIGHTNESS, 10n, count * 3000)).toBe(true);
});
