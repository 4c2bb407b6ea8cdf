// The built program, as a process.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { camprofile, camprofileJson, cleanEnvironment, PROGRAM } from '../support/cli.js';
import { inProject, tempFile } from '../support/folders.js';

const DESK = inProject('examples/desk.yaml');

test.each([
  [['apply', DESK, '-d', WEBCAM], 0],
  [['apply', '--nonsense'], 1],
  [['check', DESK, '-d', WEBCAM], 2],
  [['check', DESK, '-d', '/dev/null'], 3],
])('%j exits %i, with one JSON document and nothing else', (args, status) => {
  expect(camprofileJson(args).status).toBe(status);
});

test("--version is the package's", () => {
  const { version } = JSON.parse(readFileSync(inProject('package.json'), 'utf8'));
  expect(camprofile(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
});

const largeCamera = () =>
  tempFile(
    'camera.txt',
    Array.from({ length: 3000 }, (_, i) => `c${i} (int) : min=0 max=9 value=1\n`).join(''),
  );

test('a closed pipe is no error', async () => {
  const child = spawn(process.execPath, [PROGRAM, 'show', '--json', '-d', largeCamera()], {
    env: cleanEnvironment(),
  });
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await Promise.all([text(child.stderr), once(child, 'exit')])).toEqual(['', [0, null]]);
});

test('long output arrives whole through a pipe', () => {
  expect(camprofileJson(['show', '-d', largeCamera()]).cameras[0].controls).toHaveLength(3000);
});

test.runIf(process.platform === 'linux')('output that cannot be written is an error', () => {
  const full = openSync('/dev/full', 'w');
  const { status, stderr } = camprofile(['save', '-d', WEBCAM], {
    stdio: ['ignore', full, 'pipe'],
  });
  closeSync(full);
  expect([status, stderr]).toEqual([1, expect.stringContaining('the disk is full')]);
});

test('away from Linux, described cameras work without koffi, and real ones say why not', () => {
  const pretence = `Object.defineProperty(process, 'platform', { value: 'darwin' });
    process.dlopen = () => { throw new Error('no native code here'); };`;
  const node = ['-r', tempFile('darwin.cjs', pretence)];
  for (const args of [['apply', DESK], ['set', 'gain=1'], ['list']])
    expect(camprofile([...args, '-d', WEBCAM], { node }).status).toBe(0);
  expect(camprofile(['list'], { node })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('real cameras need Linux'),
  });
});
