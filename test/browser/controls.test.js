import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { camprofile } from '../support/cli.js';
import { tempFile, tempFolder } from '../support/folders.js';
import { valueIn } from '../tune/client.js';
import { startTune, tuneProfile } from '../tune/start.js';
import { describeInChromium, eventually, openPage, rowOf } from './browser.js';

const DESK = 'controls:\n  brightness: 120 # kept\nscenes:\n  night: { gain: 200 }\n';
const LISTING = readFileSync(WEBCAM, 'utf8');

async function openDesk(options) {
  const tune = await tuneProfile(DESK);
  const page = await openPage(tune, options);
  const cameraHas = (name) => eventually(async () => valueIn(await tune.view(), name));
  const box = (name) => rowOf(page, name).getByRole('spinbutton');
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  return { tune, page, cameraHas, box, press };
}

describeInChromium('the controls', () => {
  test('are grouped by class, with real ranges, real items and the mode that holds them', async () => {
    const { page, box } = await openDesk();
    await page.getByText('This is a described camera').waitFor();
    expect(await page.locator('legend').allTextContents()).toEqual([
      'User Controls',
      'Camera Controls',
    ]);
    const pan = page.getByRole('slider', { name: 'pan_absolute' });
    expect(await pan.evaluate(({ min, max, step }) => [min, max, step])).toEqual([
      '-54000',
      '54000',
      '3600',
    ]);
    const mode = page.getByRole('combobox', { name: 'auto_exposure' });
    expect(await mode.locator('option').allTextContents()).toEqual([
      'Manual Mode',
      'Aperture Priority Mode',
    ]);
    await rowOf(page, 'exposure_time_absolute')
      .getByText('Held by auto_exposure: Aperture Priority Mode')
      .waitFor();
    expect(await box('exposure_time_absolute').isDisabled()).toBe(true);
    await mode.selectOption('Manual Mode');
    await eventually(() => box('exposure_time_absolute').isEnabled()).toBe(true);
  });

  test('a drag ends on its last value, shows in the diff, and can go back', async () => {
    const { page, cameraHas, box } = await openDesk();
    const { x, y, width, height } = await page
      .getByRole('slider', { name: 'brightness' })
      .boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width + 20, y + height / 2, { steps: 30 });
    await page.mouse.up();
    await cameraHas('brightness').toBe('255');
    await eventually(() => page.locator('del, ins').allTextContents()).toEqual([
      '-   brightness: 120 # kept\n',
      '+   brightness: 255 # kept\n',
    ]);
    await page.getByRole('button', { name: 'Profile has 120' }).click();
    await rowOf(page, 'brightness').getByText('As in the profile').waitFor();
    expect([await box('brightness').inputValue(), await page.locator('ins').count()]).toEqual([
      '120',
      0,
    ]);
  });

  test('a bad number is explained beside its box, which shows the real value again', async () => {
    const { page, box } = await openDesk();
    await box('pan_absolute').fill('5000');
    await page.keyboard.press('Enter');
    await rowOf(page, 'pan_absolute').getByRole('alert').getByText('3600 and 7200').waitFor();
    await eventually(() => box('pan_absolute').inputValue()).toBe('0');
  });

  test('a unit stands beside its number, and can be typed', async () => {
    const { page, box, cameraHas } = await openDesk();
    await box('pan_absolute').fill('-2deg');
    await page.keyboard.press('Enter');
    await rowOf(page, 'pan_absolute').getByText('-2°', { exact: true }).waitFor();
    await eventually(() => box('pan_absolute').inputValue()).toBe('-7200');
    await page.keyboard.press('ArrowUp');
    await cameraHas('pan_absolute').toBe('-3600');
  });

  test("others' changes appear, but not over what is being typed", async () => {
    const { tune, page, box, press } = await openDesk();
    await box('gain').fill('3');
    await tune.set({ gain: 99, contrast: 42 });
    await eventually(() => box('contrast').inputValue()).toBe('42');
    expect(await box('gain').inputValue()).toBe('3');
    await press('Save');
    await page.getByText('Saved.').waitFor();
    expect(tune.read()).toBe(DESK.replace('kept\n', 'kept\n  contrast: 42\n  gain: 3\n'));
    await press('Revert');
    await eventually(() => box('gain').inputValue()).toBe('16');
  });

  test('all works by keyboard', async () => {
    const { tune, page, cameraHas } = await openDesk();
    async function tabTo(locator) {
      for (
        let presses = 0;
        !(await locator.evaluate((each) => each.matches(':focus')));
        presses++
      ) {
        expect(presses).toBeLessThan(60);
        await page.keyboard.press('Tab');
      }
    }
    await tabTo(page.getByRole('slider', { name: 'brightness' }));
    for (let i = 0; i < 5; i++) await page.keyboard.press('ArrowRight');
    await cameraHas('brightness').toBe('125');
    await tabTo(page.getByRole('switch', { name: 'backlight_compensation' }));
    await page.keyboard.press('Space');
    await tabTo(rowOf(page, 'zoom_absolute').getByRole('spinbutton'));
    await page.keyboard.type('150');
    await page.keyboard.press('Control+s');
    await eventually(() => tune.read()).toMatch(
      /125 # kept\n {2}backlight_compensation: 0\n {2}zoom_absolute: 150\n/,
    );
  });

  test('scenes are picked and begun, and unsaved work is not dropped unasked', async () => {
    const { tune, page, cameraHas, press } = await openDesk();
    const picker = page.getByRole('combobox', { name: 'Scene' });
    await picker.selectOption('night');
    await cameraHas('gain').toBe('200');
    await tune.set({ gain: 210 });
    await page.locator('ins').waitFor();
    // Playwright answers the question with no.
    await picker.selectOption('Base');
    await eventually(() => picker.inputValue()).toBe('0');
    await press('New scene');
    await page.getByRole('textbox', { name: 'Scene name' }).fill('late');
    await page.keyboard.press('Enter');
    await page.getByText('late:').waitFor();
    await press('Save');
    await eventually(() => tune.read()).toBe(`${DESK}  late:\n    gain: 210\n`);
  });

  test('a file that changed on disk is announced, refused and reloaded', async () => {
    const { tune, page, box, press } = await openDesk();
    await box('gain').fill('3');
    writeFileSync(tune.path(), 'match: any\n');
    await page.getByText('Reloading it keeps your changes').waitFor();
    await press('Save');
    await page.getByRole('alert').getByText('nothing was saved').waitFor();
    await press('Reload');
    await press('Save');
    await eventually(() => tune.read()).toBe('match: any\ncontrols:\n  gain: 3\n');
  });

  test("cameras are picked, and a camera's text stays text", async () => {
    const markup = '<img src=x><b>';
    const shown = JSON.parse(camprofile(['show', '--json', '-d', WEBCAM]).stdout);
    const [camera] = shown.cameras;
    camera.name = markup;
    for (const control of camera.controls) {
      Object.assign(control, { label: markup + control.name, class: markup });
      for (const item of control.menu ?? []) item.label = markup + item.index;
    }
    const device = tempFolder({ 'a.txt': LISTING, 'b.json': JSON.stringify(shown) });
    const page = await openPage(await startTune([], { device }));
    await page.getByRole('combobox', { name: 'Camera' }).selectOption({ index: 1 });
    await page.getByRole('slider', { name: `${markup}brightness` }).waitFor();
    await page.getByText(`description: "${markup}"`).waitFor();
    expect(await page.locator('img, b').count()).toBe(0);
  });

  test('at phone width nothing sticks out, and Save stays in reach', async () => {
    const long = LISTING.replace(
      'sharpness 0x0098091b',
      `${'very_long_'.repeat(6)}name 0x0098f001`,
    );
    const tune = await startTune([], { device: tempFile('long.txt', long) });
    const page = await openPage(tune, { viewport: { width: 320, height: 640 } });
    await rowOf(page, 'zoom_absolute').scrollIntoViewIfNeeded();
    expect(await page.locator('html').evaluate(({ scrollWidth }) => scrollWidth)).toBe(320);
    const { y, height } = await page.getByRole('button', { name: 'Save' }).boundingBox();
    expect([y > 0, y + height <= 640]).toEqual([true, true]);
  });

  test.each([
    [320, 640],
    [667, 375],
    [860, 650],
  ])('at %i×%i a scene can be read and named', async (width, height) => {
    const page = await openPage(await tuneProfile('controls: { gain: 1 }\n'), {
      viewport: { width, height },
    });
    const widthOf = async (role, name) =>
      (await page.getByRole(role, { name }).boundingBox()).width;
    expect(await widthOf('combobox', 'Scene')).toBeGreaterThan(65);
    await page.getByRole('button', { name: 'New scene' }).click();
    expect(await widthOf('textbox', 'Scene name')).toBeGreaterThan(120);
    expect(await page.locator('html').evaluate(({ scrollWidth }) => scrollWidth)).toBe(width);
  });

  test('it follows light and dark', async () => {
    const { page } = await openDesk();
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      const [text, ground] = await page.locator('html').evaluate((html) => {
        const { color, backgroundColor } = globalThis.getComputedStyle(html);
        return [color, backgroundColor].map((rgb) => Number(/\d+/.exec(rgb)[0]));
      });
      expect(colorScheme === 'dark' ? text - ground : ground - text).toBeGreaterThan(180);
    }
  });

  test('it says when camprofile has ended', async () => {
    const { tune, page, box } = await openDesk();
    await tune.stop();
    await page.getByRole('alert').getByText('connection to camprofile is lost').waitFor();
    expect(await box('gain').isDisabled()).toBe(true);
  });
});
