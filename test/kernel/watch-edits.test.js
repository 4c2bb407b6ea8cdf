// `watch` follows its profiles however they change, and a bad edit does no harm.
import assert from 'node:assert/strict';
import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  assertLeftAlone,
  DEFAULT_FORMAT,
  folderWith,
  getFormat,
  LARGE_FORMAT,
  OBSERVATION_MS,
  plug,
  profileFile,
  run,
  sleep,
  stream,
  waitFor,
  watch,
  webcamProfile,
  write,
} from './support/index.js';

const bright = (brightness) => webcamProfile({ brightness });

/** Replaces a file or a link in one step, as editors and deployment tools do. */
function replace(path, create) {
  const temporary = join(folderWith(), 'new');
  create(temporary);
  renameSync(temporary, path);
}

for (const [given, argument] of [
  ['a file', (path) => path],
  ['a folder', (path) => join(path, '..')],
]) {
  test(`given ${given}: written in place, renamed over, and deleted and made anew`, async (t) => {
    const camera = await plug(t);
    const profile = profileFile(bright(1));
    const daemon = await watch(t, [argument(profile)]);
    const edits = [
      (content) => write(profile, content),
      (content) => replace(profile, (path) => write(path, content)),
      (content) => replace(profile, (path) => write(path, content)),
      (content) => {
        rmSync(profile); // as `git checkout` does
        write(profile, content);
      },
      (content) => write(profile, content),
    ];
    for (const [index, edit] of edits.entries()) {
      edit(bright(10 + index));
      await camera.waitUntilHolds({ brightness: 10 + index });
    }
    await daemon.logged({ reason: 'edit', message: /brightness/ });
  });
}

test('a profile is added and removed, and removal leaves the camera as it is', async (t) => {
  const camera = await plug(t);
  const folder = folderWith({ '10-desk.yaml': bright(1) });
  const daemon = await watch(t, [folder]);
  write(join(folder, '20-local.yaml'), bright(2));
  await camera.waitUntilHolds({ brightness: 2 });
  rmSync(join(folder, '20-local.yaml'));
  await camera.waitUntilHolds({ brightness: 1 });

  rmSync(join(folder, '10-desk.yaml'));
  await daemon.idle();
  await daemon.idle();
  await camera.assertHolds({ brightness: 1 });
  camera.clearLog();
  await stream(t, camera.node);
  await assertLeftAlone(daemon, camera);
});

test('an extended file changes, also one that an edit brought in', async (t) => {
  const camera = await plug(t);
  const look = (contrast) => ({ controls: { contrast } });
  const folder = folderWith({
    'desk.yaml': { ...bright(1), extends: 'common/look.yaml' },
    'common/look.yaml': look(1),
  });
  const daemon = await watch(t, [folder]);
  write(join(folder, 'common/look.yaml'), look(2));
  await camera.waitUntilHolds({ contrast: 2 });

  const elsewhere = join(folderWith(), 'look.yaml');
  write(join(folder, 'desk.yaml'), { ...bright(1), extends: elsewhere });
  await daemon.logged({ level: 'error', message: /look\.yaml/ });
  for (const contrast of [3, 4]) {
    write(elsewhere, look(contrast));
    await camera.waitUntilHolds({ contrast });
  }
});

test('a linked profile: its target changes, and the link is turned', async (t) => {
  const camera = await plug(t);
  const [first, second] = [profileFile(bright(1)), profileFile(bright(3))];
  const link = join(folderWith(), 'desk.yaml');
  symlinkSync(first, link);
  await watch(t, [join(link, '..')]);
  replace(first, (path) => write(path, bright(2)));
  await camera.waitUntilHolds({ brightness: 2 });
  replace(link, (path) => symlinkSync(second, path));
  await camera.waitUntilHolds({ brightness: 3 });
  write(second, bright(4));
  await camera.waitUntilHolds({ brightness: 4 });
});

test('a linked folder is swapped for another release', async (t) => {
  const camera = await plug(t);
  const release = (brightness) => folderWith({ 'cameras/desk.yaml': bright(brightness) });
  const current = join(folderWith(), 'current');
  symlinkSync(release(1), current);
  await watch(t, [join(current, 'cameras')]);
  replace(current, (path) => symlinkSync(release(2), path));
  await camera.waitUntilHolds({ brightness: 2 });
  write(join(current, 'cameras/desk.yaml'), bright(3));
  await camera.waitUntilHolds({ brightness: 3 });
});

