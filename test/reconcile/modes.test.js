import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { applyControls, applyText, cameraFrom, savedText } from '../support/cameras.js';
import { byName } from '../support/cli.js';
import { fakeWebcam, ID, liveCamera } from '../support/fake-cameras.js';
import { inProject } from '../support/folders.js';
import { machine } from '../support/machine.js';

const fixture = (name) => readFileSync(inProject('test/fixtures/menu-white-balance', name), 'utf8');

describe('a white balance that is a menu', () => {
  test.each([
    ['apply', 'changed'],
    ['check', 'drift'],
  ])('lets go at its manual item, in %s', async (mode, status) => {
    const report = await applyText(cameraFrom(fixture('auto.txt')), fixture('sky.yaml'), { mode });
    expect(byName(report)).toEqual({ white_balance_automatic: status, red_balance: status });
  });

  test('holds the balances at item 0, which is a preset', async () => {
    const report = await applyControls(cameraFrom(fixture('manual.txt')), {
      white_balance_automatic: 0,
      red_balance: 150,
    });
    expect(report.controls[1]).toMatchObject({
      reason: 'inactive',
      message: expect.stringContaining('white_balance_automatic: manual'),
    });
  });
});

test('the advice for a skipped value is in the form that was used', async () => {
  const { run } = machine(
    { video0: fakeWebcam() },
    { 'p.yaml': 'controls: { exposure_absolute: 300 }' },
  );
  expect((await run('set', 'exposure_absolute=300')).stdout).toContain(
    'set auto_exposure=manual to',
  );
  expect((await run('apply', 'p.yaml')).stdout).toContain('set auto_exposure: manual to');
});

test.each([
  ['that is forced', { gain: 0 }, { force: true }],
  ['that follows its mode', { exposure_absolute: 250, auto_exposure: 'manual' }, {}],
])('a dry run does not call drift an equal value %s', async (_, controls, options) => {
  const report = await applyControls(await liveCamera(fakeWebcam()), controls, {
    mode: 'dry-run',
    ...options,
  });
  expect(report.controls[0].status).toBe('ok');
});

test.each([
  ['white_balance_automatic', 'off'],
  ['power_line_frequency', '50 Hz'],
])('%s takes no tolerance', async (name, value) => {
  const controls = { [name]: `{ value: ${value}, tolerance: 1 }` };
  const report = await applyControls(await liveCamera(fakeWebcam()), controls, { mode: 'check' });
  expect(report).toMatchObject({
    controls: [{ status: 'drift' }],
    warnings: [{ line: 2 }],
    errors: [],
  });
});

describe('volatile with execute-on-write', () => {
  const flags = ['volatile', 'execute-on-write'];
  const zoom = { id: ID.zoom, label: 'Zoom, Absolute', value: 5, flags };
  const line = `zoom_absolute 0x009a090d (int) : min=0 max=255 step=1 default=0 value=5 flags=${flags.join(', ')}`;
  const listing = (driver) => `Driver Info:\n\tDriver name      : ${driver}\n\n${line}`;

  test.each([
    ['uvcvideo', () => liveCamera(fakeWebcam({}, [zoom])), true],
    ['another driver', () => liveCamera(fakeWebcam({ driver: 'other' }, [zoom])), false],
    ['a listing from uvcvideo', () => cameraFrom(listing('uvcvideo')), true],
    ['a listing from another driver', () => cameraFrom(listing('other')), false],
    ['a listing that names no driver', () => cameraFrom(line), true],
  ])('on %s', async (_, make, isSetting) => {
    const camera = await make();
    expect(byName(await applyControls(camera, { zoom_absolute: 9 }, { mode: 'check' }))).toEqual({
      zoom_absolute: isSetting ? 'drift' : 'unverifiable',
    });
    expect((await savedText(camera)).includes('zoom_absolute: 5')).toBe(isSetting);
  });

  test('is reset and imported', async () => {
    const driver = fakeWebcam({}, [zoom]);
    const { run } = machine({ video0: driver }, { 'listing.txt': listing('uvcvideo') });
    await run('reset');
    expect(driver.control(ID.zoom).value).toBe(0n);
    expect((await run('import', 'listing.txt')).stdout).toMatch(/^ +zoom_absolute: 5/m);
  });
});
