import { expect, test } from 'vitest';
import { STRUCTS } from '../../src/linux/abi.js';
import { byName } from '../support/cli.js';
import { fakeWebcam, ID } from '../support/fake-cameras.js';
import { refuse } from '../support/fake-driver.js';
import { writeFiles } from '../support/folders.js';
import { machine } from '../support/machine.js';

const CHOICES = {
  YUYV: [[640, 480, [30, 15]]],
  MJPG: [
    [640, 480, [30]],
    [1920, 1080, [30, 7.5]],
  ],
};
const PIX = STRUCTS.v4l2_format['fmt.pix.width'];

/** A camera at YUYV 640x480 30 fps. As on uvcvideo, S_FMT resets the rate. */
function withFormats(profile, { isStreaming = false, ...options } = {}) {
  const now = { code: 'YUYV', width: 640, height: 480, fps: 30 };
  const nth = (list, buffer) => list[buffer.readUInt32LE(0)] ?? refuse('EINVAL');
  const sizes = (buffer) => CHOICES[buffer.toString('latin1', 4, 8)];
  const put = (buffer, offset, ...words) =>
    words.forEach((word, i) => buffer.writeUInt32LE(word, offset + 4 * i));
  const more = {
    VIDIOC_ENUM_FMT: (buffer) => buffer.write(nth(Object.keys(CHOICES), buffer), 44),
    VIDIOC_ENUM_FRAMESIZES: (buffer) =>
      put(buffer, 8, 1, ...nth(sizes(buffer), buffer).slice(0, 2)),
    VIDIOC_ENUM_FRAMEINTERVALS(buffer) {
      const [, , rates] = sizes(buffer).find(([width]) => width === buffer.readUInt32LE(8));
      put(buffer, 16, 1, 2, 2 * nth(rates, buffer));
    },
    VIDIOC_G_FMT: (buffer) =>
      put(buffer, PIX, now.width, now.height, Buffer.from(now.code).readUInt32LE()),
    VIDIOC_S_FMT(buffer) {
      const [width, height] = [buffer.readUInt32LE(PIX), buffer.readUInt32LE(PIX + 4)];
      Object.assign(now, {
        code: buffer.toString('latin1', PIX + 8, PIX + 12),
        width,
        height,
        fps: 30,
      });
    },
    VIDIOC_G_PARM: (buffer) => put(buffer, 12, 2, 2 * now.fps),
    VIDIOC_S_PARM: (buffer) => (now.fps = buffer.readUInt32LE(16) / buffer.readUInt32LE(12)),
    VIDIOC_QUERYBUF: () => isStreaming || refuse('EINVAL'),
  };
  const driver = fakeWebcam({ driver: 'other', more, ...options });
  return { now, driver, ...machine({ video0: driver }, { 'p.yaml': profile }) };
}

const PROFILE = 'format: { pixel_format: mjpeg, size: 1920x1080, fps: 7.5 }\ncontrols: { gain: 1 }';

test('the format is set before the controls, and only when it differs', async () => {
  const { json, now, driver } = withFormats(PROFILE);
  expect((await json('apply', 'p.yaml')).cameras[0].format.status).toBe('changed');
  expect(now).toEqual({ code: 'MJPG', width: 1920, height: 1080, fps: 7.5 });
  expect(await json('apply', 'p.yaml')).toMatchObject({
    changed: false,
    cameras: [{ format: { status: 'ok' } }],
  });
  const sets = driver.calls.map(({ request }) => request).filter((name) => name.includes('_S_'));
  expect(sets).toEqual(['VIDIOC_S_FMT', 'VIDIOC_S_PARM', 'VIDIOC_S_EXT_CTRLS']);
  expect(driver.openHandles).toBe(0);
});

test.each([
  ['pixel_format: H264', 'use YUYV or MJPG'],
  ['size: 1920x1080', 'YUYV has no size 1920x1080; give a size of 640x480'],
  ['fps: 60', 'use 30 or 15'],
])('%s is refused with the choices, and nothing is written', async (format, advice) => {
  const { json, driver } = withFormats(`format: { ${format} }\ncontrols: { gain: 1 }`);
  expect((await json('apply', 'p.yaml')).errors).toMatchObject([
    { code: 'invalid-format', message: expect.stringContaining(advice) },
  ]);
  expect(driver.writes).toEqual([]);
});

test('a difference is reported, but is drift only with --strict', async () => {
  const { json } = withFormats('format: { fps: 15 }');
  expect(await json('check', 'p.yaml')).toMatchObject({
    status: 0,
    cameras: [{ format: { reason: 'advisory' } }],
  });
  expect(await json('check', 'p.yaml', '--strict')).toMatchObject({
    status: 2,
    cameras: [{ format: { status: 'drift' } }],
  });
});

test.each([{ isStreaming: true }, { lacks: { VIDIOC_S_FMT: 'EBUSY' } }])(
  'a camera in use (%j) keeps its format, and gets its controls',
  async (options) => {
    const { status, cameras } = await withFormats(PROFILE, options).json('apply', 'p.yaml');
    expect([status, cameras[0].format, byName(cameras[0])]).toMatchObject([
      0,
      { status: 'skipped', reason: 'in-use' },
      { gain: 'changed' },
    ]);
  },
);

test('--atomic puts the format back too', async () => {
  const fault = ({ request, ids }) => request === 'transfer' && ids.includes(ID.gain) && 'ERANGE';
  const { json, now } = withFormats(PROFILE, { fault });
  expect(await json('apply', 'p.yaml', '--atomic')).toMatchObject({ status: 1, changed: false });
  expect(now).toEqual({ code: 'YUYV', width: 640, height: 480, fps: 30 });
});

test('show --formats lists the choices, and its JSON lets a profile be checked against them', async () => {
  const { run, json, folder } = withFormats('format: { fps: 60 }');
  expect((await run('show', '--formats')).stdout).toMatch(/1920x1080 +30, 7.5 fps/);
  writeFiles(folder, { 'camera.json': (await run('show', '--formats', '--json')).stdout });
  expect((await json('validate', 'p.yaml', '-d', 'camera.json')).errors).toMatchObject([
    { code: 'invalid-format' },
  ]);
});
