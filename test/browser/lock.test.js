// The served camera is a described one, with no picture. So a lock that works is run in this process,
// on a simulated camera. test/kernel/lock.test.js runs it in the server, on a driver's frames.
import { expect, test } from 'vitest';
import { PictureLock } from '../../src/tune/session/picture-lock.js';
import { streamingCamera } from '../lock/streaming-camera.js';
import { startTune } from '../tune/start.js';
import { describeInChromium, eventually, openPage } from './browser.js';

async function lockView(scene) {
  const tuned = { camera: streamingCamera(scene), isPresent: true, refresh: () => {} };
  const lock = new PictureLock();
  await lock.run(
    { tuned, desired: () => ({}), unsaved: { adopted: new Set() } },
    { lend: (_, job) => job() },
  );
  return lock.takeView();
}

const buttonOf = (page) => page.getByRole('button', { name: 'Lock the picture' });

describeInChromium('"Lock the picture"', () => {
  test('shows the picture before and after side by side, with each value', async () => {
    const tune = await startTune([]);
    const page = await openPage(tune);
    const asked = new Promise((resolve) => void page.route(/\/action\?/, resolve));
    await buttonOf(page).click();
    const route = await asked;
    expect(route.request().postDataJSON()).toEqual({ type: 'lock' });
    await page.getByText('Locking the picture').waitFor();
    expect(await buttonOf(page).isDisabled()).toBe(true);
    const lock = await lockView({ pattern: 0 });
    await route.fulfill({ json: { view: await tune.view(), problems: [], lock } });

    const dialog = page.getByRole('dialog', { name: 'The picture is locked' });
    await dialog.getByRole('row', { name: /white_balance_temperature 3500 K/ }).waitFor();
    await dialog.getByText('nothing to focus on').waitFor();
    const stills = [/^Before/, /^After/].map((name) => dialog.getByRole('img', { name }));
    const [before, after] = await Promise.all(stills.map((still) => still.boundingBox()));
    expect([after.y, after.x > before.x + before.width]).toEqual([before.y, true]);
    for (const still of stills) {
      const [red, green, blue] = await still.evaluate((canvas) => [
        ...canvas.getContext('2d').getImageData(30, 20, 1, 1).data,
      ]);
      expect([red, green, blue].map((value) => Math.round(value / 20))).toEqual([6, 5, 4]);
    }
    await page.keyboard.press('Escape');
    await eventually(() => dialog.count()).toBe(0);
  });

  test('says why it cannot', async () => {
    const page = await openPage(await startTune([]));
    await buttonOf(page).click();
    await page.getByRole('alert').getByText('described camera, which has no picture').waitFor();
    expect(await page.getByRole('dialog').count()).toBe(0);
  });
});
