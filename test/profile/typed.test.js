import { mkdirSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { byName, camprofileJson } from '../support/cli.js';
import { machine } from '../support/machine.js';

const CLEAN = `description: Café – desk
match:
  name: Example*
controls:
  brightness: 140
  white_balance_automatic: false
  power_line_frequency: 50 Hz
`;
const RESULT = { brightness: 140, white_balance_automatic: 0, power_line_frequency: 1 };

const utf16 = (text) => Buffer.from(text, 'utf16le');
const outcome = ({ status, cameras, errors = [] }) => ({
  status,
  errors,
  ...byName(cameras[0], 'actual'),
});
const apply = (content) => machine({}, { 'p.yaml': content }).json('apply', 'p.yaml', '-d', WEBCAM);

describe('the same result as a clean file', () => {
  test.each(
    Object.entries({
      'nothing odd': CLEAN,
      'a byte-order mark': `\ufeff${CLEAN}`,
      'UTF-16LE': utf16(`\ufeff${CLEAN}`),
      'UTF-16BE': utf16(`\ufeff${CLEAN}`).swap16(),
      'UTF-16 without a mark': utf16(CLEAN),
      'Windows-1252': Buffer.from(CLEAN.replace('–', '\x96'), 'latin1'),
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      'CR alone': CLEAN.replaceAll('\n', '\r'),
      'no last newline': CLEAN.trimEnd(),
      'document markers': `%YAML 1.1\n---\n${CLEAN}...\n`,
      'a marker at each end': `---\n${CLEAN}---\n`,
      'a version': `version: 1\n${CLEAN}`,
      'a quoted number': CLEAN.replace('140', '"140"'),
      '140.0': CLEAN.replace('140', '140.0'),
      capitals: CLEAN.toUpperCase(),
      hyphens: CLEAN.replaceAll('_', '-'),
      spaces: CLEAN.replaceAll('_', ' '),
      'off for false': CLEAN.replace('false', 'off'),
      'No for false': CLEAN.replace('false', 'No'),
      'trailing blanks and comments': CLEAN.replaceAll('\n', ' \t# note\n\t\n'),
      'all of it indented': CLEAN.replace(/^/gm, '    '),
      tags: CLEAN.replace('140', '!!int 140'),
      JSON: JSON.stringify({ controls: RESULT }, null, '\t'),
      'anchors and merge keys': `scenes:
  base: &base { Brightness: 1, white_balance_automatic: &no off }
  mains: &mains { power_line_frequency: 50 Hz, white_balance_automatic: on }
controls:
  brightness: 140
  <<: [*base, *mains]
`,
    }),
  )('%s', async (_, content) => {
    expect(outcome(await apply(content))).toEqual({ status: 0, errors: [], ...RESULT });
  });

  test('a path with spaces and accents, and a link whose target extends its own neighbour', async () => {
    const { json } = machine(
      {},
      { 'mes réglages/a b.yaml': 'extends: é.yaml', 'mes réglages/é.yaml': CLEAN },
    );
    symlinkSync('mes réglages/a b.yaml', 'link.yaml');
    for (const path of ['mes réglages/a b.yaml', 'link.yaml'])
      expect(outcome(await json('apply', path, '-d', WEBCAM))).toEqual({
        status: 0,
        errors: [],
        ...RESULT,
      });
  });

  test('standard input', () => {
    const report = camprofileJson(['apply', '-', '-d', WEBCAM], { input: utf16(`\ufeff${CLEAN}`) });
    expect(outcome(report)).toEqual({ status: 0, errors: [], ...RESULT });
    expect(report.cameras[0].controls[0].source).toBe('<stdin>:5');
  });

  test('a folder with backups, hidden files and subfolders', async () => {
    const litter = [
      '.desk.yaml',
      'desk.yaml~',
      'desk.yaml.bak',
      '#desk.yaml#',
      '.desk.yaml.swp',
      '._desk.yaml',
      'desk.yaml.dpkg-old',
      'README',
      'parts/x.yaml',
    ];
    const files = Object.fromEntries(litter.map((name) => [`conf/${name}`, '{{{']));
    const { json } = machine({}, { ...files, 'conf/desk.yml': CLEAN });
    symlinkSync('me@host.123', 'conf/.#desk.yaml');
    mkdirSync('conf/folder.yaml');
    expect(outcome(await json('apply', '-d', WEBCAM))).toEqual({
      status: 0,
      errors: [],
      ...RESULT,
    });
  });
});

// prettier-ignore
test.each([
  ['controls:\n\tbrightness: 140', '2:1', 'indented with a tab'],
  ['controls:\n  gain: 1\n \tbrightness: 140', '3:2', 'indented with a tab'],
  ['controls:\n\u00a0\u00a0brightness: 140', '2:1', 'non-breaking'],
  ['controls:\n  brightness=140', '2:13', 'not "="; write "brightness: 140"'],
  ['controls:\n  gain: 1\n  brightness = 140', '3:14', 'not "="; write "brightness: 140"'],
  ['brightness=140', '1:11', 'not "="'],
  ['controls:\n  brightness:140', '2:13', 'a space after the colon'],
  ['controls:\n  brightness:140\n  gain: 1', '2:13', 'a space after the colon'],
  ['controls: { brightness:140 }', '1:13', 'a colon and a space'],
  ['controls:\n  gain: 1\n  brightness 140', '3:13', 'a colon after the name'],
  ['controls:\n  gain: 1\n   brightness: 140', '3:4', 'indented further'],
  ['controls:\n  - brightness: 140', '2:3', 'no dashes'],
  ['controls:\n  brightness:\n  gain: 1', '2:3', '"brightness" is missing its value'],
  ['controls:\n  brightness: { value: }', '2:17', '"brightness" is missing its value'],
  ['controls:\n  brightness: { optional: true }', '2:3', 'missing its "value"'],
  ['controls:\n  brightness:\n    gain: 1', '3:5', 'give "brightness" a value'],
  ['controls:\n  gain: 1\n  gain: 1', '3:3', 'already set on line 2'],
  ['controls: {}\nControls: {}', '2:1', 'duplicate key'],
  ['controls:\n  gain: 1,5', '2:9', 'has a comma'],
  ['controls: { gain: 1,5 }', '1:21', 'a comma ends a value'],
  ['brightness: 140', '1:1', 'indent it under "controls:"'],
  ['usb: 046d:0892', '1:1', 'indent it under "match:"'],
  ['contrls:\n  gain: 1', '1:1', 'did you mean controls?'],
  ['match:\n  seral: A', '2:3', 'did you mean serial?'],
  ['match:\n  name: A\n  controls:\n    gain: 1', '3:3', 'remove its indentation'],
  ['match:\n  usb: 046d', '2:8', 'vendor:product'],
  ['match:\n  name: *Cam', '2:9', 'in quotes'],
  ['controls:\n  gain: { vaule: 1 }', '2:11', 'did you mean value?'],
  ['controls:\n  scenes:\n    night: { gain: 1 }', '3:5', 'belongs at the top level'],
  ['scenes:\n  night:\n    controls:\n      gain: 1', '4:7', 'holds its controls directly'],
  ['controls: !!omap\n  - gain: 1', '2:3', 'must be a map'],
  ['on_drift: fix', '1:11', 'report or correct'],
  ['format: { size: 1080p }', '1:17', '1920x1080'],
  ['controls:\n  gain: "1', '2:11', 'quote'],
  ['', '1:1', 'the file is empty'],
  ['# nothing yet\n---\n', '1:1', 'the file is empty'],
  ['#!/bin/sh\nv4l2-ctl -c gain=3\nv4l2-ctl -c hue=1', '1:1', 'camprofile import'],
  ['gain (int) : min=0 max=9\n hue (int) : min=0 max=9', '1:1', 'camprofile import'],
  ['[preset_1]\ngain = 1', '1:1', 'camprofile import'],
  ['description: was v4l2-ctl -c\ncontrols:\n  gain=1', '3:7', 'not "="'],
  ['controls:\n<<<<<<< HEAD\n  gain: 1\n=======\n  gain: 2\n>>>>>>> b', '2:1', 'merge conflict'],
  ['```yaml\ncontrols:\n  gain: 1', '1:1', 'code fence'],
  ['controls:\n  gain:\u00a01', '2:7', 'non-breaking'],
  ['- gain', '1:1', 'not a profile'],
  ['\x89PNG\r\n\x1a\n\0\0', '1:1', 'not a text file'],
  ['controls: { gain: 1 }\n---\ncontrols: { gain: 2 }', '2:1', 'a second YAML document'],
  ['version: 2\nlights: on', '1:10', 'upgrade camprofile'],
])('%j is refused at %s: %s', async (text, place, cause) => {
  const { status, changed, errors } = await apply(text);
  expect({ status, changed }).toEqual({ status: 1, changed: false });
  expect(errors.map(({ file, line, column, message }) => [`${file}:${line}:${column}`, message])).toEqual([
    [`p.yaml:${place}`, expect.stringContaining(cause)],
  ]);
  expect((await machine({}, { 'p.yaml': text }).json('validate', 'p.yaml')).status).toBe(1);
});

test('a scene is not said to be missing from a file that cannot be read', async () => {
  const { json } = machine({}, { 'p.yaml': 'scenes:\n\tnight: { gain: 1 }' });
  const { status, errors } = await json('apply', 'p.yaml', '--scene', 'night', '-d', WEBCAM);
  expect([status, errors]).toMatchObject([1, [{ code: 'syntax' }]]);
});

test('wrong keys, names and values are all told at once, in order, each with a caret', async () => {
  const text =
    'controls:\n  gian: 1\n  contrast: 999\n  sharpness:\n  brightness: 1\non_drfit: report\n';
  const { status, stdout, stderr } = await machine({}, { 'p.yaml': text }).run(
    'apply',
    'p.yaml',
    '-d',
    WEBCAM,
  );
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr.match(/^p.yaml:\d+:\d+/gm)).toEqual([
    'p.yaml:2:3',
    'p.yaml:3:13',
    'p.yaml:4:3',
    'p.yaml:6:1',
  ]);
  expect(stderr).toContain('    3 |   contrast: 999\n      |             ^\n');
  expect(stderr).toContain('nothing was written');
});
