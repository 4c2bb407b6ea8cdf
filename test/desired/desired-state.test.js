import { join } from 'node:path';
import { expect, test } from 'vitest';
import { desiredState, isSameDesired } from '../../src/desired/desired-state.js';
import { cameraKey, sameCameraIn } from '../../src/desired/placement.js';
import { sceneNames } from '../../src/desired/scenes.js';
import { loadProfiles } from '../../src/profile/load-profiles.js';
import { tempFolder } from '../support/folders.js';

function profilesOf(...texts) {
  const files = Object.fromEntries(texts.map((text, i) => [`${i}.yaml`, text]));
  const folder = tempFolder(files);
  return loadProfiles(Object.keys(files).map((name) => join(folder, name))).profiles;
}

const BASE =
  'controls: { gain: 1, grid: [1, 2] }\nformat: { fps: 30 }\nscenes: { night: { gain: 9 } }';

test.each([
  ['moved and commented', `# note\n\n${BASE.replaceAll(' }', '   }')}`, true],
  ['with another scene edited', BASE.replace('gain: 9', 'gain: 8'), true],
  ['with another value', BASE.replace('gain: 1', 'gain: 2'), false],
  ['with a value in quotes', BASE.replace('gain: 1', 'gain: "1"'), false],
  ['with a longer list', BASE.replace('2]', '2, 3]'), false],
  ['with a tolerance', BASE.replace('gain: 1', 'gain: { value: 1, tolerance: 1 }'), false],
  ['with another format', BASE.replace('30', '15'), false],
  ['with another policy', `${BASE}\non_stream_start: nudge`, false],
])('a profile %s', (_, text, isSame) => {
  const [before, after] = [BASE, text].map((each) => desiredState(profilesOf(each), undefined));
  expect(after.profiles[0].broken).toBe(false);
  expect([isSameDesired(before, after), isSameDesired(after, before)]).toEqual([isSame, isSame]);
});

test("a chosen scene is missing only if no camera's profile has it", () => {
  const [own, other] = profilesOf('controls: { gain: 1 }', BASE);
  expect(desiredState([own], 'night', [own, other])).toMatchObject({
    scene: undefined,
    diagnostics: [],
  });
  expect(desiredState([own], 'night').diagnostics).toMatchObject([
    { severity: 'warning', code: 'unknown-scene' },
  ]);
});

test('letter case tells scenes apart only within one file', () => {
  const twoFiles = profilesOf('scenes: { Night: { gain: 1 } }', 'scenes: { night: { hue: 1 } }');
  const oneFile = profilesOf('scenes: { Night: { gain: 1 }, night: { hue: 1 } }');
  const named = (profiles) =>
    desiredState(profiles, 'night')
      .layers.flat()
      .map(({ name }) => name);
  expect([sceneNames(twoFiles), named(twoFiles)]).toEqual([['Night'], ['gain', 'hue']]);
  expect([sceneNames(oneFile), named(oneFile)]).toEqual([['Night', 'night'], ['hue']]);
});

test('a camera is known again by its port, else by its model, whichever node it gets', () => {
  const camera = (path, more) => ({
    path,
    identity: { usb: '046d:0892', serial: '', index: '0', ...more },
  });
  const [left, right] = [
    camera('/dev/video0', { port: '1-1', name: 'C920' }),
    camera('/dev/video2', { port: '1-2' }),
  ];
  expect(cameraKey(camera('/dev/video4', { port: '1-1' }))).toBe(cameraKey(left));
  expect(sameCameraIn([left, right], camera('/dev/video0', { port: '1-2' }))).toBe(right);
  expect(sameCameraIn([left], camera('/dev/video0', { port: '3-1' }))).toBe(left);
  expect(sameCameraIn([left], camera('/dev/video0', { port: '1-1', serial: 'B' }))).toBeUndefined();
});
