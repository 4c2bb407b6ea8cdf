import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { camprofile } from '../support/cli.js';
import { FakeDriver } from '../support/fake-driver.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { machine } from '../support/machine.js';

const MIB = 1024 * 1024;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join('');

/** Processor time and peak memory, as the program itself counts them: a busy machine changes neither much. */
const METER = `process.on('exit', () => require('fs').writeFileSync('usage', JSON.stringify(process.resourceUsage())));`;

function measured(files, args, prepare) {
  const cwd = tempFolder({ ...files, 'meter.cjs': METER });
  prepare?.(cwd);
  const node = ['--max-old-space-size=256', '--single-threaded', '-r', './meter.cjs'];
  const result = camprofile(args, { cwd, node });
  const usage = JSON.parse(readFileSync(join(cwd, 'usage'), 'utf8'));
  return {
    ...result,
    seconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    memory: usage.maxRSS,
  };
}

const APPLY = ['apply', 'p.yaml', '-d', WEBCAM];
const controlLine = (i) => `level_${i} (int) : min=0 max=9 step=1 default=0 value=1\n`;
const chain = (length, text) =>
  Object.fromEntries(Array.from({ length }, (_, i) => [`${i || 'p'}.yaml`, text(`${i + 1}.yaml`)]));

describe('past a limit, the refusal is clear, and comes within 2 s and 256 MiB', () => {
  const refuses = (cause, ...how) => {
    const { status, stderr, seconds } = measured(...how);
    expect([status, stderr]).toEqual([1, expect.stringContaining(cause)]);
    expect(seconds).toBeLessThan(2);
  };

  test.each([
    ['size', '2 MiB', () => '#'.repeat(3 * MIB)],
    ['lines', '200000', () => '\n'.repeat(MIB)],
    ['flow nesting', '32 levels', () => '['.repeat(100_000)],
    ['block nesting', '32 levels', () => times(1000, (i) => `${' '.repeat(i)}a:\n`)],
    [
      'nesting by aliases',
      '32 levels',
      () => `a: &a0 []\n${times(50, (i) => `k${i}: &a${i + 1} [*a${i}]\n`)}`,
    ],
    ['values', '150000', () => `controls: { a: [${'1,'.repeat(900_000)}] }`],
    ['keys', '150000', () => `controls:\n${times(100_000, (i) => `  c${i}: 1\n`)}`],
    [
      'aliases',
      '150000',
      () => `a: &a0 1\n${times(20, (i) => `k${i}: &a${i + 1} [${`*a${i},`.repeat(9)}]\n`)}`,
    ],
    [
      'aliases of a long text',
      '2 MiB',
      () => `description: &s ${'a'.repeat(MIB)}\nextends: [${'*s,'.repeat(9999)}]`,
    ],
    [
      'merge keys',
      '150000',
      () =>
        `a: &a {${times(999, (i) => `c${i}: 1,`)}}\n${times(999, (i) => `k${i}: { <<: *a }\n`)}`,
    ],
    ['an extends of a device', 'is a device', () => 'extends: /dev/zero'],
  ])('%s', (_, cause, text) => refuses(cause, { 'p.yaml': text() }, APPLY));

  test('an extends of a pipe', () => {
    const makePipe = (cwd) => execFileSync('mkfifo', ['pipe'], { cwd });
    refuses('is a pipe', { 'p.yaml': 'extends: pipe' }, APPLY, makePipe);
  });

  test('a cycle', () => {
    const files = { 'p.yaml': 'extends: a/q.yaml', 'a/q.yaml': 'extends: ../p.yaml' };
    refuses('p.yaml -> a/q.yaml -> p.yaml', files, APPLY);
  });

  test('the depth of extends', () =>
    refuses(
      'limit of 16',
      chain(30, (next) => `extends: ${next}`),
      APPLY,
    ));

  test('the number of extends', () => {
    const names = Array.from({ length: 257 }, (_, i) => `${i}.yaml`);
    const files = Object.fromEntries(names.map((name) => [name, '{}']));
    refuses('limit of 256', { ...files, 'p.yaml': `extends: [${names.join(', ')}]` }, APPLY);
  });

  test.each([
    ['size', '8 MiB', () => ' '.repeat(9 * MIB)],
    ['lines', '200000', () => 'x\n'.repeat(3 * MIB)],
    ['controls', '50000', () => times(50_001, controlLine)],
    ['nesting', '32 levels', () => `{ "cameras": ${'['.repeat(4 * MIB)}`],
  ])("a description's %s", (_, cause, text) =>
    refuses(cause, { camera: text() }, ['show', '-d', 'camera']),
  );

  test("an array's length", () => {
    const camera = 'pixels (u8) : min=0 max=9 step=1 default=0 dims=[9999][9999] flags=has-payload';
    refuses('limit of 1048576', { camera }, ['set', 'pixels=1', '-d', 'camera']);
  });
});

