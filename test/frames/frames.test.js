import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { measuringFormat } from '../../src/frames/choose-format.js';
import { decoderFor } from '../../src/frames/decode.js';
import { measurer, toLinear } from '../../src/frames/measure.js';
import { thumbnail } from '../../src/frames/thumbnail.js';
import { inProject } from '../support/folders.js';

const [WIDTH, HEIGHT] = [32, 16];
/** One colour, as BT.601 encodes it in the limited range. */
const [TAN, Y, U, V] = [[200, 120, 60], 134, 90, 167];

const filled = (length, ...pattern) => Buffer.alloc(length, Buffer.from(pattern));
const padded = (rows, bytes, ...pattern) =>
  Buffer.concat(Array(rows).fill(Buffer.concat([filled(bytes, ...pattern), filled(bytes / 4, 0)])));
const LUMA = padded(HEIGHT, WIDTH, Y);
const half = (value) => padded(HEIGHT / 2, WIDTH / 2, value);

async function decode(
  pixelFormat,
  bytes,
  bytesPerLine = 0,
  size = { width: WIDTH, height: HEIGHT },
) {
  return (await decoderFor({ pixelFormat, ...size, bytesPerLine }))(bytes);
}

function expectColour(pixels, colour) {
  const { red, green, blue } = measurer()(pixels).zones.at(-1);
  const shown = thumbnail(pixels, 16).rgba.slice(-4);
  for (const [channel, measured] of [red, green, blue].entries()) {
    expect(measured / toLinear(colour[channel] / 255)).toBeCloseTo(1, 1);
    expect(Math.abs(shown[channel] - colour[channel])).toBeLessThan(3);
  }
}

describe('decoding', () => {
  test.each([
    ['YUYV', 80, padded(HEIGHT, 2 * WIDTH, Y, U, Y, V)],
    ['UYVY', 80, padded(HEIGHT, 2 * WIDTH, U, Y, V, Y)],
    ['YVYU', 80, padded(HEIGHT, 2 * WIDTH, Y, V, Y, U)],
    ['VYUY', 80, padded(HEIGHT, 2 * WIDTH, V, Y, U, Y)],
    ['NV12', 40, Buffer.concat([LUMA, padded(HEIGHT / 2, WIDTH, U, V)])],
    ['NV21', 40, Buffer.concat([LUMA, padded(HEIGHT / 2, WIDTH, V, U)])],
    ['YU12', 40, Buffer.concat([LUMA, half(U), half(V)])],
    ['YV12', 40, Buffer.concat([LUMA, half(V), half(U)])],
    ['GREY', 40, LUMA],
  ])('%s with padded lines, but not cut short', async (format, stride, bytes) => {
    expectColour(await decode(format, bytes, stride), format === 'GREY' ? [Y, Y, Y] : TAN);
    expect(await decode(format, bytes.subarray(0, -stride), stride)).toBeUndefined();
  });

  test('MJPEG with or without its Huffman tables, and again after a torn frame', async () => {
    const whole = readFileSync(inProject('test/fixtures/frames/tan.jpg'));
    const [tables, scan] = [0xc4, 0xda].map((marker) => whole.indexOf(Buffer.from([0xff, marker])));
    expect(scan - tables).toBeGreaterThan(400);
    const decoder = await decoderFor({ pixelFormat: 'MJPG' });
    expectColour(decoder(Buffer.concat([whole.subarray(0, tables), whole.subarray(scan)])), TAN);
    for (const torn of [whole.subarray(0, -6), whole.subarray(40), Buffer.alloc(0)])
      expect(decoder(torn)).toBeUndefined();
    expectColour(decoder(whole), TAN);
  });
});

test.each([
  ['fine columns', (x) => x % 2],
  ['fine rows', (_, y) => y % 2],
  ['one edge', (x) => Number(x > 300)],
])('sharpness follows the contrast of %s, and not the level', async (_, pattern) => {
  const size = { width: 640, height: 480 };
  async function sharpness(level, contrast) {
    const luma = (_, i) => level * (1 + contrast * (pattern(i % 640, Math.floor(i / 640)) - 0.5));
    const bytes = new Uint8Array(640 * 480).map(luma);
    return measurer()(await decode('GREY', bytes, 640, size)).sharpness;
  }
  const sharp = await sharpness(160, 1);
  expect(sharp).toBeGreaterThan(2 * (await sharpness(160, 0.5)));
  expect((await sharpness(120, 1)) / sharp).toBeCloseTo(1, 1);
});

describe('the format to measure in', () => {
  const one = (value) => ({ min: value, max: value, step: 1 });
  const size = (width, height, ...rates) => ({
    width: one(width),
    height: one(height),
    fps: rates.map(one),
  });
  const CHOICES = [
    { pixelFormat: 'H264', sizes: [size(320, 180, 30, 60)] },
    { pixelFormat: 'GREY', sizes: [size(320, 180, 30)] },
    { pixelFormat: 'MJPG', sizes: [size(1280, 720, 30, 60), size(320, 180, 30)] },
    { pixelFormat: 'NV12', sizes: [size(1920, 1080, 5), size(320, 240, 30), size(424, 240, 30)] },
  ];

  test.each([
    [30, 'NV12', 424],
    [60, 'MJPG', 1280],
    [24, 'NV12', 424],
  ])('at %d fps is %s, %d wide', (fps, pixelFormat, width) => {
    const usual = { size: { width: 1920, height: 1080 }, fps };
    expect(measuringFormat(CHOICES, usual)).toMatchObject({ pixelFormat, size: { width }, fps });
  });

  test('may not exist', () => expect(measuringFormat(CHOICES.slice(0, 1), {})).toBeUndefined());
});
