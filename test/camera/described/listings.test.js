// What must hold for every camera: for other people's listings where they lie, and for ours.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseListings } from '../../../src/camera/described/parse-listing.js';
import { reset } from '../../../src/operations/reset.js';
import { Source } from '../../../src/support/source.js';
import {
  applyControls,
  applyText,
  cameraFrom,
  reportOn,
  savedText,
  stateOf,
} from '../../support/cameras.js';
import { byName } from '../../support/cli.js';
import { driverLike, liveCamera } from '../../support/fake-cameras.js';
import { inProject, writeFiles } from '../../support/folders.js';
import { machine } from '../../support/machine.js';
import { describeWithShared, inShared } from '../../support/needs.js';

const RENAMED = [
  ['white_balance_temperature_auto', 'white_balance_automatic'],
  ['white_balance_red_component', 'red_balance'],
  ['white_balance_blue_component', 'blue_balance'],
  ['hue_auto', 'hue_automatic'],
  ['exposure_auto', 'auto_exposure'],
  ['exposure_absolute', 'exposure_time_absolute'],
  ['exposure_auto_priority', 'exposure_dynamic_framerate'],
  ['focus_auto', 'focus_automatic_continuous'],
];

const parse = (text) => {
  const [{ identity, controls, values, unreadable, format }, ...more] = parseListings(
    new Source('', text),
  );
  expect(more).toEqual([]);
  return { identity, controls, values, unreadable, format };
};

/** Breaks lines at spaces, as a mail program does. */
function wrap(text, width) {
  return text.replaceAll('\t', ' '.repeat(8)).replace(/^.*$/gm, (line) => {
    const lines = [''];
    for (const word of line.match(/ *\S+/g) ?? []) {
      if (lines.at(-1) !== '' && lines.at(-1).length + word.length > width) lines.push(word.trim());
      else lines[lines.length - 1] += word;
    }
    return lines.join('\n');
  });
}

const PASTES = {
  'with prompts': (text) => `pi@host:~ $ v4l2-ctl -d /dev/video0 -L\n${text}pi@host:~ $ \n`,
  'in a forum post': (text) => `Here it is:\n\n\`\`\`\n${text}\`\`\`\n\nThanks, any ideas?\n`,
  'quoted twice': (text) => text.replace(/^/gm, '> > '),
  'commented out': (text) => text.replace(/^/gm, '# '),
  'from a log': (text) => text.replace(/^/gm, (_, at) => `[06/16 10:07:${at % 60}] cam[1]: \t`),
  'in a C comment': (text) => `/*\n${text.replace(/^/gm, ' * ')}/\n`,
  'commented out without a space': (text) => text.replace(/^[ \t]*/gm, '#'),
  'as Markdown': (text) =>
    text.replace(
      /^ *(\w+)( .*=.*)/gm,
      (_, name, rest) => `\`${name.replaceAll('_', '\\_')}${rest}\``,
    ),
  'with dashes for minus signs': (text) => text.replaceAll('=-', '=\u2013'),
  'before a numbered list': (text) => `${text}$ ip link\n0: lo\n1: eth0\n`,
  twice: (text) => text + text,
  'with its spaces collapsed': (text) => text.replace(/^[ \t]+/gm, '').replace(/[ \t]+/g, ' '),
  'with a blank line after each': (text) => text.replaceAll('\n', '\n\n'),
  'wrapped at 78': (text) => wrap(text, 78),
  'wrapped at 72 and quoted': (text) => wrap(text, 72).replace(/^/gm, '> '),
  'wrapped at 60': (text) => wrap(text, 60),
  'wrapped at 50': (text) => wrap(text, 50),
  'cut at column 80': (text) => text.replace(/(.{80})(?=.)/g, '$1\n'),
  'as quoted-printable': (text) => text.replaceAll('=', '=3D').replace(/(.{70})(?=.)/g, '$1=\n'),
};

/** Plain integers with a range to believe, read from the listing without the product's help. */
function plainIntegers(text) {
  const pattern =
    /(\w+) +(?:0x\w+ )?\(int\) *: min=(-?\d+)\s+max=(-?\d+)\s+step=(\d+)\s+default=\S+\s+value=(-?\d+)(?: flags=(?:slider|has-min-max|0x\w+))?$/gm;
  return [...text.matchAll(pattern)]
    .map(([, name, ...numbers]) => [name, ...numbers.map(Number)])
    .filter(([name, min, max]) => min < max && !/speed|continuous|relative/.test(name))
    .filter(([name]) => text.split(` ${name} `).length <= 2)
    .map(([name, min, max, step, value]) => ({
      name,
      max,
      other: value === min ? min + (step || 1) : min,
    }));
}

