import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { inFolder } from '../../src/support/follow-links.js';
import { writeFile, writeMetrics } from '../../src/support/write-file.js';
import { tempFile, tempFolder } from './folders.js';
import { describeNeeding } from './needs.js';

const FORCE = { replace: 'any', inputs: [] };
const METRICS = '# HELP camprofile_cameras Cameras.\n';
const NOBODY = 65534;

const read = (path) => fs.readFileSync(path, 'utf8');

test.each([
  ['', true],
  [`${METRICS}camprofile_cameras 1\n`, true],
  ['controls: {}\n', false],
  ['# HELP node_load1 Load.\n', false],
  ['# HELP', false],
])('metrics over %j: %s', (old, isReplaced) => {
  const path = tempFile('file', old);
  const write = () => writeMetrics(path, METRICS, []);
  if (isReplaced) write();
  else expect(write).toThrow(/does not hold camprofile's metrics/);
  expect(read(path)).toBe(isReplaced ? METRICS : old);
});

test.each([
  ['its own name', (path) => path],
  ['a symbolic link', (path) => (fs.symlinkSync(path, `${path}2`), `${path}2`)],
  ['a hard link', (path) => (fs.linkSync(path, `${path}2`), `${path}2`)],
])('an input is not replaced under %s, even by force', (_, otherName) => {
  const input = tempFile('camera.txt', 'old');
  const rules = { ...FORCE, inputs: [undefined, 'absent', input] };
  expect(() => writeFile(otherName(input), 'new', rules)).toThrow(/this command reads/);
  expect(read(input)).toBe('old');
});

test('an empty result makes a file, but replaces none, even by force', () => {
  const path = join(tempFolder(), 'desk.yaml');
  writeFile(path, 'first', { ...FORCE, isEmpty: true });
  expect(() => writeFile(path, 'second', { ...FORCE, isEmpty: true })).toThrow(/no setting/);
  expect(read(path)).toBe('first');
});

test('the file behind a descriptor is not replaced', () => {
  const log = tempFile('log.txt', 'old');
  const fd = fs.openSync(log, 'a');
  onTestFinished(() => fs.closeSync(fd));
  expect(() => writeFile(`/dev/fd/${fd}`, 'new', FORCE)).toThrow(/open stream/);
  expect(read(log)).toBe('old');
});

test('links are followed as the kernel follows them', () => {
  const folder = tempFolder({ 'a/b/keep': '' });
  fs.symlinkSync('a/b', join(folder, 'short'));
  fs.symlinkSync('../second', join(folder, 'a/b/first'));
  fs.symlinkSync('file', join(folder, 'a/second'));
  fs.symlinkSync('loop', join(folder, 'loop'));
  writeFile(`${folder}/short/first`, 'one', FORCE);
  writeFile(`${folder}/short/../other`, 'two', FORCE);
  expect([read(`${folder}/a/file`), read(`${folder}/a/other`)]).toEqual(['one', 'two']);
  for (const path of ['loop', 'a/file/', 'absent/', 'absent/../new'])
    expect(() => writeFile(`${folder}/${path}`, '', FORCE), path).toThrow(/cannot write/);
  expect(fs.readdirSync(folder)).toEqual(['a', 'loop', 'short']);
});

test('a folder stays the one that was checked, when a link takes its place', () => {
  const root = tempFolder({ 'ours/keep': '', 'other/keep': '' });
  inFolder(`${root}/ours`, (name) => {
    fs.renameSync(`${root}/ours`, `${root}/moved`);
    fs.symlinkSync('other', `${root}/ours`);
    fs.writeFileSync(`${name}/new`, '');
  });
  expect(fs.readdirSync(`${root}/moved`)).toEqual(['keep', 'new']);
  expect(() => inFolder(`${root}/ours`, () => {})).toThrow(/replaced meanwhile/);
});

test('under umask 000, a new file is still not for everybody to change', () => {
  const path = join(tempFolder(), 'desk.yaml');
  const umask = process.umask(0);
  onTestFinished(() => process.umask(umask));
  writeFile(path, 'new', FORCE);
  expect(fs.statSync(path).mode & 0o777).toBe(0o664);
});

describeNeeding('root', process.getuid() === 0, "another user's file", () => {
  test.each([
    ['stays theirs in an ordinary folder', 0o755, NOBODY],
    ['becomes ours in a folder like /tmp', 0o1777, 0],
  ])('%s', (_, mode, owner) => {
    const path = tempFile('desk.yaml', 'old');
    fs.chmodSync(join(path, '..'), mode);
    fs.chownSync(path, NOBODY, NOBODY);
    writeFile(path, 'new', FORCE);
    expect(fs.statSync(path).uid).toBe(owner);
  });
});

describeNeeding('root', process.getuid() === 0, "another user's link", () => {
  function linkTo(target) {
    const link = join(tempFolder(), 'link');
    fs.symlinkSync(target, link);
    fs.lchownSync(link, NOBODY, NOBODY);
    return link;
  }

  test('is not followed: dangling, to a file, to a folder, or behind a link of our own', () => {
    const folder = tempFolder({ old: 'old' });
    const ours = join(tempFolder(), 'ours');
    fs.symlinkSync(linkTo(`${folder}/new`), ours);
    const paths = [linkTo(`${folder}/new`), linkTo(`${folder}/old`), `${linkTo(folder)}/new`, ours];
    for (const path of paths) expect(() => writeFile(path, 'new', FORCE)).toThrow(/another user/);
    expect([fs.readdirSync(folder), read(`${folder}/old`)]).toEqual([['old'], 'old']);
  });

  test('is followed for the user who ran sudo', () => {
    vi.stubEnv('SUDO_UID', String(NOBODY));
    onTestFinished(() => vi.unstubAllEnvs());
    const path = tempFile('desk.yaml', 'old');
    writeFile(linkTo(path), 'new', FORCE);
    expect(read(path)).toBe('new');
  });
});
