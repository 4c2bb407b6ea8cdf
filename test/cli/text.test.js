// Text from a camera or a file stays text.
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { byName } from '../support/cli.js';
import { fakeWebcam, ID } from '../support/fake-cameras.js';
import { machine } from '../support/machine.js';

const HOSTILE = '\x1b]0;x\x07\x9b2J\u202e\r';
const UNSAFE = /[^\P{Cc}\n]|\u202e/u;

test.each([
  ['list'],
  ['show'],
  ['get', 'text'],
  ['save'],
  ['save', '-o', 'out.yaml', '--force'],
  ['set', 'mode=1'],
  ['set', 'mode=9'],
  ['check', 'p.yaml'],
  ['apply', `${HOSTILE}.yaml`],
  ['show', '-d', HOSTILE + HOSTILE],
  [HOSTILE],
])('no escape sequence reaches the terminal from %j', async (...args) => {
  const mode = {
    id: ID.own,
    label: `Mode${HOSTILE.slice(-2)}`,
    type: 'menu',
    menu: [`A${HOSTILE}`, `B${HOSTILE}`],
  };
  const text = { id: ID.own + 1, label: 'Text', type: 'str', value: Buffer.from(`${HOSTILE}\0`) };
  const usb = { id: '1234:5678', serial: HOSTILE };
  const video0 = fakeWebcam({ card: `Cam${HOSTILE}`, usb }, [mode, text]);
  const { run } = machine(
    { video0 },
    {
      'p.yaml': 'controls: { mode: 1 }',
      [`${HOSTILE}.yaml`]: 'controls: { gain: "\\e[2J" } # \x1b[2J',
    },
  );
  for (const flags of [[], ['--json']]) {
    const { stdout, stderr } = await run(...args, ...flags);
    expect(stdout + stderr).toContain('\\u001b');
    expect(stdout + stderr).not.toMatch(UNSAFE);
  }
});

test.each([
  'Cam #1',
  'USB: Cam: ',
  '"Cam\'s"',
  'Cam*',
  'Cam [?]',
  'Cam\\',
  'two\nlines',
  ' padded ',
  '- {a}',
  'null',
  '0x10',
  '1e3',
  'Kamera für İ',
  '\x1b[1m',
  '*a',
  '__proto__',
])('a camera named %j is saved, and matches itself alone', async (card) => {
  const { json } = machine({ video0: fakeWebcam({ card: 'Cam 1' }), video1: fakeWebcam({ card }) });
  const { profile } = await json('save', '-d', '1', '-o', 'p.yaml');
  expect(parse(profile)).toMatchObject({ description: card, match: { name: expect.any(String) } });
  expect(Object.keys(parse(profile).match)).toEqual(['name', 'driver']);
  expect(await json('check', 'p.yaml')).toMatchObject({
    status: 0,
    cameras: [{ path: '/dev/video1' }],
  });
});

test('__proto__ is a name like any other', async () => {
  const { json } = machine(
    {},
    {
      camera:
        '__proto__ (menu) : min=0 max=1 default=0 value=0\n0: a\n1: __proto__\nconstructor (int) : min=0 max=9 value=1',
      'p.yaml':
        'controls: { __proto__: a, constructor: 2 }\nscenes: { __proto__: { __proto__: __proto__ } }',
      'top.yaml': '__proto__: { controls: {} }\nmatch: { __proto__: { name: x } }',
    },
  );
  const { cameras } = await json('apply', 'p.yaml', '--scene', '__proto__', '-d', 'camera');
  expect(Object.entries(byName(cameras[0], 'actual'))).toEqual([
    ['__proto__', 1],
    ['constructor', 2],
  ]);
  expect((await json('save', '-d', 'camera')).profile).toContain('  __proto__: a');
  expect(
    (await json('apply', 'p.yaml', '--scene', 'toString', '-d', 'camera')).errors,
  ).toMatchObject([{ code: 'unknown-scene' }]);
  expect((await json('validate', 'top.yaml')).errors).toMatchObject([
    { code: 'unknown-key' },
    { code: 'unknown-key' },
  ]);
});
