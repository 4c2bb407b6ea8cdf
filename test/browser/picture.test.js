// A described camera has no stream, so these tests answer the page's requests for frames themselves.
// test/kernel/tune.test.js checks the frames that the server takes from a driver.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { startTune } from '../tune/start.js';
import { describeInChromium, eventually, openPage } from './browser.js';

const LAYOUT = { width: 64, height: 48, bytesPerLine: 128, isFullRange: false, isRec709: false };

const frame = (contentType, body) => ({
  contentType,
  body,
  headers: { 'Frame-Layout': JSON.stringify(LAYOUT) },
});
const grey = (luma) =>
  frame('application/octet-stream', Buffer.alloc(64 * 48 * 2, Buffer.from([luma, 128])));

async function openWith(answer, options) {
  const camera = { answer, requests: 0 };
  const prepare = (page) =>
    page.route(/\/frame\?/, async (route) => {
      camera.requests++;
      await sleep(30);
      await route.fulfill(camera.answer);
    });
  const page = await openPage(await startTune([]), { prepare, ...options });
  const pixel = () =>
    page
      .locator('canvas')
      .evaluate((canvas) => [...canvas.getContext('2d').getImageData(9, 9, 1, 1).data]);
  return { page, camera, pixel };
}

/** A JPEG of one colour, without its Huffman tables if asked, as many webcams send it. */
async function jpegOf(page, colour, { hasTables }) {
  const bytes = Buffer.from(
    await page.evaluate(async (fillStyle) => {
      const canvas = new globalThis.OffscreenCanvas(32, 24);
      Object.assign(canvas.getContext('2d'), { fillStyle }).fillRect(0, 0, 32, 24);
      return [
        ...new Uint8Array(await (await canvas.convertToBlob({ type: 'image/jpeg' })).arrayBuffer()),
      ];
    }, colour),
  );
  const kept = [bytes.subarray(0, 2)];
  let at = 2;
  for (let end; bytes[at + 1] !== 0xda; at = end) {
    end = at + 2 + bytes.readUInt16BE(at + 2);
    if (hasTables || bytes[at + 1] !== 0xc4) kept.push(bytes.subarray(at, end));
  }
  return frame('image/jpeg', Buffer.concat([...kept, bytes.subarray(at)]));
}

describeInChromium('the picture', () => {
  test('YUYV is drawn, and clipping at either end is called out', async () => {
    const { page, camera, pixel } = await openWith(grey(126));
    await page.getByRole('img', { name: 'Histogram' }).waitFor();
    expect([await pixel(), await page.getByText('clipped').count()]).toEqual([
      [128, 128, 128, 255],
      0,
    ]);
    camera.answer = grey(235);
    await page.getByText('Highlights clipped: 100%').waitFor();
    camera.answer = grey(16);
    await page.getByText('Shadows clipped: 100%').waitFor();
  });

  test('MJPEG is drawn, and the page says why when there is none', async () => {
    const { page, camera, pixel } = await openWith({ body: 'Another program has the stream.' });
    await page.getByText('Another program has the stream.').waitFor();
    camera.answer = await jpegOf(page, '#404040', { hasTables: true });
    await page.getByText('MJPG 32×24').waitFor();
    await eventually(pixel).toEqual([64, 64, 64, 255]);
    camera.answer = frame('image/jpeg', Buffer.from('noise'));
    await page.getByText('damaged frames').waitFor();
  });

  test("on a laptop's screen, the picture leaves room for the diff", async () => {
    const { page } = await openWith(grey(126), { viewport: { width: 1366, height: 650 } });
    await page.getByRole('img', { name: 'Histogram' }).waitFor();
    const { y } = await page.getByRole('group', { name: 'Diff' }).boundingBox();
    expect(650 - y).toBeGreaterThan(120);
  });

  test('a paused or hidden page asks for no frames', async () => {
    const { page, camera } = await openWith(grey(126));
    async function requestsInAWhile() {
      const before = camera.requests;
      await sleep(500);
      return camera.requests - before;
    }
    const setHidden = (hidden) =>
      page.evaluate((value) => {
        Object.defineProperty(globalThis.document, 'hidden', { value, configurable: true });
        globalThis.document.dispatchEvent(new Event('visibilitychange'));
      }, hidden);
    await page.getByRole('button', { name: 'Pause' }).click();
    await eventually(requestsInAWhile).toBe(0);
    await page.getByRole('button', { name: 'Resume' }).click();
    await eventually(requestsInAWhile).toBeGreaterThan(1);
    await setHidden(true);
    await eventually(requestsInAWhile).toBe(0);
    await setHidden(false);
    await eventually(requestsInAWhile).toBeGreaterThan(1);
  });
});
