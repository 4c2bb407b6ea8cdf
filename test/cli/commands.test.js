import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { stdout } from '../../src/cli/terminal.js';
import { byName } from '../support/cli.js';
import { fakeWebcam, ID } from '../support/fake-cameras.js';
import { writeFiles } from '../support/folders.js';
import { desk } from './desk.js';

test('the first minute: save, edit, check, apply, check', async () => {
  const { run, driver, folder } = desk();
  expect((await run('save', '-o', 'desk.yaml')).stdout).toContain('Saved 9 controls');
  const saved = readFileSync('desk.yaml', 'utf8');
  expect(saved).toMatch(/contrast: 50 +# 0\.\.100; default 50/);
  expect(saved).toMatch(/power_line_frequency: 60 Hz +# 0: Disabled, 1: 50 Hz, 2: 60 Hz/);
  const edited = saved
    .replace(/continuous: on/, 'continuous: off')
    .replace('# focus_absolute: 0', 'focus_absolute: 30');
  writeFiles(folder, { 'desk.yaml': edited });

  expect(await run('check', 'desk.yaml')).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('0, should be 30'),
  });
  expect(await run('apply', 'desk.yaml')).toEqual({
    status: 0,
    stdout: `Desk Cam (/dev/video0)
  changed  focus_absolute              0 -> 30
  changed  focus_automatic_continuous  on -> off
Total: 2 changed, 8 already set.
`,
    stderr: '',
  });
  expect(driver.control(ID.focus).value).toBe(30n);
  for (const command of ['check', 'apply'])
    expect(await run(command, 'desk.yaml')).toEqual({ status: 0, stdout: '', stderr: '' });
});

test('--json is the documented document', async () => {
  const { version, changed, cameras, diagnostics } = await desk().json('apply', 'p.yaml');
  expect({ version, changed, diagnostics }).toEqual({ version: 1, changed: true, diagnostics: [] });
  expect(cameras).toMatchObject([{ path: '/dev/video0', name: 'Desk Cam' }]);
  expect(cameras[0].controls).toEqual([
    { name: 'gain', status: 'changed', before: 0, desired: 7, actual: 7, source: 'p.yaml:2' },
  ]);
});

test.each([[[]], [['--force']]])('a dry run %j says that it wrote nothing', async (flags) => {
  const { run } = desk({ 'p.yaml': 'controls: { gain: 7, brightness: 128 }' });
  expect((await run('apply', 'p.yaml', '-n', ...flags)).stdout).toBe(
    `Desk Cam (/dev/video0)
  drift  gain  0, should be 7
Dry run, so nothing was written: 1 to change, 1 already set.
`,
  );
  expect((await run('check', 'p.yaml')).stdout).not.toMatch(/Dry run|Total/);
});

test('show and set give the unit beside the number', async () => {
  const { run } = desk();
  expect((await run('set', 'auto_exposure=manual', 'exposure_time_absolute=1/50')).stdout).toMatch(
    /exposure_time_absolute +250 -> 200 \(20 ms\)/,
  );
  const { stdout: shown } = await run('show');
  expect(shown).toMatch(/exposure_time_absolute +200 \(20 ms\) +int +3..2000 \(0.3..200 ms\)/);
  expect(shown).toMatch(/white_balance_temperature +4000 K /);
});

test('scene takes its profiles as the other commands do', async () => {
  const profile = 'match: any\ncontrols: { gain: 1 }\nscenes: { night: { gain: 9 } }';
  const { run, driver } = desk({ 'p.yaml': profile });
  expect(await run('scene', 'night', 'p.yaml')).toMatchObject({ status: 0 });
  expect(driver.state()).toMatchObject({ Gain: 9n });
  expect((await run('scene', 'p.yaml')).stdout).toContain('* night');
  expect(await run('scene', '--clear', 'p.yaml')).toMatchObject({ status: 0 });
  expect(driver.state()).toMatchObject({ Gain: 1n });
});

test('a name without .yaml suggests the file in this folder', async () => {
  expect((await desk().run('apply', 'p')).stderr).toContain('did you mean p.yaml?');
});

describe('set and reset', () => {
  test("set takes v4l2-ctl's lists and a profile's values, in any order", async () => {
    const { cameras } = await desk().json(
      'set',
      'focus_absolute=30,focus_auto=0',
      'Power Line Frequency=50 Hz',
      'gain=100%',
    );
    expect(byName(cameras[0], 'actual')).toEqual({
      focus_absolute: 30,
      focus_automatic_continuous: 0,
      power_line_frequency: 1,
      gain: 255,
    });
  });

  test.each([
    ['gain 3', 'gain=3'],
    ['gain = 3', 'gain=3'],
    ['gain: 3', 'gain=3'],
    ['contrast=1 gain += 3', ': gain+=3'],
    ['gain +=3', ': gain+=3'],
    ['gain -= 3', 'gain-=10'],
    ['gain++', 'gain+=1'],
    ['gain*=2', 'there is no *='],
    ['exposure_time_absolute=10 ms', ': exposure_time_absolute=10ms'],
    ['gain', 'value is missing'],
    ['gain=3 gain=4', 'set twice'],
  ])('set %s names the slip', async (line, advice) => {
    expect((await desk().json('set', ...line.split(' '))).errors).toMatchObject([
      { message: expect.stringContaining(advice) },
    ]);
  });

  test('reset takes the named controls, or all', async () => {
    const { run, driver } = desk();
    await run('set', 'gain=1', 'contrast=1', 'auto_exposure=manual');
    await run('reset', 'gain');
    expect(driver.state()).toMatchObject({ Gain: 0n, Contrast: 1n });
    await run('reset');
    expect(driver.state()).toEqual(fakeWebcam().state());
  });
});

describe('on a terminal', () => {
  test.each([
    ['', true],
    ['1', false],
  ])('with NO_COLOR=%j, colour is %s, and being in sync is said', async (noColor, isColoured) => {
    const { run } = desk();
    vi.spyOn(stdout, 'isTerminal', 'get').mockReturnValue(true);
    vi.stubEnv('NO_COLOR', noColor);
    vi.stubEnv('TERM', 'xterm');
    expect((await run('apply', 'p.yaml')).stdout.includes('\x1b[')).toBe(isColoured);
    expect((await run('apply', 'p.yaml')).stdout).toContain('in sync, 1 control');
  });
});
