// The other tests trust usbcam to misbehave as asked. These check that it does, without camprofile.
import assert from 'node:assert/strict';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  folderWith,
  getControls,
  plug,
  run,
  setControls,
  sleep,
  stream,
  v4l2ctl,
} from './support/index.js';

test('usbcam -r forgets at stream start, and the driver does not notice', async (t) => {
  const camera = await plug(t, ['-r']);
  // The driver's cache starts with the first read.
  await getControls(camera.node, ['brightness']);
  await setControls(camera.node, { brightness: 77 });
  await camera.assertHolds({ brightness: 77 });
  await stream(t, camera.node);
  await camera.assertHolds({ brightness: 128 });
  assert.deepEqual(await getControls(camera.node, ['brightness']), { brightness: 77 });
});

test('usbcam quantises and moves slowly', async (t) => {
  const camera = await plug(t, ['-q', 'gain:16', '-M', '600000']);
  await setControls(camera.node, { gain: 100, zoom_absolute: 500 });
  const { gain, zoom_absolute } = await getControls(camera.node, ['gain', 'zoom_absolute']);
  assert.equal(gain, 96);
  assert.ok(zoom_absolute < 500);
});

test('usbcam -S stalls a range query', async (t) => {
  const camera = await plug(t, ['-S', 'contrast']);
  await v4l2ctl(camera.node, '-l');
  assert.ok(camera.transfers().some((it) => it.control === 'contrast' && it.outcome === 'stall'));
});

test('a hung usbcam lets a transfer time out, and recovers', async (t) => {
  const camera = await plug(t);
  await setControls(camera.node, { brightness: 1 });
  await camera.toggleHang();
  const { output } = await run(['v4l2-ctl', '-d', camera.node, '-c', 'brightness=2'], {
    status: null,
  });
  assert.match(output, /timed out/);
  await camera.toggleHang();
  await setControls(camera.node, { brightness: 3 });
  await camera.assertHolds({ brightness: 3 });
});

test('usbcam -m streams both formats at the second size', async (t) => {
  const camera = await plug(t, ['-m', '-x', 'none']);
  await setControls(camera.node, { brightness: 200 });
  const capture = async (format) => {
    const file = join(folderWith(), 'frame');
    const size = `width=320,height=240,pixelformat=${format}`;
    await v4l2ctl(
      camera.node,
      '-v',
      size,
      '--stream-mmap',
      '--stream-count=1',
      '--stream-to',
      file,
    );
    return readFileSync(file);
  };
  assert.deepEqual(await capture('YUYV'), Buffer.alloc(320 * 240 * 2, Buffer.from([200, 128])));
  assert.match((await capture('MJPG')).toString('hex'), /^ffd8.*ffc000110800f00140.*ffd9$/);
});

test('a camera can be woken just after another is unplugged', async (t) => {
  const [camera, other] = [await plug(t), await plug(t)];
  // After more than the autosuspend delay without use, it falls asleep at once.
  await sleep(3000);
  await other.unplug();
  await camera.fallAsleep();
  // An older driver wakes it here, sooner than v4l2-ctl could start. A newer one waits for the write.
  closeSync(openSync(camera.node, 'r+'));
  await setControls(camera.node, { brightness: 77 });
  await camera.assertHolds({ brightness: 77 });
});
