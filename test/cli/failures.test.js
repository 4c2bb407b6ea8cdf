import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { ID } from '../support/fake-cameras.js';
import { machine } from '../support/machine.js';
import { desk } from './desk.js';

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
    ['set focus_absolute=5', 0],
    ['set focus_absolute=5 --strict', 1],
    ['set focus_absolute+=5 --strict', 1],
    ['set gain+=1 contrast=999', 1],
    ['set gain=1 contrast+=much', 1],
    ['set gain=1 nonsense+=1', 1],
    ['get gain', 0],
    ['get nonsense', 1],
    ['get', 1],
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

test('a pipe is no described camera, and is not opened', async () => {
  const { json } = desk();
  execFileSync('mkfifo', ['pipe']);
  const { status, errors } = await json('show', '-d', 'pipe');
  expect([status, errors]).toMatchObject([1, [{ message: expect.stringContaining('in a file') }]]);
});

describe('a camera that cannot be used', () => {
  const commands = [
    ['show'],
    ['save'],
    ['reset'],
    ['set', 'gain=1'],
    ['set', 'gain+=1'],
    ['get', 'gain'],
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
