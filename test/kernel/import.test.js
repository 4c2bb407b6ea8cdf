// What the original leaves in a camera, its imported profile must leave in a new one.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { camprofile, folderWith, getControls, plug, run, v4l2ctl, write } from './support/index.js';

const SCRIPT = `#!/bin/bash
put() { v4l2-ctl -d "\${CAMERA}" -c "$1"; }
put focus_automatic_continuous=0; put auto_exposure=1
for pair in brightness=10 brightness=999 contrast=010 pan_absolute=5000 focus_absolute=33; do
  put $pair
done
put exposure_time_absolute=$((2 * 150))
`;

test('a script and its import leave a camera in the same state', async (t) => {
  const folder = folderWith({ 'camera.sh': SCRIPT });
  const [first, second] = [await plug(t, ['-s', 'FIRST']), await plug(t, ['-s', 'SECOND'])];
  const [script, profile] = [join(folder, 'camera.sh'), join(folder, 'desk.yaml')];
  await run(['bash', script], { env: { CAMERA: first.node } });
  assert.notEqual(await v4l2ctl(second.node, '-l'), await v4l2ctl(first.node, '-l'));
  second.clearLog();
  await camprofile(['import', script, '-d', second.node, '-o', profile]);
  assert.deepEqual(second.writes(), []);
  await camprofile(['apply', profile]);
  assert.equal(await v4l2ctl(second.node, '-l'), await v4l2ctl(first.node, '-l'));
});

test("a rule's conditions and cameractrls' file name find their own camera", async (t) => {
  const args = ['-u', '046d:085e', '-s'];
  const cameras = [await plug(t, [...args, '0A0A0A0A']), await plug(t, [...args, '0B0B0B0B'])];
  const link = readdirSync('/dev/v4l/by-id').find((name) => name.endsWith('0B-video-index0'));
  const [input, output] = [folderWith(), folderWith()];
  const files = [
    write(
      join(input, 'camera.rules'),
      `ATTRS{idVendor}=="046d", ATTRS{idProduct}=="085e", KERNELS=="${cameras[0].port}", ATTR{index}=="0", RUN+="/usr/bin/v4l2-ctl -d %N -c gain=11"`,
    ),
    write(
      join(input, `${link}.ini`),
      '[preset_1]\ngain = 22\nlogitech_brio_fov = 65\npower_line_frequency = 50_hz',
    ),
  ];
  for (const file of files) await camprofile(['import', file, '-o', output]);
  await camprofile(['apply', output]);
  assert.deepEqual(await getControls(cameras[0].node, ['gain']), { gain: 11 });
  await cameras[1].assertHolds({ gain: 22, power_line_frequency: 1, field_of_view: 2 });
});
