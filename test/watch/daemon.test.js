// `watch` and `scene` on a described camera. What needs a driver is in test/kernel.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { byName, camprofile, camprofileJson, cleanEnvironment, PROGRAM } from '../support/cli.js';
import { tempFolder, writeFiles } from '../support/folders.js';

const bright = (value) => `match: any\ncontrols:\n  brightness: ${value}\n`;
const SCENES = `${bright(1)}scenes:\n  night: { brightness: 2 }\n  broken: { brightness: 999 }\n`;

/** A folder of profiles, and what it takes to run commands on it apart from all other tests. */
function setUp(files) {
  const folder = tempFolder(files);
  const env = { CAMPROFILE_PATH: folder, CAMPROFILE_RUNTIME_DIR: tempFolder() };
  const json = (...args) => camprofileJson([...args, '--device', WEBCAM], { env });
  return { folder, env, json };
}

async function watch({ env }, ...args) {
  const command = [PROGRAM, 'watch', '--json', '--device', WEBCAM, ...args];
  const child = spawn(process.execPath, command, { env: cleanEnvironment(env) });
  onTestFinished(() => child.kill('SIGKILL'));
  let text = '';
  child.stdout.setEncoding('utf8').on('data', (chunk) => (text += chunk));
  const records = () => text.split('\n').slice(0, -1).map(JSON.parse);
  const logged = (message, fields) =>
    expect
      .poll(records, { timeout: 30_000 })
      .toContainEqual(
        expect.objectContaining({ message: expect.stringMatching(message), ...fields }),
      );
  await logged(/^watching/);
  return { child, records, logged };
}

test('it applies at the start and after each edit, and ends at SIGTERM', async () => {
  const place = setUp({ 'desk.yaml': bright(1), 'next.tmp': bright(3) });
  const { child, logged } = await watch(place);
  await logged(/^brightness 120 -> 1$/, { reason: 'start', name: 'Example Webcam' });
  writeFiles(place.folder, { 'desk.yaml': bright(2) });
  await logged(/^brightness 1 -> 2$/, { reason: 'edit' });
  renameSync(join(place.folder, 'next.tmp'), join(place.folder, 'desk.yaml'));
  await logged(/^brightness 2 -> 3$/, { reason: 'edit' });
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test.each([
  ['syntax', '[1'],
  ['value', '999'],
])('after a broken %s, SIGHUP writes the last good profile', async (_, value) => {
  const place = setUp({ 'desk.yaml': bright(1) });
  const { child, logged } = await watch(place);
  writeFiles(place.folder, { 'desk.yaml': bright(value) });
  await logged(/./, { level: 'error', file: expect.stringMatching(/desk\.yaml$/) });
  child.kill('SIGHUP');
  const controls = [expect.objectContaining({ name: 'brightness', desired: 1 })];
  await logged(/written again/, { reason: 'reload', controls });
});

test('it follows a folder far above the profile being swapped, with any name', async () => {
  const place = setUp({ 'a\\b/c/d/desk.yaml': bright(1), 'next/c/d/desk.yaml': bright(2) });
  const at = (name) => join(place.folder, name);
  const { logged } = await watch(place, at('a\\b/c/d'));
  renameSync(at('a\\b'), at('old'));
  renameSync(at('next'), at('a\\b'));
  await logged(/^brightness 1 -> 2$/);
  writeFiles(place.folder, { 'a\\b/c/d/desk.yaml': bright(3) });
  await logged(/^brightness 2 -> 3$/);
});

test('it waits for a folder that does not exist yet', async () => {
  const place = setUp();
  const { logged } = await watch(place, join(place.folder, 'a/b'));
  await logged(/waiting for it/, { level: 'warn' });
  writeFiles(place.folder, { 'a/b/desk.yaml': bright(5) });
  await logged(/^brightness 120 -> 5$/);
});

test('a second daemon stands by, and takes over when the first is killed', async () => {
  const place = setUp({ 'desk.yaml': bright(1) });
  const first = await watch(place);
  const second = await watch(place);
  await second.logged(`pid ${first.child.pid}.*standing by`);
  expect(second.records().filter(({ controls }) => controls)).toEqual([]);
  first.child.kill('SIGKILL');
  await second.logged(/^brightness 120 -> 1$/);
});

test('an interval that is no time is refused', () => {
  const { status, stderr } = camprofile(['watch', '--interval', 'often']);
  expect(status).toBe(1);
  expect(stderr).toMatch(/--interval cannot be "often"/);
});

test('a scene holds for later commands and a new daemon, until it is cleared', async () => {
  const place = setUp({ 'desk.yaml': SCENES });
  const wanted = (...args) => byName(place.json(...args).cameras[0], 'desired').brightness;
  expect(wanted('scene', 'night')).toBe(2);
  expect(place.json('scene')).toMatchObject({
    scenes: ['night', 'broken'],
    cameras: [{ scene: 'night' }],
  });
  expect(wanted('check')).toBe(2);
  await (await watch(place)).logged(/^brightness 120 -> 2$/);
  expect(wanted('scene', '--clear')).toBe(1);
  expect(wanted('check')).toBe(1);
});

test.each(['nigth', 'broken'])('the scene %s is refused, and the current one stays', (name) => {
  const { json } = setUp({ 'desk.yaml': SCENES });
  json('scene', 'night');
  expect(json('scene', name).status).toBe(1);
  expect(json('scene').cameras[0].scene).toBe('night');
});

const textOf = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : '');
const shows = (path, line) =>
  expect.poll(() => textOf(path).split('\n'), { timeout: 30_000 }).toContain(line);

test('the metrics count a lost match, and are written again after they were deleted', async () => {
  const place = setUp({ 'desk.yaml': bright(1) });
  const metrics = join(tempFolder(), 'camprofile.prom');
  const { child, logged } = await watch(place, '--metrics', metrics);
  await shows(metrics, 'camprofile_errors 0');
  writeFiles(place.folder, { 'desk.yaml': 'controls:\n  brightness: 2\n' });
  await shows(metrics, 'camprofile_errors 1');
  rmSync(metrics);
  child.kill('SIGHUP');
  await logged(/written again/, { reason: 'reload' });
  await shows(metrics, 'camprofile_cameras 1');
});

test('--metrics taken for a flag does not cost a profile', () => {
  const { folder, env } = setUp({ 'desk.yaml': bright(1) });
  const profile = join(folder, 'desk.yaml');
  expect(camprofile(['watch', '--device', WEBCAM, '--metrics', profile], { env }).status).toBe(1);
  expect(textOf(profile)).toBe(bright(1));
});

test('a claim that was deleted is made again, and a daemon that stands by has a gauge for it', async () => {
  const place = setUp({ 'desk.yaml': bright(1) });
  const records = place.env.CAMPROFILE_RUNTIME_DIR;
  const first = await watch(place);
  for (const name of readdirSync(records)) rmSync(join(records, name));
  first.child.kill('SIGHUP');
  await first.logged(/written again/);
  const metrics = join(tempFolder(), 'camprofile.prom');
  await (await watch(place, '--metrics', metrics)).logged(/standing by/);
  await shows(metrics, 'camprofile_standby_cameras 1');
});

test('at a start with a misspelt name, the rest is written and the error is counted', async () => {
  const place = setUp({ 'desk.yaml': `${bright(1)}  contrst: 5\n` });
  const metrics = join(tempFolder(), 'camprofile.prom');
  const { logged } = await watch(place, '--metrics', metrics);
  await logged(/no control "contrst"/, { level: 'error', line: 4 });
  await logged(/^brightness 120 -> 1$/);
  await shows(metrics, 'camprofile_errors 1');
});