describe('ten times the input takes at most twelve times the time and memory', () => {
  const profile = (count) => `controls:\n${times(count, (i) => `  level_${i}: 2\n`)}`;

  test.each([
    ['controls', 0, (n) => ({ camera: times(n, controlLine), 'p.yaml': profile(n) })],
    [
      'unknown names',
      1,
      (n) => ({
        camera: times(n, (i) => controlLine(-i - 1)),
        'p.yaml': profile(n).replaceAll('level', 'lever_x'),
      }),
    ],
    [
      'faulty keys',
      1,
      (n) => ({ camera: controlLine(0), 'p.yaml': times(n, (i) => `key_${i}: 1\n`) }),
    ],
    [
      'inactive controls',
      0,
      (n) => ({
        camera: times(n, controlLine).replaceAll('\n', ' flags=inactive\n'),
        'p.yaml': profile(n),
      }),
    ],
    [
      'modes',
      0,
      (n) => ({
        camera: times(n, controlLine).replaceAll('\n', ' flags=update\n'),
        'p.yaml': profile(n),
      }),
    ],
    [
      'scenes',
      0,
      (n) => ({
        camera: controlLine(0),
        'p.yaml': `scenes:\n${times(n, (i) => `  s${i}: { level_0: 1 }\n`)}`,
      }),
    ],
  ])('%s', (_, status, files) => {
    const [small, large] = [1000, 10_000].map((n) =>
      measured(files(n), ['apply', 'p.yaml', '-d', 'camera']),
    );
    expect([small.status, large.status]).toEqual([status, status]);
    expect(large.seconds / small.seconds).toBeLessThan(12);
    expect(large.memory / small.memory).toBeLessThan(12);
  });
});

describe('a saved pixel array', () => {
  const pixels = (id, dims, first) => ({
    id,
    label: `Pixels ${id}`,
    type: 'u8',
    dims,
    value: Buffer.alloc(dims[0] * dims[1]).map((_, i) => first * (128 + (i % 127))),
  });

  test("of a 4K frame's 16x16 blocks loads, as a profile and as a description", async () => {
    const [video0, video1] = [1, 0].map(
      (first) => new FakeDriver([pixels(0x00981900, [135, 256], first)]),
    );
    const { run } = machine({ video0, video1 });
    const [saved, shown] = [
      await run('save', '--all', '-d', '0'),
      await run('show', '--json', '-d', '0'),
    ];
    const files = { 'p.yaml': saved.stdout, 'camera.json': shown.stdout };
    expect(measured(files, ['check', 'p.yaml', '--strict', '-d', 'camera.json']).status).toBe(0);
    writeFiles('.', { 'p.yaml': saved.stdout.replace(/ +path: .*\n/, '') });
    await run('apply', 'p.yaml', '-d', '1');
    expect(video1.controls[0].value.equals(video0.controls[0].value)).toBe(true);
  });

  test('that would not fit is left out, so that the rest loads', async () => {
    const arrays = [0, 1, 2].map((i) => pixels(0x00981900 + i, [256, 256], 1));
    const { run, json } = machine({ video0: new FakeDriver(arrays) });
    await run('save', '--all', '-o', 'p.yaml');
    expect(readFileSync('p.yaml', 'utf8')).toContain('too large for a profile');
    expect((await json('validate', 'p.yaml')).status).toBe(0);
  });
});
