import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { withSession } from '../../src/camera/camera.js';
import { describedCamera } from '../../src/camera/described/described-camera.js';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { cameraFrom, savedText, WEBCAM } from '../support/cameras.js';
import { inProject } from '../support/folders.js';
import { machine } from '../support/machine.js';
import { desk } from '../cli/desk.js';

describe('save', () => {
  test('--changed keeps what differs from its default', async () => {
    const { run } = desk();
    await run('set', 'gain=9');
    expect(parse((await run('save', '--changed')).stdout).controls).toEqual({ gain: 9 });
  });

  test('replaces a file only with --force, and then keeps its mode and any link to it', async () => {
    const { run } = desk();
    expect(await run('save', '-o', 'p.yaml')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--force'),
    });
    expect(readFileSync('p.yaml', 'utf8')).toBe('controls:\n  gain: 7\n');
    chmodSync('p.yaml', 0o640);
    symlinkSync('p.yaml', 'link.yaml');
    await run('save', '-o', 'link.yaml', '--force');
    expect(readFileSync('p.yaml', 'utf8')).toContain('Desk Cam');
    expect([statSync('p.yaml').mode & 0o777, lstatSync('link.yaml').isSymbolicLink()]).toEqual([
      0o640,
      true,
    ]);
    expect(readdirSync('.')).toEqual(['link.yaml', 'p.yaml']);
  });

  test.each([
    ['-o absent/p.yaml', 'no such file or folder'],
    ['-o .', 'not a regular file'],
    ['new.yaml', '-o FILE'],
  ])('%s is refused', async (line, advice) => {
    expect(await desk().run('save', ...line.split(' '))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(advice),
    });
  });

  test("writes what the printed schema accepts, as an editor's parser reads it", async () => {
    const { run } = desk();
    const validate = new Ajv({ strict: false }).compile(JSON.parse((await run('schema')).stdout));
    const examples = ['examples/desk.yaml', 'profiles/studio-locked.yaml'].map((file) =>
      readFileSync(inProject(file), 'utf8'),
    );
    for (const text of [(await run('save')).stdout, ...examples])
      expect(validate(parse(text))).toBe(true);
    expect(validate({ control: {} })).toBe(false);
  });
});

const GOOD = 'controls:\n  gain: 7\n';
const GAIN = 'gain 0x00980913 (int) : min=0 max=255 step=1 default=0 value=0\n';
const FAILED = 'error 5 getting ext_ctrl Brightness\n';

describe('save loses no file', () => {
  test.each([
    ['every read fails', FAILED, [], /brightness could not be read[^]*nothing was saved/],
    ['nothing differs from its default', GAIN, ['--changed'], /holds no setting/],
  ])('when %s', async (_, listing, flags, message) => {
    const { run } = machine({}, { 'camera.txt': listing, 'p.yaml': GOOD });
    const result = await run('save', '-d', 'camera.txt', '-o', 'p.yaml', '--force', ...flags);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
    expect(readFileSync('p.yaml', 'utf8')).toBe(GOOD);
  });

  test("when told to replace the camera's description", async () => {
    const { run } = machine({}, { 'camera.txt': GAIN });
    expect((await run('save', '-d', 'camera.txt', '-o', './camera.txt', '--force')).status).toBe(1);
    expect(readFileSync('camera.txt', 'utf8')).toBe(GAIN);
  });
});

test('a control that cannot be read gets a warning and a comment, even with --changed', async () => {
  const { json } = machine({}, { 'camera.txt': FAILED + GAIN });
  const { status, profile, diagnostics } = await json('save', '--changed', '-d', 'camera.txt');
  expect([status, profile]).toEqual([0, expect.stringContaining('# brightness is left out')]);
  expect(diagnostics).toContainEqual(
    expect.objectContaining({ severity: 'warning', code: 'read-failed' }),
  );
});

describe('what another kernel may lack', () => {
  const listing = (led, region) => `${GAIN}
region_of_interest_auto_ctrls 0x00981ae2 (bitmask): max=0x00000001 default=0x00000001 value=${region}
led1_frequency 0x0a046d06 (int) : min=0 max=255 step=1 default=0 value=${led}
`;
  const optional = (value) => ({ value, optional: true });

  test('is left out at its default', async () => {
    expect(parse(await savedText(cameraFrom(listing(0, 1)))).controls).toEqual({ gain: 0 });
  });

  test('is optional otherwise, so that a camera without it takes the profile', async () => {
    const saved = await savedText(cameraFrom(listing(9, 0)));
    expect(parse(saved).controls).toEqual({
      gain: 0,
      region_of_interest_auto_ctrls: optional(0),
      led1_frequency: optional(9),
    });
    const { run } = machine({}, { 'p.yaml': saved, 'older.txt': GAIN });
    expect((await run('apply', 'p.yaml', '-d', 'older.txt')).status).toBe(0);
  });

  test('is saved under one name, where it has two', async () => {
    const mapped = await withSession(cameraFrom(listing(9, 1)), (it) => it.query(0x0a046d06));
    const name = 'logitech_led1_frequency';
    const controls = [mapped, { ...mapped, id: -1, origin: 'vendor', name, label: name }];
    const values = new Map(controls.map(({ id }) => [id, 9n]));
    const camera = describedCamera('camera.txt', { identity: {}, controls, values });
    expect(parse(await savedText(camera)).controls).toEqual({ [name]: optional(9) });
  });
});

test('comments give the unit, and stand in one column, within 100 characters', async () => {
  const text = await savedText(cameraFrom());
  expect(text).toMatch(/# exposure_time_absolute: 160 +# 16 ms; /);
  const lines = text.slice(text.indexOf('controls:')).split('\n').slice(1).filter(Boolean);
  expect(new Set(lines.map((line) => line.lastIndexOf('#'))).size).toBe(1);
  expect(lines.filter((line) => line.length > 100)).toEqual([]);
});

test('it points to lock only while an automatic mode is on', async () => {
  const { run } = machine({}, { 'manual.txt': GAIN });
  expect((await run('save', '-d', WEBCAM)).stderr).toContain('camprofile lock');
  const { stdout, stderr } = await run('save', '-d', 'manual.txt');
  expect(stdout + stderr).not.toContain('lock');
});
