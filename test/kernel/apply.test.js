// One-shot commands on a USB camera behind uvcvideo.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  camprofile,
  controlIn,
  folderWith,
  getControls,
  plug,
  profileFile,
  setControls,
  statuses,
  STUDIO,
  webcamProfile,
} from './support/index.js';

const stalls = (camera) => camera.transfers().filter(({ outcome }) => outcome !== 'ok');

const ORDERS = {
  'modes first': Object.entries(STUDIO),
  'modes last': Object.entries(STUDIO).reverse(),
  'by name': Object.entries(STUDIO).sort(),
};

for (const [order, entries] of Object.entries(ORDERS)) {
  test(`manual values land in one run, ${order}, and a second run writes nothing`, async (t) => {
    const camera = await plug(t);
    const profile = profileFile({ controls: Object.fromEntries(entries) });
    const first = await camprofile(['apply', '--json', profile]);
    assert.equal(first.json.changed, true);
    await camera.assertHolds(STUDIO);
    assert.deepEqual(await getControls(camera.node, Object.keys(STUDIO)), STUDIO);
    assert.deepEqual(stalls(camera), []);
    const written = camera.writes().map(({ control }) => control);
    assert.deepEqual(written.toSorted(), Object.keys(STUDIO).toSorted());

    camera.clearLog();
    const second = await camprofile(['apply', '--json', profile]);
    assert.equal(second.json.changed, false);
    assert.deepEqual(camera.writes(), []);
  });
}

test('check and --dry-run predict drift behind a mode, and write nothing', async (t) => {
  const camera = await plug(t);
  const profile = profileFile({ controls: STUDIO });
  const drift = Object.fromEntries(Object.keys(STUDIO).map((name) => [name, 'drift']));
  assert.deepEqual(statuses(await camprofile(['check', '--json', profile], { status: 2 })), drift);
  assert.deepEqual(statuses(await camprofile(['apply', '--dry-run', '--json', profile])), drift);
  assert.deepEqual(camera.writes(), []);
});

test('save, a change and apply restore the state', async (t) => {
  const camera = await plug(t);
  const profile = join(folderWith(), 'desk.yaml');
  await setControls(camera.node, { auto_exposure: 1, pan_absolute: 7200, tilt_absolute: -3600 });
  await setControls(camera.node, { exposure_time_absolute: 777, contrast: 9 });
  const saved = await camera.holds();
  await camprofile(['save', '-o', profile]);

  await setControls(camera.node, { exposure_time_absolute: 5, pan_absolute: 0, tilt_absolute: 0 });
  await setControls(camera.node, { auto_exposure: 3, focus_automatic_continuous: 0, contrast: 99 });
  camera.clearLog();
  await camprofile(['apply', profile]);
  await camera.assertHolds(saved);
  assert.deepEqual(await getControls(camera.node, ['tilt_absolute']), { tilt_absolute: -3600 });
  assert.equal(camera.writes('pan_tilt_absolute').length, 1, 'pan and tilt go together');
  assert.deepEqual(stalls(camera), []);
});

test('--atomic puts everything back after a failed write', async (t) => {
  const camera = await plug(t, ['-f', '08:1000']);
  const before = await camera.holds();
  const profile = profileFile({ controls: { ...STUDIO, sharpness: 3 } });
  await camprofile(['apply', '--atomic', profile], { status: 1 });
  assert.ok(camera.writes('auto_exposure').length > 0, 'there was something to put back');
  await camera.assertHolds(before);
});

test('one control that keeps failing does not stop the others', async (t) => {
  const camera = await plug(t, ['-f', '03:1000']);
  const profile = profileFile({ controls: { ...STUDIO, contrast: 3 } });
  const result = await camprofile(['apply', '--json', profile], { status: 1 });
  const failed = Object.entries(statuses(result)).filter(([, status]) => status !== 'changed');
  assert.deepEqual(failed, [['contrast', 'failed']]);
  await camera.assertHolds({ ...STUDIO, contrast: 128 });
});

test('a write that fails twice is tried again', async (t) => {
  const camera = await plug(t, ['-f', '02:2']);
  await camprofile(['apply', profileFile({ controls: STUDIO })]);
  await camera.assertHolds(STUDIO);
});

test('a quantised value is adjusted, and a tolerance keeps check quiet', async (t) => {
  const camera = await plug(t, ['-q', 'gain:16']);
  const exact = profileFile({ controls: { gain: 100 } });
  const result = await camprofile(['apply', '--json', exact]);
  const { status, desired, actual } = controlIn(result, 'gain');
  assert.deepEqual({ status, desired, actual }, { status: 'adjusted', desired: 100, actual: 96 });
  await camera.assertHolds({ gain: 96 });
  await camprofile(['check', exact], { status: 2 });
  await camprofile(['check', profileFile({ controls: { gain: { value: 100, tolerance: 4 } } })]);
});

test('a control whose range query stalls hides no other', async (t) => {
  const camera = await plug(t, ['-S', 'contrast']);
  const shown = await camprofile(['show', '--json']);
  const names = shown.json.cameras[0].controls.map(({ name }) => name);
  const others = [...Object.keys(STUDIO), 'saturation', 'gain', 'sharpness', 'zoom_absolute'];
  assert.deepEqual(
    others.filter((name) => !names.includes(name)),
    [],
  );
  await camprofile(['apply', profileFile({ controls: STUDIO })]);
  await camera.assertHolds(STUDIO);
});

test('--force writes what the driver believes to be in place', async (t) => {
  const camera = await plug(t);
  const profile = profileFile({ controls: STUDIO });
  await camprofile(['apply', profile]);
  await camera.forget();
  await camprofile(['apply', '--force', profile]);
  await camera.assertHolds(STUDIO);
});

test('set orders modes itself, and reset returns to the defaults', async (t) => {
  const camera = await plug(t);
  await camprofile(['set', 'focus_absolute=30', 'focus_auto=off', 'power_line_frequency=50hz']);
  await camera.assertHolds({
    focus_absolute: 30,
    focus_automatic_continuous: 0,
    power_line_frequency: 1,
  });
  await camprofile(['reset']);
  await camera.assertHolds({ focus_automatic_continuous: 1, power_line_frequency: 2 });
  assert.deepEqual(stalls(camera), []);
});

test('extends, layers and --scene decide the value that arrives', async (t) => {
  const camera = await plug(t);
  const folder = folderWith({
    'common/base.yaml': { controls: { brightness: 1, contrast: 1, gain: 1, sharpness: 1 } },
    '10-desk.yaml': webcamProfile(
      { contrast: 2, gain: 2 },
      { extends: 'common/base.yaml', scenes: { night: { sharpness: 4 } } },
    ),
    '20-local.yaml': webcamProfile({ gain: 3 }),
  });
  await camprofile(['apply', '--scene', 'night', folder]);
  await camera.assertHolds({ brightness: 1, contrast: 2, gain: 3, sharpness: 4 });
});
