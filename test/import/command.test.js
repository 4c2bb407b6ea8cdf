import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { camprofile, camprofileJson } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { SAMPLES } from './samples.js';

const TWO = 'v4l2-ctl -d 0 -c gain=1\nv4l2-ctl -d 2 -c gain=2\n';

test('writes a profile that validates, and replaces one only with --force', () => {
  const cwd = tempFolder({ 'cam.sh': SAMPLES.script });
  const args = ['import', 'cam.sh', '-o', 'desk.yaml'];
  expect(camprofile(args, { cwd }).stdout).toBe('Imported 3 controls to desk.yaml\n');
  expect(camprofile(['validate', 'desk.yaml', '-d', WEBCAM], { cwd }).status).toBe(0);
  expect(camprofileJson(args, { cwd })).toMatchObject({
    status: 1,
    diagnostics: [{ code: 'file-exists' }],
  });
  expect(camprofileJson([...args, '--force', '-d', WEBCAM], { cwd })).toMatchObject({
    status: 0,
    from: 'script',
    file: 'desk.yaml',
    profile: readFileSync(`${cwd}/desk.yaml`, 'utf8'),
    cameras: [{ name: 'Example Webcam' }],
  });
});

test('never replaces the file that it reads', () => {
  const cwd = tempFolder({ 'cam.sh': TWO.split('\n')[0] });
  expect(camprofile(['import', 'cam.sh', '-o', './cam.sh', '--force'], { cwd }).status).toBe(1);
  expect(readFileSync(`${cwd}/cam.sh`, 'utf8')).toMatch(/^v4l2-ctl/);
});

test('several cameras get a file each, or none does', () => {
  const cwd = tempFolder({ 'two.sh': TWO, 'out/video2.yaml': 'mine' });
  expect(camprofile(['import', 'two.sh', '-o', 'out'], { cwd }).status).toBe(1);
  expect(readdirSync(`${cwd}/out`)).toEqual(['video2.yaml']);
  const { imported } = camprofileJson(['import', 'two.sh', '-o', 'cam.yaml'], { cwd });
  const files = imported.map(({ file }) => file);
  expect(files).toEqual(['cam-video0.yaml', 'cam-video2.yaml']);
  expect(camprofile(['validate', ...files], { cwd }).status).toBe(0);
  const printed = camprofile(['import', 'two.sh'], { cwd });
  expect(printed.stdout.split('---\n')).toEqual(imported.map(({ profile }) => profile));
  expect(printed.stderr).toContain('-o writes a file for each');
});

test('reads standard input in the encodings of profiles', () => {
  const input = Buffer.from(`\ufeff${SAMPLES.script.replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(camprofile(['import', '-'], { input }).stdout).toContain('brightness: 140');
});

test('a file of no known kind gets the kinds, and --from names one', () => {
  const input = 'Lamp = 1\n';
  const { status, stderr } = camprofile(['import', '-'], { input });
  expect(status).toBe(1);
  for (const kind of Object.keys(SAMPLES)) expect(stderr).toMatch(new RegExp(`^ +${kind} `, 'm'));
  expect(camprofile(['import', '-', '--from', 'list'], { input }).stdout).toContain('lamp: 1');
});

test.each([
  ['', 'empty-file'],
  ['gain=1\n'.repeat(400_000), 'limit'],
  ['gain=1\n'.repeat(30_000), 'limit'],
  ['gain=1\0\0', 'unreadable-file'],
])('bad input writes nothing (%#)', (text, code) => {
  const cwd = tempFolder({ input: text });
  expect(camprofileJson(['import', 'input', '-o', 'out.yaml'], { cwd })).toMatchObject({
    status: 1,
    diagnostics: [{ code }],
  });
  expect(readdirSync(cwd)).toEqual(['input']);
});

test("a file's text stays text", () => {
  const name = '../x\nextends: y\u001b[2J';
  const settings = { device_id: `/dev/${name}`, [name]: 1, Gain: name, Hue: 1 };
  const sources = [settings, { Hue: 2 }].map((each) => ({
    id: 'v4l2_input',
    name,
    settings: each,
  }));
  const cwd = tempFolder({ 'obs.json': JSON.stringify({ sources }) });
  const { stdout, stderr } = camprofile(['import', 'obs.json', '-o', '.'], { cwd });
  expect(stdout + stderr).not.toContain('\u001b');
  const files = readdirSync(cwd).filter((file) => file.endsWith('.yaml'));
  expect(files).toEqual(['x-extends-y-2j-2.yaml', 'x-extends-y-2j.yaml']);
  expect(camprofile(['validate', ...files], { cwd }).status).toBe(0);
});
