import { describe, expect, test } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { fakeSensor, fakeWebcam } from '../support/fake-cameras.js';
import { machine } from '../support/machine.js';

const webcam = (card, usb, more) =>
  fakeWebcam({ card, bus: `usb-${usb.port}`, usb: { id: '046d:0892', ...usb }, ...more });

const studio = () => ({
  video0: webcam('Desk Cam', { port: '1-2.1', serial: '00123' }),
  video1: webcam('Desk Cam', { port: '1-2.1', serial: '00123' }, { caps: 0x00800000, index: 1 }),
  video2: webcam('Desk Cam', { port: '1-2.10' }),
  video4: webcam('Desk Cam', { port: '1-3' }),
  video6: webcam('Lid (RGB)', { id: '0bda:5e10', port: '2-1' }),
  video8: webcam('Lid (IR)', { id: '0bda:5e10', port: '2-1', interface: 2 }),
  video9: fakeWebcam({ card: 'Loop', driver: 'loopback', caps: 0x2 }),
  'v4l-subdev0': fakeSensor({ sysfsName: 'sensor 10-0010', driver: 'sensor' }),
});

const nodesOf = ({ cameras }) => cameras.map(({ path }) => path.slice('/dev/'.length)).join(' ');
const withMatch = (match) => machine(studio(), { 'p.yaml': `${match}\ncontrols: { gain: 1 }` });

test.each([
  ['any', 'video0 video2 video4 video6 video8'],
  ['{ name: desk cam }', 'video0 video2 video4'],
  ['{ name: "*(ir)" }', 'video8'],
  ['{ name: "Lid ([a-r]??)" }', 'video6'],
  ['{ name: Desk }', ''],
  ['{ serial: 00123 }', 'video0'],
  ['{ serial: 123 }', ''],
  ['{ serial: "*" }', 'video0'],
  ['{ port: 1-2.10 }', 'video2'],
  ['{ port: 1-2.1 }', 'video0'],
  ['{ usb: 0BDA:5E10, interface: 2 }', 'video8'],
  ['{ usb: 046d:0892, port: 2-1 }', ''],
  ['{ bus: usb-1-3, driver: UVC*, index: 0 }', 'video4'],
  ['{ index: 1 }', ''],
  ['[{ port: 1-3 }, { serial: 001* }]', 'video0 video4'],
  ['{ kind: output }', 'video9'],
  ['{ name: sensor * }', ''],
  ['{ name: sensor *, kind: subdev }', 'v4l-subdev0'],
])('match: %s fits "%s"', async (match, nodes) => {
  const report = await withMatch(`match: ${match}`).json('apply', 'p.yaml');
  expect([nodesOf(report), report.status]).toEqual([nodes, nodes ? 0 : 3]);
});

test.each(['video0', 'video2', 'video4', 'video6', 'video8', 'video9', 'v4l-subdev0'])(
  'the match that save writes tells %s from its twins',
  async (node) => {
    const { json } = machine(studio());
    await json('save', '-d', node, '-o', 'saved.yaml');
    expect(nodesOf(await json('check', 'saved.yaml'))).toBe(node);
  },
);

describe('--device', () => {
  test.each([
    ['/dev/video2', 'video2'],
    ['video2', 'video2'],
    ['2', 'video2'],
    ['lid', 'video6 video8'],
  ])('%s narrows to %s', async (device, nodes) => {
    expect(nodesOf(await withMatch('match: any').json('apply', 'p.yaml', '-d', device))).toBe(
      nodes,
    );
  });

  test.each(['4', '1', '777', 'nothing like it', '/dev/null', './dangling'])(
    '%s leaves no camera that matches: exit 3, or silence with --missing-ok',
    async (device) => {
      const { run } = withMatch('match: { serial: 00123 }');
      expect((await run('apply', 'p.yaml', '-d', device)).status).toBe(3);
      expect(await run('apply', 'p.yaml', '-d', device, '--missing-ok')).toEqual({
        status: 0,
        stdout: '',
        stderr: '',
      });
    },
  );

  test('a mistyped description is an error even so', async () => {
    const { json } = withMatch('match: any');
    expect((await json('apply', 'p.yaml', '-d', 'typo.txt', '--missing-ok')).status).toBe(1);
  });

  test.each([['set', 'gain=1'], ['reset'], ['save']])(
    'is needed by %s among several cameras',
    async (...args) => {
      const { status, errors } = await machine(studio()).json(...args);
      expect([status, errors[0].message]).toEqual([
        1,
        expect.stringContaining('--device /dev/video6'),
      ]);
    },
  );

  test('a description meets the keys that it cannot answer, and no others', async () => {
    const status = async (match) =>
      (await withMatch(`match: ${match}`).json('apply', 'p.yaml', '-d', WEBCAM)).status;
    expect(await status('{ usb: 1234:5678, port: 1-1, path: /dev/video7 }')).toBe(0);
    expect(await status('{ usb: 1234:5678, driver: vivid }')).toBe(3);
  });
});

describe('a profile without match', () => {
  test('is for the one camera, whatever other nodes there are, or for the one named', async () => {
    const { video0, video1, video9 } = studio();
    const files = { 'p.yaml': 'controls: { gain: 1 }' };
    expect(nodesOf(await machine({ video0, video1, video9 }, files).json('apply', 'p.yaml'))).toBe(
      'video0',
    );
    expect(nodesOf(await machine(studio(), files).json('apply', 'p.yaml', '-d', '4'))).toBe(
      'video4',
    );
  });

  test('is an error among several cameras, with a match for each', async () => {
    const { status, changed, errors } = await withMatch('').json('apply', 'p.yaml');
    expect([status, changed, errors[0].message.match(/^match:/gm).length]).toEqual([1, false, 5]);
  });

  test('is an error when found in a folder', async () => {
    const { json } = machine(
      { video0: studio().video0 },
      { 'conf/p.yaml': 'controls: { gain: 1 }' },
    );
    const { errors } = await json('apply');
    expect(errors[0].message).toContain('match:\n  usb: 046d:0892\n  serial: "00123"');
  });
});

test("one camera's invalid profile stops no other camera", async () => {
  const { json } = machine(studio(), {
    'conf/a.yaml': 'match: { port: 1-3 }\ncontrols: { gain: 999, contrast: 1 }',
    'conf/b.yaml': 'match: { port: 1-2.10 }\ncontrols: { gain: 1 }',
  });
  const { status, cameras } = await json('apply');
  expect([status, ...cameras.map(({ controls }) => controls.at(-1).status)]).toEqual([
    1,
    'changed',
    'drift',
  ]);
});

test('list shows every kind of camera with its match keys, and no metadata node', async () => {
  const report = await machine(studio()).json('list');
  expect(nodesOf(report)).toBe('video0 video2 video4 video6 video8 video9 v4l-subdev0');
  expect(report.cameras[1]).toEqual({
    ...{
      path: '/dev/video2',
      name: 'Desk Cam',
      described: false,
      driver: 'uvcvideo',
      profiles: [],
    },
    ...{
      usb: '046d:0892',
      serial: null,
      port: '1-2.10',
      interface: 0,
      index: 0,
      bus: 'usb-1-2.10',
      kind: 'capture',
    },
  });
});
