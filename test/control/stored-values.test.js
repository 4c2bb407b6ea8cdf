// values.json holds what version 9737ea7 made of each text that it accepted for values-camera.txt.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withSession } from '../../src/camera/camera.js';
import { parseValue } from '../../src/control/parse-value.js';
import { jsonValue } from '../../src/control/value.js';
import { literalIn } from '../../src/profile/parse-assignments.js';
import { cameraFrom } from '../support/cameras.js';
import { inProject } from '../support/folders.js';

const fixture = (name) => readFileSync(inProject(`test/fixtures/9737ea7/${name}`), 'utf8');
const camera = cameraFrom(fixture('values-camera.txt'));
const controls = await withSession(camera, (session) => session.enumerate());

/** Where the labels are numbers, it took a number with a point for an index, which was wrong. */
const CORRECTED = {
  h264_level: { '0.0': 'unknown-menu-item', '1.0': 0, '2.0': 5 },
  auto_exposure_bias: { '0.0': 1, '1.0': 'unknown-menu-item', '2.0': 'unknown-menu-item' },
};

test.each(Object.entries(JSON.parse(fixture('values.json'))))(
  "%s's values keep their meaning",
  (name, meanings) => {
    const control = controls.find((each) => each.name === name);
    for (const [typed, meaning] of Object.entries(meanings)) {
      const literal = literalIn(typed);
      const value = parseValue(control, literal);
      expect(value.code ?? jsonValue(control, value), typed).toBe(
        CORRECTED[name]?.[literal.text] ?? meaning,
      );
    }
  },
);
