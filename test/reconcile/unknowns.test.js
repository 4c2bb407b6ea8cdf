import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { byName } from '../support/cli.js';
import { failing, fakeWebcam, ID } from '../support/fake-cameras.js';
import { machine } from '../support/machine.js';

function on(controls, options, more) {
  const driver = fakeWebcam(options, more);
  return {
    driver,
    ...machine({ video0: driver }, { 'conf/a.yaml': `match: any\ncontrols: { ${controls} }` }),
  };
}
const gauge = (name) =>
  new RegExp(`^camprofile_${name}\\{.*} (\\d+)$`, 'm').exec(readFileSync('m.prom', 'utf8'))?.[1];
const QUERY = /QUERY(_EXT_)?CTRL/;

describe("a query that fails is the camera's fault", () => {
  test.each([
    ['55%', 'EIO', 'uvcvideo'],
    ['55%', 'EIO', 'other'],
    ['{ value: 55%, optional: true }', 'EIO', 'uvcvideo'],
    ['7', 'EBUSY', 'uvcvideo'],
  ])('gain: %s, with %s from %s', async (value, errno, name) => {
    const { json, driver } = on(`gain: ${value}, contrast: 1`, {
      driver: name,
      fault: failing(QUERY, ID.gain, errno),
    });
    const { errors, cameras } = await json('apply');
    expect(errors).toMatchObject([{ code: 'read-failed', line: 2 }]);
    expect(byName(cameras[0])).toEqual({ gain: 'failed', contrast: 'changed' });
    expect(driver.written()).toEqual(['Contrast']);
    expect((await json('validate', '-d', '0')).status).toBe(1);
  });

  test('under --atomic nothing is written', async () => {
    const { json, driver } = on('gain: 7, contrast: 1', {
      fault: failing(QUERY, ID.gain, 'EBUSY'),
    });
    expect([(await json('apply', '--atomic')).status, driver.writes]).toEqual([1, []]);
  });

  test('after its mode, it does not leave the control skipped as inactive', async () => {
    const fault = ({ request, ids }, { writes }) =>
      QUERY.test(request) && ids.includes(ID.focus) && writes.length > 0 && 'EIO';
    const { status, cameras } = await on('focus_auto: off, focus_absolute: 30', { fault }).json(
      'apply',
    );
    expect([status, byName(cameras[0]).focus_absolute]).toEqual([1, 'failed']);
  });
});

describe('a value that cannot be read', () => {
  test.each(['check', 'apply'])(
    'is a warning to %s, and an error under --strict',
    async (command) => {
      const { json } = on('gain: 7', { fault: failing(/G_(EXT_)?CTRL/, ID.gain, 'EIO') });
      expect(await json(command)).toMatchObject({
        status: 0,
        diagnostics: [{ severity: 'warning', code: 'read-failed' }],
      });
      expect(await json(command, '--strict')).toMatchObject({
        status: 1,
        errors: [{ code: 'read-failed' }],
      });
    },
  );

  test('counts as failed, unless the control can never be read', async () => {
    const writeOnly = [{ id: ID.own, label: 'It', flags: ['write-only'] }];
    const { json } = on(
      'gain: 7, it: 1',
      { fault: failing(/G_(EXT_)?CTRL/, ID.gain, 'EIO') },
      writeOnly,
    );
    expect((await json('check', '--strict', '--metrics', 'm.prom')).errors).toHaveLength(1);
    expect(gauge('failed_controls')).toBe('1');
  });

  test('fails a reset that could read nothing else either', async () => {
    const { json } = on('', { fault: ({ request }) => /G_(EXT_)?CTRL/.test(request) && 'EIO' });
    expect((await json('reset')).status).toBe(1);
  });

  test('is named by reset, which leaves it', async () => {
    const { json } = on('', { fault: failing(/G_(EXT_)?CTRL/, ID.gain, 'EIO') });
    expect((await json('reset')).diagnostics).toMatchObject([
      { code: 'left-out', message: expect.stringMatching(/^gain /) },
    ]);
  });
});

test('a camera that does not answer has no count of drift, and never a 0', async () => {
  const { json } = on('gain: 7', { fault: ({ ids }) => ids.length > 0 && 'ENODEV' });
  await json('check', '--metrics', 'm.prom');
  expect(['drifted_controls', 'failed_controls', 'camera_errors'].map(gauge)).toEqual([
    undefined,
    undefined,
    '1',
  ]);
});

test.each(['conf/a.yaml', 'other.yaml'])('--metrics does not replace %s', async (file) => {
  const text = 'match: any\ncontrols: { gain: 0 }';
  const { json } = machine({ video0: fakeWebcam() }, { 'conf/a.yaml': text, 'other.yaml': text });
  expect([(await json('check', '--metrics', file)).status, readFileSync(file, 'utf8')]).toEqual([
    1,
    text,
  ]);
});

describe('--skip-missing', () => {
  test('reports a name that the camera lacks, and writes the rest', async () => {
    const { json, driver } = on('gian: 7, contrast: 1');
    expect([(await json('apply')).status, driver.writes]).toEqual([1, []]);
    const { status, diagnostics } = await json('apply', '--skip-missing');
    expect([status, driver.written()]).toEqual([1, ['Contrast']]);
    expect(diagnostics).toMatchObject([{ code: 'unknown-control' }]);
  });

  test('is still stopped by a wrong value', async () => {
    const { json, driver } = on('gian: 7, contrast: 999, brightness: 1');
    expect((await json('apply', '--skip-missing')).errors).toHaveLength(2);
    expect(driver.writes).toEqual([]);
  });
});
