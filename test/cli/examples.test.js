import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { byName, camprofile, camprofileJson } from '../support/cli.js';
import { inProject } from '../support/folders.js';

const profilesIn = (folder) =>
  readdirSync(inProject(folder)).filter((name) => /\.yaml$/.test(name));

test.each(['desk.yaml', 'long-exposure.yaml'])(
  'examples/%s runs as its first line says',
  (name) => {
    const [, command] = /^# camprofile (.*)/.exec(
      readFileSync(inProject('examples', name), 'utf8'),
    );
    const { status, cameras } = camprofileJson(command.split(' '), { cwd: inProject() });
    expect(status).toBe(0);
    expect(new Set(Object.values(byName(cameras[0])))).toEqual(new Set(['changed']));
  },
);

test.each(profilesIn('profiles'))('profiles/%s suits the example webcam', (name) => {
  const { status, cameras } = camprofileJson([
    'apply',
    inProject('profiles', name),
    '--strict',
    '-d',
    WEBCAM,
  ]);
  expect(status).toBe(0);
  expect(cameras[0].controls.length).toBeGreaterThan(0);
});

test('npm start shows what changed, and that the camera is not real', () => {
  const { scripts } = JSON.parse(readFileSync(inProject('package.json'), 'utf8'));
  const { status, stdout, stderr } = camprofile(scripts.start.split(' ').slice(2), {
    cwd: inProject(),
  });
  expect(status).toBe(0);
  expect(stdout).toMatch(/changed +brightness +120 -> 140/);
  expect(stderr).toContain('not a real one');
});

test('examples/library.js checks and applies through the library', () => {
  const output = execFileSync(process.execPath, [inProject('examples/library.js')], {
    encoding: 'utf8',
  });
  expect(output).toMatch(/^10 controls differ\n/);
  expect(output).toContain('gain: changed, 16 -> 200');
});