function suiteFor(path) {
  const text = readFileSync(path, 'utf8');
  const integers = plainIntegers(text);

  test('show lists every control, and its JSON describes the same camera', async () => {
    const { json, run, folder } = machine();
    const { status, cameras } = await json('show', '-d', path);
    const heads = text.match(/^\s*(\w+ +(0x\w+ )?\(\w+\) *:|error \d+ getting)/gm);
    expect([status, cameras[0].controls.length]).toEqual([0, heads.length]);
    const { stdout } = await run('show', '-d', path);
    for (const { name } of cameras[0].controls) expect(stdout).toContain(`  ${name} `);

    writeFiles(folder, { 'camera.json': JSON.stringify({ version: 1, cameras }) });
    const again = await json('show', '-d', 'camera.json');
    expect(again.cameras).toEqual([{ ...cameras[0], path: 'camera.json' }]);
  });

  test.each([[[]], [['--all']], [['--changed']]])(
    'what save %j writes is in sync',
    async (flags) => {
      const { json } = machine();
      expect((await json('save', '-o', 'saved.yaml', ...flags, '-d', path)).status).toBe(0);
      expect((await json('validate', 'saved.yaml')).status).toBe(0);
      for (const command of ['check', 'apply']) {
        const { status, changed, cameras } = await json(
          command,
          'saved.yaml',
          '--strict',
          '-d',
          path,
        );
        expect({ status, changed }).toEqual({ status: 0, changed: false });
        expect(cameras[0].controls.filter((control) => control.status !== 'ok')).toEqual([]);
      }
    },
  );

  describe.each([
    ['described', () => cameraFrom(text)],
    ['live', () => liveCamera(driverLike(parse(text)))],
  ])('%s', (_, make) => {
    if (integers.length > 0)
      test('a valid value is applied, and one past the range is refused', async () => {
        for (const { name, max, other } of integers) {
          const camera = await make();
          const refused = await applyControls(camera, { [name]: max + 1 });
          expect(refused).toMatchObject({ errors: [{ code: 'out-of-range' }], changed: false });
          const applied = await applyControls(camera, { [name]: other });
          expect(applied.controls).toMatchObject([{ name, status: 'changed', actual: other }]);
        }
      });

    test('reset succeeds and touches no payload, and what was saved before then applies', async () => {
      const camera = await make();
      const saved = await savedText(camera);
      const { errors, controls } = await reportOn(camera, (session) => reset(session, []));
      expect(errors).toEqual([]);
      const touchy = parse(text).controls.filter(({ flags }) => flags.includes('has-payload'));
      expect(controls.filter(({ name }) => touchy.some((each) => each.name === name))).toEqual([]);
      expect((await applyText(camera, saved)).errors).toEqual([]);
      const checked = await applyText(camera, saved, { mode: 'check' });
      expect(Object.values(byName(checked)).filter((status) => status !== 'ok')).toEqual([]);
    });
  });

  const renamed = RENAMED.flatMap((pair) => [pair, pair.toReversed()]).filter(([own]) =>
    new RegExp(`^\\s*${own} `, 'm').test(text),
  );
  if (renamed.length > 0)
    test("the other generation's names mean the same controls", async () => {
      const state = await stateOf(cameraFrom(text));
      for (const [own, other] of renamed) {
        const { controls, errors } = await applyControls(cameraFrom(text), {
          [other]: state[own] ?? 'default',
        });
        expect([controls[0].name, errors]).toEqual([own, []]);
      }
    });

  test.each(Object.keys(PASTES))('pasted %s, it reads the same', (how) => {
    expect(parse(PASTES[how](text))).toEqual(parse(text));
  });
}

function suitesIn(folder) {
  const names = readdirSync(folder).filter((name) => name.endsWith('.txt'));
  describe.each(names)('%s', (name) => suiteFor(join(folder, name)));
}

describe('our own listings', () => suitesIn(inProject('test/fixtures/listings')));
describe('the example cameras', () => suitesIn(inProject('examples/cameras')));
describeWithShared('cameras', "real cameras' listings", () => suitesIn(inShared('cameras')));
