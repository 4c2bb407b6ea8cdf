import { expect } from 'vitest';
import { parse } from 'yaml';
import { withSession } from '../../src/camera/camera.js';
import { matchRuleFor } from '../../src/camera/match.js';
import { importSettings, inspectCamera } from '../../src/import/import-settings.js';
import { Source } from '../../src/support/source.js';
import { applyText, cameraFrom, stateOf } from '../support/cameras.js';

/** A camera as --device gives it. */
export const named = (camera = cameraFrom()) =>
  withSession(camera, (session) => inspectCamera(camera, session, matchRuleFor(camera, [])));

/** Imports a text. The first profile's keys are at the top, and `all` has every profile. */
export function imported(text, { file = 'settings', from, device } = {}) {
  const source = new Source(file, text);
  const result = importSettings(source, from, device);
  const all = result.profiles.map((each) => ({ ...parse(each.text), ...pick(each) }));
  const warnings = result.diagnostics.filter(({ severity }) => severity === 'warning');
  for (const { code, message } of warnings) {
    const comments = result.profiles.map((each) => each.text).join('');
    if (code === 'left-out') expect(comments).toContain(`# ${message}`);
  }
  return {
    ...all[0],
    all,
    from: result.from,
    warnings: warnings.map(({ message, at }) =>
      at ? `${at.source.position(at.offset).line}: ${message}` : message,
    ),
  };
}

const pick = ({ name, text }) => ({ name, text });

/** What applying a profile changes on a new example webcam, as the driver's values. */
export async function changesBy({ text }, options) {
  const camera = cameraFrom();
  const before = await stateOf(camera);
  expect((await applyText(camera, text, options)).errors).toEqual([]);
  const after = Object.entries(await stateOf(camera));
  return Object.fromEntries(after.filter(([name, value]) => value !== before[name]));
}

export const matching = (...patterns) => patterns.map((each) => expect.stringMatching(each));
