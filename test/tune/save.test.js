import {
  chmodSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { expect, test } from 'vitest';
import { SENSOR, WEBCAM } from '../support/cameras.js';
import { camprofile } from '../support/cli.js';
import { tempFile, tempFolder } from '../support/folders.js';
import { changedLines, controlIn, valueIn } from './client.js';
import { startTune, tuneProfile } from './start.js';

const DESK = `# My desk
extends: look.yaml
controls:
  brightness: 55%   # a little up
  auto_exposure: manual
  exposure_time_absolute: 300
scenes:
  night: { gain: 200 }
`;
const files = { 'look.yaml': 'controls:\n  saturation: 110\n' };

test('only what the user changed is saved, and only in the one file', async () => {
  const tune = await tuneProfile(DESK, { files });
  const start = await tune.view();
  expect([start.unapplied, start.diff, valueIn(start, 'brightness')]).toEqual([3, [], '120']);
  const view = await tune.set({ saturation: 90, contrast: 7 });
  expect(changedLines(view)).toEqual(['+  contrast: 7', '+  saturation: 90']);
  expect((await tune.act('save')).diff).toEqual([]);
  expect(tune.read()).toBe(DESK.replace('300\n', '300\n  contrast: 7\n  saturation: 90\n'));
  expect(tune.read('look.yaml')).toBe(files['look.yaml']);
  expect(readdirSync(tune.folder).sort()).toEqual(['desk.yaml', 'look.yaml']);
});

test("the profile can be applied around the user's work, or the camera's values kept", async () => {
  const tune = await tuneProfile(DESK, { files });
  await tune.set({ saturation: 90 });
  const applied = await tune.act('apply');
  expect(
    ['brightness', 'exposure_time_absolute', 'saturation'].map((name) => valueIn(applied, name)),
  ).toEqual(['140', '300', '90']);
  expect([applied.unapplied, changedLines(applied)]).toEqual([0, ['+  saturation: 90']]);

  expect((await tune.act('revert')).diff).toEqual([]);
  expect(changedLines(await tune.act('adopt'))).toEqual([
    '-  brightness: 55%   # a little up',
    '-  auto_exposure: manual',
    '+  brightness: 120   # a little up',
    '+  auto_exposure: Aperture Priority Mode',
    '+  saturation: 100',
  ]);
});

test('a control goes back to the profile, or to how it was found', async () => {
  const tune = await tuneProfile(DESK, { files });
  const view = await tune.set({ brightness: 1, contrast: 2 });
  expect(controlIn(view, 'brightness').back).toEqual({ to: 'profile', text: '140' });
  expect(controlIn(view, 'contrast').back).toEqual({ to: 'before', text: '100' });
  await tune.act('back', { control: await tune.idOf('brightness') });
  const back = await tune.act('back', { control: await tune.idOf('contrast') });
  expect([valueIn(back, 'brightness'), valueIn(back, 'contrast'), back.diff]).toEqual([
    '140',
    '100',
    [],
  ]);
});

test('a mode is saved with the value that it frees, and a value with its mode', async () => {
  const freed = await tuneProfile('controls:\n');
  expect(changedLines(await freed.set({ focus_automatic_continuous: 'off' }))).toEqual([
    '+  focus_absolute: 0',
    '+  focus_automatic_continuous: off',
  ]);
  const manual = readFileSync(WEBCAM, 'utf8')
    .replace(/(focus_absolute.*) flags=inactive/, '$1')
    .replace(/(focus_automatic_continuous.*value=)1/, '$10');
  const moved = await tuneProfile('controls:\n', { device: tempFile('manual.txt', manual) });
  expect(changedLines(await moved.set({ focus_absolute: 30 }))).toEqual([
    '+  focus_absolute: 30',
    '+  focus_automatic_continuous: off',
  ]);
});

test('the validator refuses a bad value, and nothing changes', async () => {
  const tune = await tuneProfile(DESK, { files });
  const before = await tune.view();
  for (const [name, value, message] of [
    ['brightness', '999', /outside the range 0\.\.255/],
    ['pan_absolute', '5000', /off the step/],
    ['gain', 'abc', /not a number/],
    ['auto_exposure', '2', /Manual Mode/],
    ['focus_absolute', '30', /set focus_automatic_continuous: off/],
  ]) {
    const { view, problems } = await tune.attempt('set', { control: await tune.idOf(name), value });
    expect(problems).toEqual([expect.stringMatching(message)]);
    expect(view).toEqual(before);
  }
});

test('a value that the camera cannot take is shown, and mended by tuning', async () => {
  const tune = await tuneProfile('controls:\n  brightness: 999\n');
  expect((await tune.view()).problems).toEqual([
    expect.stringMatching(/^desk.yaml:2: brightness: 999/),
  ]);
  await tune.set({ brightness: 120 });
  expect((await tune.act('save')).problems).toEqual([]);
  expect(tune.read()).toBe('controls:\n  brightness: 120\n');
});

test('scenes are shown, edited, left without a trace, and begun', async () => {
  const tune = await tuneProfile(DESK, { files });
  const night = await tune.act('scene', { scene: 'night' });
  expect([valueIn(night, 'gain'), valueIn(night, 'brightness'), night.diff]).toEqual([
    '200',
    '140',
    [],
  ]);
  await tune.set({ brightness: 150 });
  await tune.act('save');
  await tune.act('new-scene', { scene: 'no: 1' });
  await tune.set({ sharpness: 2 });
  await tune.act('save');
  expect(tune.read()).toBe(
    DESK.replace(
      '200 }\n',
      '200, brightness: 150 }\n  "no: 1":\n    brightness: 150\n    gain: 200\n    sharpness: 2\n',
    ),
  );
  const base = await tune.act('scene', { scene: null });
  expect([valueIn(base, 'gain'), valueIn(base, 'brightness'), base.diff]).toEqual([
    '16',
    '140',
    [],
  ]);
  expect((await tune.attempt('scene', { scene: 'nihgt' })).problems.join()).toMatch(/did you mean/);
  expect((await tune.attempt('new-scene', { scene: 'Night' })).problems.join()).toMatch(/already/);
});

test('Revert restores even a manual value that an automatic mode hid', async () => {
  const tune = await startTune([]);
  const { controls } = await tune.view();
  await tune.set({ auto_exposure: 'manual', exposure_time_absolute: 900, gain: 3 });
  const view = await tune.act('revert');
  expect(view.controls).toEqual(controls);
});

test('Save refuses a file that changed on disk, and works after a reload', async () => {
  const tune = await tuneProfile(DESK, { files });
  await tune.set({ contrast: 7 });
  for (const meddle of [() => rmSync(tune.path()), () => writeFileSync(tune.path(), 'a: [')]) {
    meddle();
    const { view, problems } = await tune.attempt('save');
    expect([view.isChangedOnDisk, problems.join()]).toEqual([
      true,
      expect.stringMatching(/changed on disk/),
    ]);
  }
  expect((await tune.attempt('reload')).problems.join()).toMatch(/^desk.yaml:1/);
  expect(tune.read()).toBe('a: [');
  writeFileSync(tune.path(), 'controls:\n  gain: 16 # theirs\n');
  await tune.act('reload');
  await tune.act('save');
  expect(tune.read()).toBe('controls:\n  gain: 16 # theirs\n  contrast: 7\n');
});

test('a link stays a link, and the mode stays', async () => {
  const real = tempFile('real.yaml', 'controls:\n  gain: 1\n');
  chmodSync(real, 0o640);
  const link = `${tempFolder()}/link.yaml`;
  symlinkSync(real, link);
  const tune = await startTune([link]);
  await tune.set({ gain: 2 });
  await tune.act('save');
  expect([readFileSync(real, 'utf8'), statSync(real).mode & 0o777]).toEqual([
    'controls:\n  gain: 2\n',
    0o640,
  ]);
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
});

test.each([
  ['no name', [], {}, 'camera.yaml'],
  ['no name, where that is taken', [], { 'camera.yaml': 'mine' }, 'camera-2.yaml'],
  ['a new name', ['sub/new.yaml'], {}, 'sub/new.yaml'],
  ['an empty file', ['new.yaml'], { 'new.yaml': '\n' }, 'new.yaml'],
  ['a bare name', ['desk'], {}, 'config/desk.yaml'],
])('with %s, Save makes a profile that apply takes', async (_, args, present, name) => {
  const tune = await startTune(args, { files: present, env: { CAMPROFILE_PATH: 'config' } });
  const view = await tune.set({ brightness: 9 });
  expect(await tune.act('save')).toMatchObject({ file: name, isNewFile: false, diff: [] });
  expect(
    changedLines(view)
      .map((line) => `${line.slice(1)}\n`)
      .join(''),
  ).toBe(tune.read(name));
  expect(tune.read(name)).toMatch(/match:\n {2}name: Example Webcam[^]*brightness: 9 +# 0\.\.255/);
  expect(camprofile(['apply', tune.path(name), '-d', WEBCAM]).stdout).toMatch(/brightness.*120.*9/);
});

test('a new profile does not replace a file that appeared meanwhile', async () => {
  const tune = await startTune(['desk.yaml']);
  writeFileSync(tune.path(), 'theirs');
  expect((await tune.attempt('save')).problems.join()).toMatch(/changed on disk/);
  expect(tune.read()).toBe('theirs');
});

test('a camera that the profile is not for can be looked at, but not saved', async () => {
  const listing = readFileSync(WEBCAM, 'utf8');
  const device = tempFolder({
    'a.txt': listing.replace('Example Webcam', 'Other'),
    'b.txt': listing,
  });
  const text = 'match: { name: Example* }\ncontrols:\n  gain: 16\n';
  const tune = await tuneProfile(text, { device });
  expect((await tune.view()).camera).toBe(1);
  await tune.set({ gain: 5 });
  expect((await tune.act('camera', { camera: 0 })).obstacle).toMatch(/does not match Other/);
  await tune.set({ gain: 6 });
  await tune.attempt('save');
  expect(tune.read()).toBe(text);
  expect(changedLines(await tune.act('camera', { camera: 1 }))).toEqual([
    '-  gain: 16',
    '+  gain: 5',
  ]);
});

test('Save names the file that overrides a value', async () => {
  const layer = (value) => `match: any\ncontrols:\n  brightness: ${value}\n`;
  const tune = await startTune(['10-desk'], {
    files: { 'etc/10-desk.yaml': layer(120), 'etc/20-site.yaml': layer(90) },
    env: { CAMPROFILE_PATH: 'etc' },
  });
  expect(valueIn(await tune.act('apply'), 'brightness')).toBe('90');
  await tune.set({ brightness: 170 });
  const overridden = /10-desk.yaml:3: .*brightness has no effect.*etc\/20-site.yaml:3 overrides/;
  const { view, problems } = await tune.attempt('save');
  expect([...view.problems, ...problems]).toEqual(Array(2).fill(expect.stringMatching(overridden)));
  expect(tune.read('etc/10-desk.yaml')).toBe(layer(170));
  await tune.stop();
  expect(tune.stderr()).toMatch(/20-site.yaml:3 overrides/);
});

const slowSensor = () =>
  tempFile(
    'slow.txt',
    readFileSync(SENSOR, 'utf8').replace('value=45', 'value=1000').replace('max=1120', 'max=2075'),
  );

test.each([
  ['no profile names', 'controls:\n  analogue_gain: 16\n'],
  ['the profile sets too low', 'controls:\n  vertical_blanking: 45\n'],
])('a value is saved with the mode that widens its range, which %s', async (_, text) => {
  const tune = await tuneProfile(text, { device: slowSensor() });
  await tune.set({ exposure: 2000 });
  await tune.act('save');
  expect(tune.read()).toContain('vertical_blanking: 1000');
  expect(camprofile(['apply', tune.path(), '-d', SENSOR]).status).toBe(0);
});

test("a profile's mode stays where the value fits it", async () => {
  const tune = await tuneProfile('controls:\n  vertical_blanking: 45\n', { device: slowSensor() });
  expect(changedLines(await tune.set({ exposure: 500 }))).toEqual(['+  exposure: 500']);
});

test('Save refuses values that would break another scene', async () => {
  const text = 'scenes: { day: { vertical_blanking: 45 } }\n';
  const tune = await tuneProfile(text, { device: SENSOR });
  await tune.set({ vertical_blanking: 1000, exposure: 2000 });
  expect((await tune.attempt('save')).problems.join()).toMatch(/scene "day".*2000/);
  expect(tune.read()).toBe(text);
});

test('Save refuses to turn a stray Latin-1 byte into another character', async () => {
  const bytes = Buffer.from('\xef\xbb\xbf# caf\xe9\ncontrols:\n  gain: 1\n', 'latin1');
  const tune = await tuneProfile(bytes);
  await tune.set({ gain: 2 });
  expect((await tune.attempt('save')).problems.join()).toMatch(/save it as UTF-8/);
  expect(readFileSync(tune.path())).toEqual(bytes);
});

test('Save says that a hard link keeps the old text', async () => {
  const tune = await tuneProfile('controls:\n  gain: 1\n');
  linkSync(tune.path(), tune.path('other.yaml'));
  expect((await tune.set({ gain: 2 })).problems.join()).toMatch(/hard link/);
  expect((await tune.attempt('save')).problems.join()).toMatch(/hard link/);
});

test('a value is shown with its unit, and can be typed with one', async () => {
  const tune = await startTune(['no-flicker-50hz'], { env: { CAMPROFILE_PATH: 'config' } });
  const view = await tune.set({ auto_exposure: 'manual', exposure_time_absolute: '1/50' });
  expect(controlIn(view, 'exposure_time_absolute')).toMatchObject({
    value: '200',
    amount: '20 ms',
    back: { text: '160 (16 ms)' },
  });
  expect(view.file, 'a shipped profile is never edited').toBe('config/no-flicker-50hz.yaml');
});
