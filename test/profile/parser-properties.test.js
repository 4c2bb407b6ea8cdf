import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withSession } from '../../src/camera/camera.js';
import { describedCamera } from '../../src/camera/described/described-camera.js';
import { parseListings } from '../../src/camera/described/parse-listing.js';
import { parseShown } from '../../src/camera/described/parse-shown.js';
import { diagnosticLines } from '../../src/cli/diagnostic-text.js';
import { parseProfile } from '../../src/profile/parse-profile.js';
import { reset } from '../../src/operations/reset.js';
import { decodeText } from '../../src/support/decode-text.js';
import { diagnosticsOf } from '../../src/support/diagnostic.js';
import { Source } from '../../src/support/source.js';
import { applyText, cameraFrom, savedText, stateOf } from '../support/cameras.js';
import { inProject } from '../support/folders.js';
import { machine } from '../support/machine.js';

const read = (path) => readFileSync(inProject(path), 'utf8');
const LISTINGS = readdirSync(inProject('test/fixtures/listings')).map(
  (name) => `test/fixtures/listings/${name}`,
);
const RUNS = Number(process.env.CAMPROFILE_FUZZ_RUNS ?? 400);

// prettier-ignore
const PIECES = [
  ...'\n\t :,-#"\'[]{}()&*!|>%@?=0\\', '\n  ', '\n---\n', ': ', '- ', '? ', '<<: ', '&a ', '*a', '!!set ', '!!omap ', '!!pairs ', '!!binary ', '!!timestamp ',
  '%YAML 1.1\n---\n', 'null', '__proto__', '-1', '1e999', '0x', '99999999999999999999', '4294967296', '\ufeff', '\ud800', '\x1b', '\x85', '\u2028',
  '[0]', '[65536]', ' flags=inactive', ' (menu) :', ' (area) :', '=3D', '\n7: x\n', '[]', '{}', 'true', '0.5',
];

/** Texts that differ from the samples by a few edits, each of a few characters or of one word. */
function mutationsOf(samples) {
  const edit = fc.tuple(
    fc.constantFrom(0, 0, 1, 3, 20, 'word'),
    fc.constantFrom('', ...PIECES),
    fc.noBias(fc.nat(9999)),
  );
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 4 }))
    .map(([sample, edits]) =>
      edits.reduce((text, [cut, piece, share]) => {
        const at = Math.floor((text.length * share) / 10_000);
        if (cut !== 'word') return text.slice(0, at) + piece + text.slice(at + cut);
        return text.slice(0, at) + text.slice(at).replace(/(?<=[:=] ?)"?[\w-]+"?/, () => piece);
      }, sample),
    );
}

const holdsFor = (samples, check) =>
  fc.assert(
    fc.asyncProperty(mutationsOf(samples), (text) =>
      check(new Source('file', decodeText(Buffer.from(text)))),
    ),
    { seed: 7, numRuns: RUNS },
  );

/** Whatever was read can be shown, reset and saved, and what is saved is in sync. */
async function exercise(parse) {
  let descriptions = [];
  try {
    descriptions = [parse()].flat();
  } catch (caught) {
    expect(diagnosticLines(diagnosticsOf(caught))[0]).toMatch(/^file:\d+:\d+: error/);
  }
  for (const camera of descriptions.map((each) => describedCamera('file', each))) {
    await stateOf(camera);
    const { errors, controls } = await applyText(camera, await savedText(camera, { all: true }), {
      mode: 'check',
    });
    expect([errors, controls.filter(({ status }) => status !== 'ok')]).toEqual([[], []]);
    await withSession(camera, (session) => reset(session, []));
  }
}

test('no mutation of a profile throws, and every complaint has its place', () => {
  const payloads = `match: [{ usb: 1:2, index: 0 }, { name: "a*" }]
format: { pixel_format: MJPG, size: 640x480, fps: 30000/1001 }
controls: &all
  region_mask: 0x1
  lens_tag: |-
    ab
  crop: { left: 0, top: 0, width: 1, height: 1 }
  tap_chain: [1, 2]
  alignment: { value: "4096", tolerance: 1, optional: no }
scenes:
  a: { <<: *all, calibration_table: 50% }
`;
  const listing =
    read('examples/cameras/example-webcam.txt') + read('test/fixtures/listings/payloads.txt');
  return holdsFor([read('examples/desk.yaml'), payloads], async (source) => {
    const { diagnostics } = parseProfile(source);
    expect(diagnostics.filter(({ at }) => !at)).toEqual([]);
    expect(diagnosticLines(diagnostics).join('')).not.toMatch(/\p{Cc}/u);
    await applyText(cameraFrom(listing), source.text, { scene: 'a', keepGoing: true });
  });
});

test('no mutation of a listing throws anything but a diagnostic', () =>
  holdsFor(LISTINGS.map(read), (source) => exercise(() => parseListings(source))));

test('no mutation of a JSON description throws anything but a diagnostic', async () => {
  const { run } = machine();
  const samples = [];
  for (const path of LISTINGS) {
    const { stdout } = await run('show', '--json', '-d', inProject(path));
    samples.push(JSON.stringify(JSON.parse(stdout)));
  }
  await holdsFor(samples, (source) => exercise(() => parseShown(source)));
});
