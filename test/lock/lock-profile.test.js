import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ProfileFile } from '../../src/authoring/profile-file.js';
import { CameraError } from '../../src/camera/camera-error.js';
import { lockProfile } from '../../src/lock/lock-profile.js';
import { resultRows } from '../../src/lock/messages.js';
import { PARTS } from '../../src/lock/search/protocol.js';
import { applyControls, applyText, stateOf } from '../support/cameras.js';
import { tempFolder } from '../support/folders.js';
import { LISTING, streamingCamera } from './streaming-camera.js';

const DESK = '# Mine\ncontrols:\n  auto_exposure: auto # pumps\n  power_line_frequency: 50 Hz\n';

const pathWith = (text) =>
  join(tempFolder(text === undefined ? {} : { 'desk.yaml': text }), 'desk.yaml');

/** Resolves to the result, or to the error. Either has `said`. */
async function lock(camera, { path, ...options } = {}) {
  const result = await lockProfile({
    camera,
    cameras: [],
    file: path && new ProfileFile(path),
    parts: PARTS,
    signal: new AbortController().signal,
    onStage: () => {},
    ...options,
  }).catch((caught) => (caught.diagnostics ? caught : Promise.reject(caught)));
  const said = result.diagnostics.map(({ severity, message }) => `${severity}: ${message}`);
  return Object.assign(result, { said: said.join('\n') });
}

const without = (name) => LISTING.replace(new RegExp(`^ *${name} .*\n`, 'm'), '');

describe('the result', () => {
  test('is left on the camera, and as a profile gives a new camera the same', async () => {
    const [camera, fresh, stages] = [streamingCamera(), streamingCamera(), []];
    const { text, locked, said } = await lock(camera, { onStage: (stage) => stages.push(stage) });
    expect([said, stages]).toEqual(['', ['settle', ...PARTS, 'verify']]);
    await applyText(fresh, text);
    const state = await stateOf(fresh);
    expect(state).toEqual(await stateOf(camera));
    expect(state).toMatchObject({ exposure_time_absolute: 333, gain: 8, focus_absolute: 180 });
    expect(resultRows(locked)).toEqual([
      ['white_balance_temperature', '3500 K', 'the same as automatic'],
      ['exposure_time_absolute', '333 (33.3 ms)', expect.stringMatching(/automatic$/)],
      ['gain', '8', ''],
      ['focus_absolute', '180', expect.stringMatching(/automatic$/)],
    ]);
  });

  test("goes into a profile in place, and heeds that profile's mains and frame rate", async () => {
    const path = pathWith(`${DESK}format: { fps: 40 }\n`);
    await lock(streamingCamera(), { path, parts: ['exposure'] });
    const text = readFileSync(path, 'utf8');
    expect(text).toMatch(/^# Mine\ncontrols:\n {2}auto_exposure: Manual Mode # pumps\n/);
    expect(text).toMatch(/exposure_time_absolute: 200\n/);
    expect(text).not.toMatch(/focus|white/);
  });

  test('goes into a scene, and leaves the base alone', async () => {
    const path = pathWith(DESK);
    await lock(streamingCamera(), { path, scene: 'evening', parts: ['focus'] });
    const [base, scenes] = readFileSync(path, 'utf8').split('scenes:');
    expect([base, scenes]).toEqual([
      DESK,
      expect.stringMatching(/evening:[^]*focus_absolute: 180/),
    ]);
  });

  test('says what a longer exposure costs, and keeps the control that allows it', async () => {
    const path = pathWith(DESK);
    const { said } = await lock(streamingCamera({ need: 3400 }), { path, parts: ['exposure'] });
    expect(said).toMatch(/^warning: .* for 30 fps: .* about 20 fps/);
    expect(readFileSync(path, 'utf8')).toMatch(/exposure_dynamic_framerate: on/);
  });
});

describe('one part that cannot be locked leaves the others', () => {
  test.each([
    ['focus_automatic_continuous', 'focus is not locked: the camera has no automatic mode for it'],
    ['white_balance_temperature', 'white balance is not locked: the camera has no manual control'],
  ])('a camera without %s', async (name, note) => {
    const { locked, said } = await lock(streamingCamera({ listing: without(name) }));
    expect([locked.length, said]).toEqual([2, expect.stringContaining(`note: ${note}`)]);
  });

  test('with nothing to focus on, the focus stays automatic', async () => {
    const camera = streamingCamera({ pattern: 0 });
    const { text, said } = await lock(camera);
    expect(said).toMatch(/^warning: focus is not locked.*nothing to focus on/);
    expect(text).not.toMatch(/^ *focus_absolute/m);
    expect(await stateOf(camera)).toMatchObject({
      auto_exposure: 1,
      focus_automatic_continuous: 1,
      focus_absolute: 0,
    });
  });
});

describe('every control goes back, and the file stays', () => {
  const refuseFocus = (changes) => {
    if (changes.some(({ control, value }) => control.name === 'focus_absolute' && value > 99n))
      throw new CameraError('refused');
  };

  test.each([
    ['a covered lens', () => ({ isCovered: true }), /the lens is covered/],
    ['a refused write', () => ({ onWrite: refuseFocus }), /focus_absolute.*refuses/],
    ['a light beyond the range', () => ({ kelvin: 9000 }), /bluer.*--only exposure,focus/],
    ['Ctrl-C', ({ stop }) => ({ onFrame: (frame) => frame === 150 && stop() }), /stopped before/],
  ])('after %s', async (_, sceneFor, message) => {
    const [controller, path] = [new AbortController(), pathWith(DESK)];
    const camera = streamingCamera(sceneFor({ stop: () => controller.abort() }));
    await applyControls(camera, {
      white_balance_automatic: false,
      white_balance_temperature: 5000,
    });
    const before = await stateOf(camera);
    const { said } = await lock(camera, { path, signal: controller.signal });
    expect(said).toMatch(message);
    expect(said).toMatch(/the camera is as it was$/);
    expect([await stateOf(camera), readFileSync(path, 'utf8')]).toEqual([before, DESK]);
  });

  test('when the file is edited meanwhile', async () => {
    const path = pathWith(DESK);
    const camera = streamingCamera({ onFrame: () => writeFileSync(path, 'controls: {}\n') });
    const before = await stateOf(camera);
    expect((await lock(camera, { path, parts: ['focus'] })).said).toMatch(/changed on disk/);
    expect([await stateOf(camera), readFileSync(path, 'utf8')]).toEqual([before, 'controls: {}\n']);
  });

  test('when focus alone is asked for, and there is nothing to focus on', async () => {
    const path = pathWith();
    const { said } = await lock(streamingCamera({ pattern: 0 }), { path, parts: ['focus'] });
    expect(said).toMatch(/nothing to focus on.*\nerror: nothing could be locked/);
    expect(existsSync(path)).toBe(false);
  });
});

test('a camera that is unplugged on the way is not said to be as it was', async () => {
  let isGone = false;
  const onWrite = () => {
    if (isGone) throw new CameraError('gone');
  };
  const { said } = await lock(streamingCamera({ onWrite, onFrame: (n) => (isGone = n > 60) }));
  expect(said).toMatch(/unplugged[^]*not every control could be put back/);
});
