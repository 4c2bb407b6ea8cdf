// test/kernel/lock.test.js runs the command on a camera that has a picture.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { camprofile } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';

test.each([
  [['--only', 'exposure,zoom'], /--only cannot have "zoom"; give white-balance, exposure or focus/],
  [['--scene', 'night'], /name the profile with -o/],
  [['-o', 'other.yaml'], /no camera matches other\.yaml/],
  [['-o', 'new.yaml'], /is a described camera, which has no picture/],
])('lock %j says what is wrong, and writes nothing', (args, message) => {
  const cwd = tempFolder({ 'other.yaml': 'match: { name: Other }\ncontrols: {}\n' });
  const { status, stdout, stderr } = camprofile(['lock', '-d', WEBCAM, ...args], { cwd });
  expect(stderr).toMatch(message);
  expect([status > 0, stdout, readdirSync(cwd)]).toEqual([true, '', ['other.yaml']]);
});
