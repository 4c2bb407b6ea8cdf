import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { chooseScene, chosenScene } from '../../src/runtime-state/chosen-scene.js';
import {
  claimForTuning,
  claimForWatch,
  isBeingTuned,
  watchClaims,
} from '../../src/runtime-state/claims.js';
import { inProject, tempFile, tempFolder } from '../support/folders.js';
import { describeNeeding } from '../support/needs.js';

const STORED = inProject('test/fixtures/9737ea7/records');
const NOBODY = 65534;
const CLAIM = {
  onDrift: 'correct',
  onStreamStart: 'nudge',
  profiles: ['/etc/camprofile'],
  controls: ['gain'],
  pid: process.pid,
  since: 1,
};

const cameraAt = (path, identity = {}) => ({ path, described: false, identity });
const camera = cameraAt('/dev/video0');

let folder;
beforeEach(() => {
  folder = tempFolder();
  fs.chmodSync(folder, 0o1777);
  vi.stubEnv('CAMPROFILE_RUNTIME_DIR', folder);
  return () => vi.unstubAllEnvs();
});

function put(name, bytes) {
  fs.writeFileSync(join(folder, name), bytes, { mode: 0o644 });
  return join(folder, name);
}

const restore = (kind) =>
  fs
    .readdirSync(STORED)
    .filter((name) => name.includes(kind))
    .map((name) => put(name, fs.readFileSync(join(STORED, name))));

/** Resolves to a function that lets go, or to undefined if somebody else holds the lock. */
async function flock(path, options) {
  const child = spawn('flock', ['-xn', path, '-c', 'echo; read _'], options);
  const closed = once(child, 'close');
  const release = () => (child.stdin.end(), closed);
  onTestFinished(release);
  return Promise.race([once(child.stdout, 'data').then(() => release), closed.then(() => {})]);
}

test('a claim counts until it is removed, and holds the flock that the first release looks for', async () => {
  const record = claimForWatch(camera, CLAIM);
  expect(watchClaims(camera)).toEqual([CLAIM]);
  expect(watchClaims(cameraAt('/dev/video1'))).toEqual([]);
  expect(await flock(record.path)).toBeUndefined();
  record.remove();
  expect(watchClaims(camera)).toEqual([]);
});

test('a flock does not keep the claim of a killed process alive', async () => {
  const record = claimForTuning(camera);
  const left = fs.readFileSync(record.path);
  record.remove();
  await flock(put('camprofile-tune-1.json', left));
  expect(isBeingTuned(camera)).toBe(false);
  expect(fs.readdirSync(folder)).toEqual([]);
});

test.each([
  ['removed', (path) => fs.rmSync(path)],
  ['emptied', (path) => fs.truncateSync(path)],
  ['opened to everybody', (path) => fs.chmodSync(path, 0o666)],
])('a claim knows that it was %s', (_, damage) => {
  const record = claimForWatch(camera, CLAIM);
  onTestFinished(record.remove);
  expect(record.exists()).toBe(true);
  damage(record.path);
  expect([record.exists(), watchClaims(camera)]).toEqual([false, []]);
});

test("the first release's claims count while it holds their flock", async () => {
  const releases = await Promise.all(
    [...restore('watch'), ...restore('tune')].map((it) => flock(it)),
  );
  expect(watchClaims(camera)).toMatchObject([
    { ...CLAIM, onStreamStart: 'ignore', pid: expect.any(Number), since: expect.any(Number) },
  ]);
  expect(isBeingTuned(camera)).toBe(true);
  await Promise.all(releases.map((release) => release()));
  expect([watchClaims(camera), isBeingTuned(camera)]).toEqual([[], false]);
});

test("the first release's scenes stay chosen, and can be cleared", () => {
  restore('scene');
  const [left, right] = ['L', 'R'].map((serial) =>
    cameraAt('/dev/video0', { name: 'Desk Cam', serial, kind: 'capture' }),
  );
  expect([left, right].map(chosenScene)).toEqual(['night', 'stage']);
  chooseScene(undefined, { all: true }, left);
  expect([left, right].map(chosenScene)).toEqual([undefined, undefined]);
});

test('a choice that logind may remove at logout comes with a warning', () => {
  const asUser = vi.spyOn(process, 'geteuid').mockReturnValue(1000);
  onTestFinished(() => asUser.mockRestore());
  expect(chooseScene('night', { all: true }, camera)).toEqual([]);
  const shared = fs.mkdtempSync('/dev/shm/test-');
  onTestFinished(() => fs.rmSync(shared, { recursive: true }));
  vi.stubEnv('CAMPROFILE_RUNTIME_DIR', shared);
  expect(chooseScene('night', { all: true }, camera)).toMatchObject([
    { severity: 'warning', message: expect.stringContaining('log out') },
  ]);
});

describeNeeding('root', process.getuid() === 0, 'another user', () => {
  test("cannot keep the first release's dead claim alive", async () => {
    expect(await flock(restore('watch')[0], { uid: NOBODY, gid: NOBODY })).toBeDefined();
    expect(watchClaims(camera)).toEqual([]);
  });

  test('has a say only if they may open the camera; otherwise their file is not even read', () => {
    const node = cameraAt(tempFile('video0', ''));
    const path = put('camprofile-scene-1.json', '{"version":1,"scene":"night","all":true}');
    fs.chownSync(path, NOBODY, NOBODY);
    fs.chmodSync(node.path, 0o660);
    const parse = vi.spyOn(JSON, 'parse');
    const [scene, parsed] = [chosenScene(node), parse.mock.calls.length];
    parse.mockRestore();
    expect([scene, parsed]).toEqual([undefined, 0]);
    fs.chownSync(node.path, 0, NOBODY);
    expect(chosenScene(node)).toBe('night');
  });
});
