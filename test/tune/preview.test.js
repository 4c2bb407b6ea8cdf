import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { levelsOf, yuyvToRgba } from '../../src/tune/page/pixels.js';
import { previewFormat } from '../../src/frames/choose-format.js';
import { Preview } from '../../src/tune/session/preview.js';

describe('frames', () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  /** A camera whose frame number n is the bytes `make(n)`, one each 100 ms. */
  function previewOf(make = (n) => [n, 0]) {
    const camera = { isStreaming: false, starts: 0 };
    const layout = { pixelFormat: 'YUYV', bytesPerLine: 2, height: 1 };
    let count = 0;
    const next = () =>
      new Promise((resolve) =>
        setTimeout(() => resolve({ bytes: Buffer.from(make(++count)) }), 100),
      );
    const capture = async (use) => {
      camera.isStreaming = true;
      await use({ layout, next });
      camera.isStreaming = false;
    };
    const preview = new Preview(capture, () => camera.starts++);
    async function look(milliseconds = 100) {
      const answer = preview.next(new AbortController().signal);
      await vi.advanceTimersByTimeAsync(milliseconds);
      return (await answer).bytes?.[0] ?? answer;
    }
    return { camera, preview, look };
  }

  test('a slow viewer gets the newest, on the one stream', async () => {
    const { camera, look } = previewOf();
    expect(await look()).toBe(1);
    await vi.advanceTimersByTimeAsync(2000);
    expect([await look(), camera.starts]).toEqual([22, 1]);
  });

  test('the stream ends when the last viewer has left, and starts for the next', async () => {
    const { camera, preview, look } = previewOf();
    const leaving = new AbortController();
    void preview.next(leaving.signal);
    leaving.abort();
    expect(camera.isStreaming).toBe(true);
    await vi.advanceTimersByTimeAsync(3200);
    expect(camera.isStreaming).toBe(false);
    await look();
    expect([camera.isStreaming, camera.starts]).toEqual([true, 2]);
  });

  test('short frames are dropped, and a camera that sends no others is reported', async () => {
    expect(await previewOf((n) => (n < 3 ? [n] : [n, 0])).look(300)).toBe(3);
    expect(await previewOf((n) => [n]).look(5200)).toMatch(/sends no picture/);
  });
});

describe("the preview's format", () => {
  const exactly = (value) => ({ min: value, max: value, step: 1 });
  const offer = (pixelFormat, ...sizes) => ({
    pixelFormat,
    sizes: sizes.map(([width, height]) => ({ width: exactly(width), height: exactly(height) })),
  });
  const chosen = (choices, width, height) => {
    const { pixelFormat, size } = previewFormat(choices, { size: { width, height } });
    return [pixelFormat, size.width, size.height];
  };

  test('is MJPEG where there is a choice, at the size in use', () => {
    const choices = [offer('YUYV', [640, 480]), offer('MJPG', [1920, 1080], [640, 480])];
    expect(chosen(choices, 640, 480)).toEqual(['MJPG', 640, 480]);
    expect(chosen(choices, 3840, 2160)).toEqual(['MJPG', 1920, 1080]);
  });

  test('is small when uncompressed, and keeps its shape', () => {
    const sizes = offer('YUYV', [1920, 1080], [800, 600], [640, 360]);
    expect(chosen([sizes], 1920, 1080)).toEqual(['YUYV', 640, 360]);
    const span = { min: 32, max: 4000, step: 16 };
    const stepwise = { pixelFormat: 'YUYV', sizes: [{ width: span, height: span }] };
    expect(chosen([stepwise], 1920, 1080)).toEqual(['YUYV', 800, 448]);
  });

  test('does not exist for a raw sensor', () => {
    expect(previewFormat([offer('RG10', [640, 480])], {})).toBeUndefined();
  });
});

test.each([
  ['BT.601', [81, 90, 81, 240], {}],
  ['Rec. 709', [63, 102, 63, 240], { isRec709: true }],
  ['full range', [76, 85, 76, 255], { isFullRange: true }],
])('red in %s YUYV is red, whatever pads the line', (_, red, encoding) => {
  const bytes = Uint8Array.from([...red, 9, 9, ...red, 9, 9]);
  const rgba = yuyvToRgba(bytes, { width: 2, height: 2, bytesPerLine: 6, ...encoding });
  expect([...rgba].map((level) => Math.round(level / 5) * 5)).toEqual(
    Array(4).fill([255, 0, 0, 255]).flat(),
  );
});

test('one colour at its limit is a clipped highlight, but only black is a clipped shadow', () => {
  const pixels = [
    [255, 90, 90],
    [0, 0, 0],
    [0, 0, 90],
    [128, 128, 128],
  ];
  const { channels, shadows, highlights } = levelsOf(pixels.flatMap((rgb) => [...rgb, 255]));
  expect([shadows, highlights, channels[0][0], channels[0].at(-1)]).toEqual([0.25, 0.25, 2, 1]);
});
