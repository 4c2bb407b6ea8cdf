// Which camera a profile is for.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  camprofile,
  folderWith,
  loadVivid,
  plug,
  profileFile,
  setControls,
  sh,
  v4l2ctl,
  webcamProfile,
} from './support/index.js';

test('list gives each camera once, with its identity from sysfs', async (t) => {
  const camera = await plug(t, ['-s', '00123']);
  const vivid = await loadVivid(t, []);
  const { cameras } = (await camprofile(['list', '--json'])).json;
  const { name, driver, usb, serial, port } = cameras.find(({ path }) => path === camera.node);
  assert.match(await v4l2ctl(camera.node, '-D'), new RegExp(`Card type +: ${name}`));
  assert.deepEqual(
    { driver, usb, serial, port },
    { driver: 'uvcvideo', usb: '046d:0892', serial: '00123', port: camera.port },
  );
  const captures = cameras.filter(({ kind }) => kind === 'capture').map(({ path }) => path);
  assert.deepEqual(captures.toSorted(), [camera.node, vivid].toSorted());
});

test('twins without a serial are told apart by port', async (t) => {
  const left = await plug(t);
  const right = await plug(t);
  const folder = folderWith({
    'left.yaml': { match: { port: left.port }, controls: { brightness: 10 } },
    'right.yaml': { match: { port: right.port }, controls: { brightness: 20 } },
    'both.yaml': webcamProfile({ contrast: 30 }),
  });
  await camprofile(['apply', folder]);
  await left.assertHolds({ brightness: 10, contrast: 30 });
  await right.assertHolds({ brightness: 20, contrast: 30 });
});

test('cameras that USB autosuspend has put to sleep are all set, and stay connected', async (t) => {
  const cameras = [await plug(t), await plug(t), await plug(t)];
  const inSysfs = (name) =>
    sh(`cat ${cameras.map(({ port }) => `/sys/bus/usb/devices/${port}/${name}`).join(' ')}`);
  const addresses = await inSysfs('devnum');
  for (const brightness of [10, 20]) {
    await Promise.all(cameras.map((camera) => camera.fallAsleep()));
    await camprofile(['apply', profileFile(webcamProfile({ brightness }))]);
    for (const camera of cameras) await camera.assertHolds({ brightness });
  }
  assert.equal(await inSysfs('devnum'), addresses);
});

for (const [by, serials] of [
  ['port', []],
  ['serial', ['AAA111', 'BBB222']],
]) {
  test(`a saved profile tells a camera from its twin, by ${by}`, async (t) => {
    const options = (index) => (serials[index] ? ['-s', serials[index]] : []);
    const twin = await plug(t, options(0));
    const camera = await plug(t, options(1));
    const profile = join(folderWith(), 'desk.yaml');
    await setControls(camera.node, { brightness: 10 });
    await camprofile(['save', '-d', camera.node, '-o', profile]);
    await setControls(camera.node, { brightness: 99 });
    await camprofile(['apply', profile]);
    await camera.assertHolds({ brightness: 10 });
    assert.deepEqual(twin.writes(), []);
  });
}

test('with two cameras, a profile without match and `set` need --device', async (t) => {
  const first = await plug(t);
  const second = await plug(t);
  const profile = profileFile({ controls: { brightness: 10 } });
  const { stderr } = await camprofile(['apply', profile], { status: 1 });
  for (const { port } of [first, second]) assert.ok(stderr.includes(port), stderr);
  await camprofile(['set', 'brightness=10'], { status: 1 });
  assert.deepEqual([...first.writes(), ...second.writes()], []);

  await camprofile(['apply', '-d', second.node, profile]);
  await second.assertHolds({ brightness: 10 });
  assert.deepEqual(first.writes(), []);
});

test('--device and match.path take a link, and match still holds', async (t) => {
  const camera = await plug(t, ['-s', 'AAA111']);
  const link = await sh('echo /dev/v4l/by-id/*AAA111-video-index0');
  await camprofile(['apply', profileFile({ match: { path: link }, controls: { gain: 5 } })]);
  await camprofile(['set', '-d', link, 'contrast=6']);
  const other = profileFile({ match: { serial: 'BBB*' }, controls: { gain: 7 } });
  await camprofile(['apply', '-d', link, other], { status: 3 });
  await camera.assertHolds({ gain: 5, contrast: 6 });
});

test('an absent camera is exit 3, a note beside a present one, or silence', async (t) => {
  const absent = profileFile({ match: { usb: '1234:5678' }, controls: { gain: 1 } });
  await camprofile(['apply', absent], { status: 3 });
  const camera = await plug(t);
  assert.equal((await camprofile(['apply', '--missing-ok', absent])).output, '');
  await camprofile(['apply', absent, profileFile(webcamProfile({ gain: 2 }))]);
  await camera.assertHolds({ gain: 2 });
});
