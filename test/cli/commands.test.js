import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import Ajv from 'ajv';
import { parse as words } from 'shell-quote';
import { describe, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { COMMANDS } from '../../src/cli/commands.js';
import { stdout } from '../../src/cli/terminal.js';
import { WEBCAM } from '../support/cameras.js';
import { byName } from '../support/cli.js';
import { fakeWebcam, ID } from '../support/fake-cameras.js';
import { inProject, writeFiles } from '../support/folders.js';
import { machine } from '../support/machine.js';

function desk(files = {}, options = {}) {
  const driver = fakeWebcam({ card: 'Desk Cam', ...options });
  return {
    driver,
    ...machine({ video0: driver }, { 'p.yaml': 'controls:\n  gain: 7\n', ...files }),
  };
}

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

describe('exit codes, the same with --json', () => {
  const files = {
    'wrong.yaml': 'controls: { gain: 999, contrast: 1 }',
    'asleep.yaml': 'controls: { focus_absolute: 5 }',
    'away.yaml': 'match: { name: Other }\ncontrols: { gain: 1 }',
    'broken-away.yaml': 'match: { name: Other }\ncontrols: { gain: }',
  };

  test.each([
    ['check p.yaml', 2],
    ['apply p.yaml --dry-run', 0],
    ['check wrong.yaml', 1],
    ['apply wrong.yaml', 1],
    ['check asleep.yaml', 0],
    ['check asleep.yaml --strict', 1],
    ['apply asleep.yaml --strict', 1],
    ['check away.yaml', 3],
    ['check away.yaml p.yaml', 2],
    ['apply away.yaml --missing-ok', 0],
    ['apply broken-away.yaml --missing-ok', 1],
    ['apply absent.yaml --missing-ok', 1],
    ['apply', 1],
    ['apply --missing-ok', 0],
    ['validate wrong.yaml', 0],
    ['validate wrong.yaml -d 0', 1],
    ['validate p.yaml -d 0', 0],
    ['set gain=999', 1],
    ['reset nonsense', 1],
    ['show nonsense', 1],
    ['-d 0 show gain', 0],
    ['show -d 5', 3],
    ['apply --nonsense', 1],
    ['nonsense', 1],
    ['set', 1],
  ])('%s: %i, and writes nothing', async (line, status) => {
    const { run, json, driver } = desk(files);
    const args = line.split(' ');
    expect([(await run(...args)).status, (await json(...args)).status]).toEqual([status, status]);
    expect([driver.writes, driver.openHandles]).toEqual([[], 0]);
  });

  test.each([
    ['list', 0],
    ['show', 3],
    ['save', 3],
    ['reset', 3],
    ['apply p.yaml', 3],
  ])('%s without any camera: %i', async (line, status) => {
    const result = await machine({}, { 'p.yaml': 'controls: {}' }).run(...line.split(' '));
    expect(result).toEqual({
      status,
      stdout: '',
      stderr: expect.stringContaining('no camera was found'),
    });
  });
});

test('--keep-going shows what it wrote, and still exits 1', async () => {
  const { run, driver } = desk({ 'p.yaml': 'controls: { contrast: 999, gain: 7 }' });
  driver.control(ID.gain).settle = () => 6n;
  expect(await run('apply', 'p.yaml', '--keep-going')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/adjusted +gain/),
  });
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
    ['gain', 'value is missing'],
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

describe('a camera that cannot be used', () => {
  const commands = [
    ['show'],
    ['save'],
    ['reset'],
    ['set', 'gain=1'],
    ['check', 'p.yaml'],
    ['apply', 'p.yaml'],
  ];

  test.each(commands)('%s without permission names the video group', async (...args) => {
    const { status, errors } = await desk({}, { openFault: 'EACCES' }).json(...args);
    expect([status, errors]).toMatchObject([
      1,
      [{ code: 'permission', message: expect.stringContaining('video group') }],
    ]);
  });

  test('list without permission still lists it', async () => {
    const result = await desk({}, { openFault: 'EACCES' }).run('list');
    expect(result).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Desk Cam'),
      stderr: expect.stringContaining('video group'),
    });
  });

  test.each(commands)('%s ends cleanly whenever the camera is unplugged', async (...args) => {
    const whole = desk();
    await whole.run(...args);
    for (let calls = 1; calls < whole.driver.calls.length; calls++) {
      const { json, driver } = desk(
        {},
        { fault: (_, { calls: made }) => made.length > calls && 'ENODEV' },
      );
      const { status, errors } = await json(...args);
      expect([status, errors, driver.openHandles]).toMatchObject([
        1,
        [{ message: expect.stringContaining('unplugged') }],
        0,
      ]);
    }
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

describe('--help', () => {
  test.each([...COMMANDS.keys()])('%s has an example, with options that exist', async (name) => {
    const { run } = machine();
    const { status, stdout: help } = await run(name, '--help');
    const [usage, examples] = help.split('\nExamples:\n');
    expect([status, examples]).toEqual([0, expect.stringContaining(`camprofile ${name}`)]);
    expect((await run('--help')).stdout).toContain(`\n  ${name} `);
    const own = examples.match(new RegExp(`camprofile ${name}[^|>#\\n]*`, 'g')).join(' ');
    for (const option of own.match(/(?<= )--?[a-z][a-z-]*/g) ?? []) expect(usage).toContain(option);
  });

  test.each(['list', 'show', 'save', 'validate', 'check', 'apply', 'set', 'reset'])(
    "%s's examples run",
    async (name) => {
      for (const example of (await COMMANDS.get(name)()).command.examples) {
        const profile = 'match: any\ncontrols: { gain: 0 }\nscenes: { night: { gain: 9 } }';
        const video2 = fakeWebcam({ card: 'HD C920' }, [{ id: ID.zoom, label: 'Zoom, Absolute' }]);
        const places = [
          'conf/desk.yaml',
          'studio/a.yaml',
          'profiles/a.yaml',
          ...(name === 'save' ? [] : ['desk.yaml']),
        ];
        const files = {
          ...Object.fromEntries(places.map((place) => [place, profile])),
          'cameras/a.txt': readFileSync(WEBCAM),
        };
        const { status, stderr } = await machine({ video2 }, files).run(
          ...words(example.split(' > ')[0])
            .slice(1)
            .filter((word) => typeof word === 'string'),
        );
        expect(status, `${example}\n${stderr}`).toBe(0);
      }
    },
  );
});
