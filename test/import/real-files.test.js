import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LIMITS } from '../../src/support/limits.js';
import { readSource } from '../../src/support/read-source.js';
import { applyText, cameraFrom, stateOf } from '../support/cameras.js';
import { describeWithShared, inShared } from '../support/needs.js';
import { imported } from './support.js';

const read = (...path) => readSource(inShared(...path), LIMITS.profileBytes).text;
const filesIn = (folder, pattern) => readdirSync(inShared(folder)).filter((n) => pattern.test(n));

describeWithShared('settings', 'real settings files', () => {
  test.each(filesIn('settings', /\.(gpfl|ini)$/))('%s loses nothing silently', (file) => {
    const text = read('settings', file);
    const { from, controls, format = {}, warnings } = imported(text, { file });
    expect(from).toBe(file.endsWith('.ini') ? 'cameractrls' : 'gpfl');
    expect(Object.keys({ ...controls, ...format }).length + warnings.length).toBe(
      text.match(/^(ID\{|\w+ =)/gm).length,
    );
  });

  test("a Webcam Pro 9000's file applies to that camera", async () => {
    const camera = cameraFrom(read('cameras', 'logitech-webcam-pro-9000.txt'));
    const { text } = imported(read('settings', 'logitech-webcam-pro-9000.gpfl'));
    expect((await applyText(camera, text)).errors).toEqual([]);
    expect(await stateOf(camera)).toMatchObject({ gain: 82, sharpness: 191, focus: 0 });
  });
});

describeWithShared('cameras', 'real listings', () => {
  test.each(filesIn('cameras', /\.txt$/))('%s is in sync with its own camera', async (file) => {
    const listing = read('cameras', file);
    const { from, text, controls, all } = imported(listing, { file });
    expect([from, all.length]).toEqual(['listing', 1]);
    const report = await applyText(cameraFrom(listing), text, { mode: 'check' });
    expect(report.errors).toEqual([]);
    expect(report.controls.map(({ status }) => status)).toEqual(
      Object.keys(controls).map(() => 'ok'),
    );
  });
});
