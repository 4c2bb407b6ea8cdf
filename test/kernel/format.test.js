// A profile's `format`: pixel format, size and frame rate.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  camprofile,
  DEFAULT_FORMAT,
  getFormat,
  LARGE_FORMAT,
  loadVivid,
  plug,
  profileFile,
  stream,
  traceIoctls,
  v4l2ctl,
} from './support/index.js';

const formatIn = (result) => result.json.cameras[0].format;

test('the format is set before the controls, and only once', async (t) => {
  const camera = await plug(t, ['-m']);
  const profile = profileFile({ format: LARGE_FORMAT, controls: { brightness: 7 } });
  const names = (await traceIoctls(camera.node, ['apply', profile])).map(({ name }) => name);
  const writes = names.filter((name) => name.startsWith('S_'));
  assert.deepEqual(writes, ['S_FMT', 'S_PARM', 'S_EXT_CTRLS']);
  assert.deepEqual(await getFormat(camera.node), LARGE_FORMAT);
  await camera.assertHolds({ brightness: 7 });

  const again = await traceIoctls(camera.node, ['apply', profile]);
  assert.deepEqual(
    again.filter(({ name }) => name.startsWith('S_')),
    [],
  );
});

test('a format that names only a size keeps the pixel format and the rate', async (t) => {
  const camera = await plug(t, ['-m']);
  await v4l2ctl(camera.node, '-v', 'pixelformat=MJPG');
  await v4l2ctl(camera.node, '-p', '15');
  await camprofile(['apply', profileFile({ format: { size: '320x240' } })]);
  assert.deepEqual(await getFormat(camera.node), LARGE_FORMAT);
});

test('a format that the camera lacks is refused with the choices', async (t) => {
  const camera = await plug(t, ['-m']);
  const mistakes = [
    [{ pixel_format: 'H264' }, /YUYV.*MJPG|MJPG.*YUYV/],
    [{ size: '1920x1080' }, /320x240/],
    [{ fps: 60 }, /30.*15|15.*30/],
  ];
  for (const [format, choices] of mistakes) {
    const profile = profileFile({ format, controls: { brightness: 7 } });
    assert.match((await camprofile(['apply', profile], { status: 1 })).stderr, choices);
  }
  assert.deepEqual(await getFormat(camera.node), DEFAULT_FORMAT);
  assert.deepEqual(camera.writes(), []);
});

test('another format is reported, and is drift only with --strict', async (t) => {
  const camera = await plug(t, ['-m']);
  const profile = profileFile({ format: LARGE_FORMAT });
  assert.match((await camprofile(['check', profile])).output, /160x120/);
  await camprofile(['check', '--strict', profile], { status: 2 });
  await camprofile(['apply', '--dry-run', profile]);
  assert.deepEqual(await getFormat(camera.node), DEFAULT_FORMAT);
});

test('show --formats lists the choices', async (t) => {
  await plug(t, ['-m']);
  const { stdout } = await camprofile(['show', '--formats']);
  for (const choice of ['YUYV', 'MJPG', '160x120', '320x240', '30', '15']) {
    assert.match(stdout, new RegExp(`\\b${choice}\\b`));
  }
});

test('while streaming, the format is skipped and the controls are applied', async (t) => {
  const camera = await plug(t, ['-m']);
  const viewer = await stream(t, camera.node);
  const profile = profileFile({ format: LARGE_FORMAT, controls: { brightness: 7 } });
  const { status, reason } = formatIn(await camprofile(['apply', '--json', profile]));
  assert.deepEqual({ status, reason }, { status: 'skipped', reason: 'in-use' });
  await camera.assertHolds({ brightness: 7 });
  assert.deepEqual(await getFormat(camera.node), DEFAULT_FORMAT);
  await viewer.keepsStreaming();
});

test("vivid's format is set too", async (t) => {
  const node = await loadVivid(t);
  const format = { pixel_format: 'RGB3', size: '1280x720', fps: 10 };
  await camprofile(['apply', profileFile({ format })]);
  assert.deepEqual(await getFormat(node), format);
});
