// Small files in the shape of public bug reports, through the command line.
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { byName } from '../support/cli.js';
import { inProject } from '../support/folders.js';
import { machine } from '../support/machine.js';

const pathOf = (name) => inProject('test/fixtures/pasted', name);
const warningsOf = ({ diagnostics }) =>
  diagnostics
    .filter(({ severity }) => severity === 'warning')
    .map(({ line, message }) => `${line}: ${message}`);

async function importOf(path, files, ...options) {
  const report = await machine({}, files).json('import', path, ...options);
  const texts = report.imported.map(({ profile }) => profile);
  return { texts, profiles: texts.map((text) => parse(text)), warnings: warningsOf(report) };
}

const at = (number, controls) => ({ match: { path: `/dev/video${number}` }, controls });
const STREAMED = [at(0, { power_line_frequency: 1, brightness: 141, contrast: 117 })];
const NODES = [at(0, { brightness: 61, contrast: 12 }), at(2, { gain: 33, sharpness: 5 })];
const SIZED = { ...at(0, { brightness: 140 }), format: { size: '1280x720', pixel_format: 'MJPG' } };

test.each([
  ['crowsnest-format-keys/crowsnest.conf', [SIZED]],
  ['disabled-reason/listing.txt', [{ controls: { brightness: 150 } }], /^2: sharpness.*disabled/],
  [
    'list-dashes/listing.txt',
    [{ controls: { exposure: 320, vertical_blanking: 300, analogue_gain: 256 } }],
  ],
  ['loop-banners/nodes.txt', NODES],
  ['loop-banners/nodes-ruled.txt', NODES],
  ['makefile-variable/Makefile', [at(2, { brightness: 140 }), at(4, { brightness: 90 })]],
  ['makefile-variable/node.mk', [at(2, { brightness: 140 })]],
  ['menu-white-balance/manual.txt', [{ controls: { red_balance: 100, blue_balance: 100 } }]],
  [
    'remark-after-menu/listing.txt',
    [{ controls: { power_line_frequency: '50 Hz', auto_exposure: 'Manual Mode' } }],
  ],
  ['ssh-remote/webcam.sh', [at(0, { brightness: 140 })], /^3: brightness=30 .*ssh/],
  ['star-default/webcam.sh', [at(2, { brightness: 140 })]],
  ['star-default/zoom.sh', [at(2, { brightness: 140, zoom_absolute: 150 })]],
  ['streamer-flags/fswebcam.sh', STREAMED],
  ['streamer-flags/gst.sh', STREAMED],
  ['streamer-flags/mjpg.sh', STREAMED],
  ['streamer-flags/ustreamer.service', STREAMED],
  ['systemd-reset/webcam.service', [at(0, { brightness: 140 })], /^6: gain=200 .*resets/, /^7: /],
])('import %s', async (name, profiles, ...warnings) => {
  expect(await importOf(pathOf(name))).toMatchObject({
    profiles,
    warnings: warnings.map((each) => expect.stringMatching(each)),
  });
});

test.each(['session.txt', 'session-old.txt'])('the formats in %s are read', async (name) => {
  const { json } = machine();
  const validate = (profile) =>
    json('validate', pathOf(`format-listing/${profile}`), '-d', pathOf(`format-listing/${name}`));
  const listed = await validate('listed.yaml');
  expect([listed.status, warningsOf(listed)]).toEqual([0, []]);
  expect((await validate('unlisted.yaml')).errors).toMatchObject([{ code: 'invalid-format' }]);
});

test('a listing in one line has its menu items', async () => {
  const path = pathOf('one-line-listing/listing.txt');
  const { errors } = await machine().json('set', 'auto_exposure=0', '-d', path);
  expect(errors).toMatchObject([{ code: 'unknown-menu-item' }]);
});

test('a menu can be a mode', async () => {
  const [profile, camera] = ['sky.yaml', 'auto.txt'].map((name) =>
    pathOf(`menu-white-balance/${name}`),
  );
  const { cameras } = await machine().json('apply', profile, '-d', camera);
  expect(byName(cameras[0], 'actual')).toEqual({ white_balance_automatic: 3, red_balance: 150 });
});

test('a number that is one index and another label says which was taken', async () => {
  const path = pathOf('number-is-also-label/camera.txt');
  const { stderr } = await machine().run('set', 'auto_exposure_bias=0', '-d', path);
  expect(stderr).toMatch(/index.*-2000|-2000.*index/);
});

test('a listing that does not identify its camera is not asked for again', async () => {
  const device = pathOf('remark-after-menu/camera.txt');
  const { texts } = await importOf('list', { list: 'brightness=1' }, '-d', device);
  expect(texts[0]).toMatch(/camera.txt does not identify the camera/);
  expect(texts[0]).not.toMatch(/import again/);
});

describe('a legacy code page', () => {
  const WORDS = {
    GBK: 'c9e3cff1cdb7',
    'Windows-1251': 'cae0ece5f0e0',
    'Shift JIS': '834a83818389',
    'Windows-1250': '4d61b361',
  };
  const withWord = (text, hex) =>
    Buffer.from(text.replaceAll('WORD', Buffer.from(hex, 'hex').toString('latin1')), 'latin1');
  const RULE = '# WORD\nATTR{name}=="USB WORD", RUN+="/usr/bin/v4l2-ctl -d $devnode -c gain=1"\n';
  const LISTING =
    'Driver name : uvcvideo\nCard type : WORD\ngain (int) : min=0 max=9 step=1 default=0 value=1\n';

  test.each(Object.keys(WORDS))('%s gives a warning, and no match', async (page) => {
    for (const text of [RULE, LISTING]) {
      const { profiles, texts, warnings } = await importOf('f', { f: withWord(text, WORDS[page]) });
      expect([profiles[0].match, profiles[0].controls]).toEqual([undefined, { gain: 1 }]);
      expect(texts[0]).toMatch(/^[\n -~\ufffd]*$/);
      expect(warnings).toEqual([expect.stringMatching(/^2: .*not UTF-8.*iconv/)]);
    }
  });

  test('a profile still opens, and only its comments get no warning', async () => {
    const text = '# WORD\nmatch:\n  name: WORD\ncontrols:\n  gain: 1 # WORD\n';
    const report = await machine({}, { 'p.yaml': withWord(text, WORDS.GBK) }).json(
      'validate',
      'p.yaml',
    );
    expect([report.status, warningsOf(report)]).toEqual([
      0,
      [expect.stringMatching(/^3: .*iconv/)],
    ]);
  });

  test.each(['Caméra à côté', 'Größe', 'Câmera de ação', 'Päätykamera – 90°'])(
    '%s in Windows-1252 is read',
    async (name) => {
      const f = Buffer.from(RULE.replaceAll('WORD', name.replace('–', '\x96')), 'latin1');
      expect(await importOf('f', { f })).toMatchObject({
        profiles: [{ match: { name: `USB ${name}` } }],
        warnings: [],
      });
    },
  );
});
