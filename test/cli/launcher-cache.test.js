// The code cache, on a copy of the built package.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { inProject, tempFolder } from '../support/folders.js';
import { describeNeeding } from '../support/needs.js';

const NOBODY = 65534;

function copyOfPackage() {
  const root = tempFolder({ 'desk.yaml': 'controls: { gain: 1 }' });
  fs.chmodSync(root, 0o755);
  const filter = (path) => !/\.cache$|\/types$/.test(path);
  fs.cpSync(inProject('dist'), join(root, 'dist'), { recursive: true, filter });
  fs.copyFileSync(WEBCAM, join(root, 'camera.txt'));
  const cachesIn = (folder) =>
    fs.readdirSync(folder).flatMap((name) => (name.endsWith('.cache') ? join(folder, name) : []));
  function apply({ umask = '022', ...options } = {}) {
    const script = `umask ${umask}; exec "$0" dist/camprofile.cjs apply desk.yaml -d camera.txt`;
    const result = spawnSync('sh', ['-c', script, process.execPath], { cwd: root, ...options });
    expect(result.status, String(result.stderr)).toBe(0);
    return cachesIn(join(root, 'dist'))[0];
  }
  return { apply, cachesIn };
}

const inode = (path) => fs.statSync(path).ino;

test.each(['000', '077'])('is made once, with a fixed mode, under umask %s', (umask) => {
  const { apply } = copyOfPackage();
  const cache = apply({ umask });
  const first = inode(cache);
  expect(fs.statSync(cache).mode & 0o777).toBe(0o644);
  expect(inode(apply())).toBe(first);
});

const edit = (change) => (path) => fs.writeFileSync(path, change(fs.readFileSync(path)));

function expectMadeAgain(spoil) {
  const { apply } = copyOfPackage();
  const cache = apply();
  spoil(cache);
  const spoilt = inode(cache);
  const fresh = inode(apply());
  expect(fresh).not.toBe(spoilt);
  expect(inode(apply())).toBe(fresh);
}

test.each([
  ['has a block of zeros', edit((data) => data.fill(0, 8192, 12288))],
  ['has one wrong bit', edit((data) => data.fill(data[70_001] ^ 1, 70_001, 70_002))],
  ['is all zeros', edit((data) => data.fill(0))],
  ['is cut short', (path) => fs.truncateSync(path, 65536)],
  ['is empty', (path) => fs.truncateSync(path, 0)],
  ['anybody may change', (path) => fs.chmodSync(path, 0o666)],
])('one that %s is made again', (_, spoil) => expectMadeAgain(spoil));

describeNeeding('root', process.getuid() === 0, 'with two users', () => {
  test("root does not run another user's cache", () => {
    expectMadeAgain((path) => fs.chownSync(path, NOBODY, NOBODY));
  });

  test('a user who cannot write to the package has a cache of their own', () => {
    const { apply, cachesIn } = copyOfPackage();
    const HOME = tempFolder();
    fs.chownSync(HOME, NOBODY, NOBODY);
    const asUser = { uid: NOBODY, gid: NOBODY, env: { HOME } };
    expect(apply(asUser)).toBeUndefined();
    const [own] = cachesIn(join(HOME, '.cache/camprofile'));
    const first = inode(own);
    apply(asUser);
    expect(inode(own)).toBe(first);
  });
});