test('the folder does not exist yet, and is later removed and made anew', async (t) => {
  const camera = await plug(t);
  const top = join(folderWith(), 'config');
  const folder = join(top, 'camprofile');
  await watch(t, [], { env: { CAMPROFILE_PATH: folder } });
  for (const brightness of [1, 2, 3]) {
    rmSync(top, { recursive: true, force: true });
    write(join(folder, 'desk.yaml'), bright(brightness));
    await camera.waitUntilHolds({ brightness });
  }
});

test('SIGHUP reloads an edit that raised no event', async (t) => {
  const camera = await plug(t);
  const profile = profileFile(bright(1));
  const daemon = await watch(t, [profile]);
  // inotify does not report a write through a shared mapping.
  const script = `
import mmap, sys
with open(sys.argv[1], "r+b") as file:
    text = mmap.mmap(file.fileno(), 0)
    text[:] = text[:].replace(b'": 1', b'": 2')`;
  await run(['python3', '-S', '-c', script, profile]);
  daemon.process.signal('SIGHUP');
  await camera.waitUntilHolds({ brightness: 2 });
});

const BROKEN_EDITS = {
  syntax: 'match: any\ncontrols:\n  contrast: 2\n\tbrightness: 2\n',
  'a value': 'match: any\ncontrols:\n  contrast: 2\n  brightness: 999\n',
};

for (const [kind, text] of Object.entries(BROKEN_EDITS)) {
  test(`an edit broken in ${kind} is logged, and the last good profile stays`, async (t) => {
    const camera = await plug(t, ['-r']);
    const profile = profileFile(bright(1));
    const daemon = await watch(t, [profile]);
    write(profile, text);
    await daemon.logged({ level: 'error', file: /desk\.yaml$/, line: 4 });
    const lastGood = { brightness: 1, contrast: 128 };
    const viewer = await stream(t, camera.node);
    await camera.waitUntilHolds(lastGood);
    await viewer.stop();
    await camera.unplug();
    const replugged = await plug(t);
    await replugged.waitUntilHolds(lastGood);
    write(profile, bright(3));
    await replugged.waitUntilHolds({ brightness: 3 });
  });
}

test('a broken file at the start does not stop other cameras', async (t) => {
  const first = await plug(t, ['-s', 'AAA111']);
  const second = await plug(t, ['-s', 'BBB222']);
  const folder = folderWith({
    'a.yaml': 'match: { serial: AAA111 }\ncontrols: [\n',
    'b.yaml': { match: { serial: 'BBB222' }, controls: { brightness: 2 } },
  });
  const daemon = await watch(t, [folder]);
  await second.waitUntilHolds({ brightness: 2 });
  await daemon.logged({ level: 'error', file: /a\.yaml$/ });
  assert.deepEqual(first.writes(), []);
  write(join(folder, 'a.yaml'), { match: { serial: 'AAA111' }, controls: { brightness: 1 } });
  await first.waitUntilHolds({ brightness: 1 });
});

test('the format is set on plug and on edit, and an application may choose another', async (t) => {
  const profile = (format) => webcamProfile({ brightness: 1 }, { format, on_drift: 'correct' });
  const path = profileFile(profile(LARGE_FORMAT));
  const daemon = await watch(t, [path]);
  const camera = await plug(t, ['-m']);
  await camera.waitUntilHolds({ brightness: 1 });
  assert.deepEqual(await getFormat(camera.node), LARGE_FORMAT);

  const viewer = await stream(t, camera.node, '-v', 'width=160,height=120,pixelformat=YUYV');
  await daemon.logged({ reason: 'stream' });
  await viewer.stop();
  await sleep(OBSERVATION_MS);
  assert.deepEqual(await getFormat(camera.node), DEFAULT_FORMAT);

  write(path, profile({ ...LARGE_FORMAT, fps: 30 }));
  await waitFor('the new format', async () => (await getFormat(camera.node)).size === '320x240');
});
