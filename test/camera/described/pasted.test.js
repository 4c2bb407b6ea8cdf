// Listings as they reach a forum or a log.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseListings } from '../../../src/camera/described/parse-listing.js';
import { Source } from '../../../src/support/source.js';
import { imported, matching } from '../../import/support.js';
import { applyText, cameraFrom } from '../../support/cameras.js';
import { inProject } from '../../support/folders.js';
import { machine } from '../../support/machine.js';

const ALL = readFileSync(inProject('test/fixtures/listings/all.txt'), 'utf8');

const listingsIn = (text) => parseListings(new Source('paste', text));
const read = (text) =>
  listingsIn(text).map(({ identity, controls, values, format, warnings }) => ({
    identity,
    controls,
    values,
    format,
    warnings,
  }));

const int = (name, id, value, max = 255) =>
  `${name.padStart(31)} ${id} (int)    : min=0 max=${max} step=1 default=0 value=${value}\n`;
const gain = (value, max) => int('gain', '0x00980913', value, max);
const hue = (value) => int('hue', '0x00980903', value);
const hardWrapped = (text, width) =>
  text.replaceAll('\t', '        ').replace(new RegExp(`(.{${width}})(?=.)`, 'g'), '$1\n');
const padded = (text, width) => text.replace(/^.*$/gm, (line) => line.padEnd(width));

test.each(
  Object.entries({
    'wrapped and padded': padded(hardWrapped(ALL, 90), 90),
    'wrapped, padded and without line ends': padded(hardWrapped(ALL, 90), 90).replaceAll('\n', ''),
    'wrapped and indented': hardWrapped(ALL, 80).replace(/^/gm, '    '),
    'wrapped, under a longer sentence': `${'Help me, please. '.repeat(9)}\n${hardWrapped(ALL, 80)}`,
    'in one line': ALL.replace(/\s+/g, ' '),
    'as a paragraph': ALL.replace(/\s+/g, ' ').replace(/(.{1,150}) /g, '$1\n'),
    'in JSON': `log: ${JSON.stringify(ALL).slice(1, -1)}`,
    'from syslog': ALL.replaceAll('\n', '#012').replaceAll('\t', '#011'),
    'from a web page': ALL.replaceAll('\n', '<br>').replaceAll('  ', '&nbsp; '),
    'with non-breaking spaces': ALL.replaceAll(' ', '\u00a0'),
    'with bullets': ALL.replace(/^\s+(?=\d+: |\w+ 0x)/gm, '• '),
    'with dashes': ALL.replace(/^\s+(?=\d+: |\w+ 0x)/gm, '-'),
    numbered: ALL.replace(/^/gm, (_, at) => `${String(at).padStart(6)}\t`),
    'with bold values': ALL.replace(/value=(\d+)/g, 'value=**$1**'),
    "in grep's colours": ALL.replaceAll('exposure', '\x1b[01;31m\x1b[Kexposure\x1b[m\x1b[K'),
    'with arrows': ALL.replace(/(Mode\)?|value=\d+|inactive.*)$/gm, '$1 <-- see 2: (this) [4]'),
    'with comments': ALL.replace(/(Mode\)?|value=\d+)$/gm, '$1 # flags=read-only'),
    'with remarks in brackets': ALL.replace(/(Mode|value=\d+)$/gm, '$1 (I use this)'),
    'with remarks far away': ALL.replace(/(Mode|has-min-max)$/gm, '$1     not volatile'),
  }),
)('%s, it reads the same', (_, text) => {
  expect(read(text)).toEqual(read(ALL));
});

