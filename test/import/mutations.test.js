import fc from 'fast-check';
import { expect, test } from 'vitest';
import { importSettings } from '../../src/import/import-settings.js';
import { evidentConflicts } from '../../src/profile/conflicts.js';
import { parseProfile } from '../../src/profile/parse-profile.js';
import { diagnosticsOf } from '../../src/support/diagnostic.js';
import { Source } from '../../src/support/source.js';
import { applyText, cameraFrom } from '../support/cameras.js';
import { SAMPLES } from './samples.js';
import { named } from './support.js';

const WORDS = Object.values(SAMPLES).flatMap((text) => text.split(/(?<=[\s,=])/));
const ODD = [
  ...'"\'`\\$%{}[]()<>|&;:#=,*-\n\t\u001b\u2028é',
  '9'.repeat(30),
  '__proto__',
  '0x',
  '~',
];

const edit = fc.record({
  at: fc.nat(),
  removed: fc.oneof(fc.constant(0), fc.nat(12)),
  inserted: fc.oneof(fc.constantFrom('', ...ODD), fc.constantFrom(...WORDS), fc.string()),
});

const mutate = (text, { at, removed, inserted }) =>
  text.slice(0, at % (text.length + 1)) + inserted + text.slice((at % (text.length + 1)) + removed);

test.each(Object.keys(SAMPLES))('a damaged %s gives a valid profile or an error', async (kind) => {
  const webcam = await named();
  let profiles = 0;
  const edits = fc.array(edit, { minLength: 1, maxLength: 5 });
  const property = fc.asyncProperty(edits, fc.boolean(), fc.boolean(), async (all, told, knows) => {
    const source = new Source('settings', all.reduce(mutate, SAMPLES[kind]));
    let result;
    try {
      result = importSettings(source, told ? kind : undefined, knows ? webcam : undefined);
    } catch (caught) {
      expect(diagnosticsOf(caught)[0].message).not.toMatch(/does not make a profile/);
      return;
    }
    for (const { text } of result.profiles) {
      profiles++;
      const { part, diagnostics } = parseProfile(new Source('profile', text));
      expect([...diagnostics, ...evidentConflicts({ parts: [part] })]).toEqual([]);
      if (knows && result.profiles.length === 1) {
        expect((await applyText(cameraFrom(), text)).errors).toEqual([]);
      }
    }
  });
  await fc.assert(property, { seed: 7, numRuns: Number(process.env.MUTATIONS ?? 200) });
  expect(profiles).toBeGreaterThan(10);
});
