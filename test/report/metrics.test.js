import { spawn, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { camprofile, cleanEnvironment, PROGRAM } from '../support/cli.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { describeWithProgram } from '../support/needs.js';

const files = (controls) => ({
  'cam.txt': readFileSync(WEBCAM, 'utf8').replace('Example Webcam', 'A "cam" \\ {x}'),
  'p/desk.yaml': `match: any\ncontrols: { ${controls} }`,
  'p/gone\n".yaml': 'match: { name: Other }',
});
const ARGS = ['p', '-d', 'cam.txt', '--metrics', 'out.prom'];

/** Each metric's values, once promtool has passed the file. */
function samplesIn(cwd) {
  const input = readFileSync(join(cwd, 'out.prom'), 'utf8');
  const verdict = spawnSync('promtool', ['check', 'metrics'], { input, encoding: 'utf8' });
  expect([verdict.status, verdict.stderr]).toEqual([0, '']);
  const samples = {};
  for (const [, name, value] of input.matchAll(/^camprofile_(\w+).* (\d+)$/gm))
    (samples[name] ??= []).push(Number(value));
  return samples;
}

describeWithProgram('promtool', '--metrics', () => {
  test.each([
    ['gain: 16', 0, { cameras: [1], profile_absent: [0, 1], drifted_controls: [0], errors: [0] }],
    ['gain: 1, contrast: 1', 2, { drifted_controls: [2], failed_controls: [0] }],
    ['gain: 999', 1, { failed_controls: [1], camera_errors: [1], errors: [1] }],
  ])('check with %s', (controls, status, samples) => {
    const cwd = tempFolder(files(controls));
    expect(camprofile(['check', ...ARGS], { cwd }).status).toBe(status);
    expect(samplesIn(cwd)).toMatchObject(samples);
  });

  test('check replaces the file whole, also when there is no camera', () => {
    const cwd = tempFolder({ ...files(''), 'out.prom': '# HELP camprofile_old' });
    const { ino } = statSync(join(cwd, 'out.prom'));
    expect(camprofile(['check', ...ARGS, '-d', '/dev/null'], { cwd }).status).toBe(3);
    expect(samplesIn(cwd)).toEqual({ cameras: [0], profile_absent: [1, 1], errors: [0] });
    expect(statSync(join(cwd, 'out.prom')).ino).not.toBe(ino);
    expect(readdirSync(cwd)).toEqual(['cam.txt', 'out.prom', 'p']);
  });

  test('watch follows the state, in a file that a collector can read whatever the umask', async () => {
    const cwd = tempFolder(files('gain: 1'));
    const daemon = spawn('sh', ['-c', 'umask 077; exec "$@"', 'sh', PROGRAM, 'watch', ...ARGS], {
      cwd,
      env: cleanEnvironment({ CAMPROFILE_RUNTIME_DIR: tempFolder() }),
      stdio: 'ignore',
    });
    onTestFinished(() => daemon.kill());
    const samples = () => expect.poll(() => samplesIn(cwd), { timeout: 30_000, interval: 200 });
    await samples().toMatchObject({ cameras: [1], drifted_controls: [0], errors: [0] });
    expect(statSync(join(cwd, 'out.prom')).mode & 0o777).toBe(0o644);
    writeFiles(cwd, { 'p/desk.yaml': 'controls: [' });
    await samples().not.toMatchObject({ errors: [0] });
    expect(samplesIn(cwd).errors[0]).toBeGreaterThan(0);
  });
});

test('a file that cannot be written is an error', () => {
  const cwd = tempFolder(files('gain: 16'));
  const { status, stderr } = camprofile(['check', ...ARGS, '--metrics', 'no/out.prom'], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringContaining('cannot write no/out.prom')]);
});