describe('a line that is cut short', () => {
  test.each([
    ['before the value', gain(128).slice(0, 80), /^2: gain is left out: .*cut short/],
    ['with a mark', `${gain(128).slice(0, -2)}…`, /^2: gain is left out: .*cut short/],
    ['by less', `${gain(128).slice(0, -3)}>`, /^2: gain is left out: .*cut short/],
    ['in its id', gain(128).slice(0, 38), /^2: "gain 0x0098".*cut or wrapped/],
    ['at its start', gain(128).slice(61), /^2: .*value=128.*cut or wrapped/],
  ])('%s is named, and gives no value', async (_, cut, message) => {
    const text = `${hue(1000)}${cut}\n`.replace('max=255', 'max=2550');
    expect(imported(text)).toMatchObject({ controls: { hue: 1000 }, warnings: matching(message) });
    expect(imported(text).controls).not.toHaveProperty('gain');
    const { stderr } = await machine({}, { 'l.txt': text }).run('show', '-d', 'l.txt');
    expect(stderr).toMatch(/^l.txt:2:1: warning: .*cut/m);
  });

  test('by a narrow window casts doubt on each line that reaches the edge', () => {
    const text = (gain(128) + int('hue', '0x00980903', 5, 250000)).replace(/(?<=^.{93}).*/gm, '');
    expect(text).toMatch(/value=12\n/);
    expect(imported(text)).toMatchObject({ controls: {}, warnings: matching(/^1: /, /^2: /) });
  });

  test('in its range gives no range', () => {
    const [{ controls }] = listingsIn(`${gain(1).split('55')[0]}\n`);
    expect(controls).toMatchObject([{ name: 'gain', limits: undefined }]);
  });

  test('by the end of the file gets a note, if a longer value would fit', () => {
    expect(imported(gain(12).trimEnd()).text).toMatch(/gain: 12 +# the file ends/);
    expect(imported(gain(120).trimEnd()).text).not.toContain('the file ends');
    expect(imported(gain(12)).text).not.toContain('the file ends');
  });

  test('in a name or a label is made whole from the standard', () => {
    const menu = 'auto_exposure 0x009a0901 (menu) : min=0 max=3 default=3 value=1\n1: Manual Mo';
    expect(imported(gain(3).trimStart().slice(1) + menu).controls).toEqual({
      gain: 3,
      auto_exposure: 'Manual Mode',
    });
  });
});

test.each([
  ['$ v4l2-ctl -d "/dev/v4l/by-id/usb-A_Cam-video-index0" -l', 'v4l/by-id/usb-A_Cam-video-index0'],
  [`# v4l2-ctl --device='/dev/cams/left one' -L`, 'cams/left one'],
  ['$ v4l2-ctl -l --device /dev/cams/left\\ one | grep gain', 'cams/left one'],
  ['[me@pc ~]$ sudo v4l2-ctl -ld2', 'video2'],
  ['❯ v4l2-ctl –d “/dev/video2” –l', 'video2'],
  ['The output of `v4l2-ctl -d /dev/video2 -l`:', 'video2'],
  ['Cam (usb-1):\n\t/dev/video2\n\t/dev/video3\n$ v4l2-ctl -d 2 -l', 'video2'],
])('under %s, the path is the match', (prompt, path) => {
  expect(imported(`${prompt}\n${gain(1)}`).match).toEqual({ path: `/dev/${path}` });
});

test('the nodes that --list-devices prints say nothing of the listing below', () => {
  expect(imported(`Cam (usb-1):\n\t/dev/video2\n\t/dev/video3\n${gain(1)}`).match).toBeUndefined();
});

test('a name of hex digits is a name', () => {
  expect(imported('c1 (int) : min=0 max=9 value=1\n').controls).toEqual({ c1: 1 });
});

test('a sentence about another node is no banner', () => {
  expect(imported(`The one on /dev/video4 is fine.\n${gain(1)}`).match).toBeUndefined();
});

test.each([
  ['a diff', `-${hue(1)}+${hue(2)} ${gain(3)}`],
  ['lines that were glued', hue(2).trim() + gain(3).trimStart()],
])('%s: one camera', (_, text) => {
  expect(imported(text).all).toMatchObject([{ controls: { hue: 2, gain: 3 } }]);
});

describe('several cameras', () => {
  const run = (options) => `$ v4l2-ctl ${options}\n`;
  const info = (bus) => `Driver Info:\nDriver name : uvcvideo\nCard type : C\nBus info : ${bus}\n`;
  const [a, b] = [hue(1) + gain(1), hue(2) + gain(2)];
  const both = [
    { hue: 1, gain: 1 },
    { hue: 2, gain: 2 },
  ];

  test.each([
    ['the second on the default node', run('-d 2 -l') + a + run('-l') + b],
    ['the first on the default node', run('-l') + a + run('-d 2 -l') + b],
    ['only the second with a prompt', a + run('-d 2 -l') + b],
    ['under titles', `Left camera:\n${a}\nRight camera:\n${b}`],
    ['under headings', `### Camera 1\n${a}\n### Camera 2\n${b}`],
    ['under banners', `--- video0 ---\n${a}Device /dev/video2\n${b}`],
    ['from a loop', `$ for d in 0 2; do v4l2-ctl -d $d -l; done\n${a}${b}`],
    ['from one line', `$ v4l2-ctl -d 0 -l; v4l2-ctl -d 2 -l\n${a}${b}`],
    [
      'by a variable',
      `$ C=/dev/video0\n${run('-d $C -l')}${a}$ C=/dev/video2\n${run('-d $C -l')}${b}`,
    ],
    [
      "in crowsnest's log",
      `/dev/v4l/by-id/a -> /dev/video0\n${a}/dev/v4l/by-id/b -> /dev/video2\n${b}`,
    ],
    ['on two machines', `pi@a:~ ${run('-d 0 -l')}${a}pi@b:~ ${run('-d 0 -l')}${b}`],
    ['in turns', run('-d 0 -l') + hue(1) + run('-d 2 -l') + b + run('-d 0 -l') + gain(1)],
    ['without ids', (a + hue(2) + gain(2, 99)).replace(/0x\w+ /g, '')],
    ['in one line', `/dev/video0: ${a} /dev/video2: ${b}`.replace(/\s+/g, ' ')],
  ])('%s', (_, text) => {
    const { all, warnings } = imported(text);
    expect([all.map(({ controls }) => controls), warnings]).toEqual([both, []]);
  });

  test('a control that only the second has stays with the second', () => {
    expect(imported(gain(1) + b).all.map(({ controls }) => controls)).toEqual([
      { gain: 1 },
      { hue: 2, gain: 2 },
    ]);
  });

  test('where nothing tells two of one model apart, each lost value is named', () => {
    const { all, warnings } = imported(a + b);
    expect(all).toMatchObject([{ controls: both[1] }]);
    expect(warnings).toEqual(matching(/^1: hue=1 .*line 3 .*two cameras/, /^2: gain=1 /));
    expect(listingsIn(a + b)[0].warnings).toMatchObject([
      { message: expect.stringMatching(/^line 3 /) },
    ]);
  });

  test("one node's identity is not another's", () => {
    const [{ identity }] = listingsIn(run('-d 0 -D') + info('usb-1') + run('-d 2 -l') + a);
    expect(identity).toEqual({});
  });

  test('two nodes of one device are told apart by their paths', () => {
    const { all } = imported(run('-d 0 --all') + info(1) + a + run('-d 2 --all') + info(1) + b);
    expect(all.map(({ match }) => match.path)).toEqual(['/dev/video0', '/dev/video2']);
  });
});

describe('--list-formats-ext in the same paste', () => {
  const FORMATS = `ioctl: VIDIOC_ENUM_FMT
\tType: Video Capture

\t[0]: 'YUYV' (YUYV 4:2:2)
\t\tSize: Discrete 640x480
\t\t\tInterval: Discrete 0.033s (30.000 fps)
\t[1]: 'Y16 ' (16-bit Greyscale)
\t\tSize: Stepwise 32x32 - 2592x1944 with step 2/2
\t\t\tInterval: Continuous 0.011s - 1.000s (1.000-90.000 fps)
`;
  const errorsOf = async (text, format) =>
    (await applyText(cameraFrom(text), `format: { ${format} }`)).errors.map(({ code }) => code);

  test.each([
    ['before the controls', FORMATS + gain(1)],
    ['after them', `$ v4l2-ctl -d 2 -l\n${gain(1)}$ v4l2-ctl -d 2 --list-formats-ext\n${FORMATS}`],
    ['in one line', (FORMATS + gain(1)).replace(/\s+/g, ' ')],
    ['alone', FORMATS],
  ])('%s', async (_, text) => {
    expect(listingsIn(text)[0].formats.map(({ description }) => description)).toEqual([
      'YUYV 4:2:2',
      '16-bit Greyscale',
    ]);
    expect(await errorsOf(text, 'pixel_format: Y16, size: 100x100, fps: 45')).toEqual([]);
    expect(await errorsOf(text, 'size: 100x100')).toEqual([]);
    expect(await errorsOf(text, 'pixel_format: YUYV, size: 100x100')).toEqual(['invalid-format']);
  });

  test("another node's formats are not this one's", () => {
    const text = `$ v4l2-ctl -d 0 --list-formats-ext\n${FORMATS}$ v4l2-ctl -d 2 -l\n${gain(1)}`;
    expect(listingsIn(text)).toMatchObject([{ formats: undefined }]);
  });
});

test.each(['all', 'old-tool', 'payloads', 'read-errors'])(
  'the description %s.json of version 1 opens whole',
  async (name) => {
    const path = inProject('test/fixtures/9737ea7/described', `${name}.json`);
    const [stored] = JSON.parse(readFileSync(path, 'utf8')).cameras;
    const { status, cameras } = await machine().json('show', '-d', path);
    expect({ status, cameras }).toMatchObject({ status: 0, cameras: [{ ...stored, path }] });
  },
);
