// Bad input and bad luck, on a live camera: each ends cleanly and names its cause.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  camprofile,
  loadVivid,
  plug,
  profileFile,
  run,
  start,
  STUDIO,
  USERS,
  waitFor,
  webcamProfile,
} from './support/index.js';

function assertExplained({ output }, cause) {
  assert.match(output, cause);
  assert.doesNotMatch(output, /^\s+at .*:\d+/m, 'a stack trace');
}

const MISTAKES = `controls:
  contrast: 20
  brightness: 999
  saturation: abc
  pan_absolute: 5000
  sharpnes: 1
`;

test('every mistake is reported at once, and nothing is written', async (t) => {
  const camera = await plug(t);
  const { json } = await camprofile(['apply', '--json', profileFile(MISTAKES)], { status: 1 });
  const errors = json.diagnostics.filter(({ severity }) => severity === 'error');
  assert.deepEqual(errors.map(({ line }) => line).sort(), [3, 4, 5, 6]);
  const result = await camprofile(['apply', profileFile(MISTAKES)], { status: 1 });
  for (const wayOut of [/255/, /3600/, /sharpness/]) assertExplained(result, wayOut);
  assert.deepEqual(camera.writes(), []);
});

test('--keep-going writes only the valid values, and still fails', async (t) => {
  const camera = await plug(t);
  await camprofile(['apply', '--keep-going', profileFile(MISTAKES)], { status: 1 });
  const written = camera.writes().map(({ control, value }) => [control, value]);
  assert.deepEqual(written, [['contrast', 20]]);
});

test('without permission the video group is named, and its members need no root', async (t) => {
  const camera = await plug(t);
  const profile = profileFile(webcamProfile(STUDIO));
  for (const args of [['apply', profile], ['show']]) {
    const refused = await camprofile(args, { user: USERS.outsider, status: 1 });
    assertExplained(refused, /video\W* group|group \W*video/);
  }
  assert.deepEqual(camera.writes(), []);
  await camprofile(['apply', profile], { user: USERS.alice });
  await camera.assertHolds(STUDIO);
});

test('a node that is no camera is refused, or passed over with --missing-ok', async (t) => {
  const camera = await plug(t);
  const profile = profileFile(webcamProfile(STUDIO));
  for (const node of [camera.metadataNode, '/dev/null']) {
    const result = await camprofile(['apply', '-d', node, profile], { status: null });
    assert.ok([1, 3].includes(result.status), result.output);
    assertExplained(result, new RegExp(node));
    assert.equal((await camprofile(['apply', '--missing-ok', '-d', node, profile])).output, '');
  }
  assert.deepEqual(camera.writes(), []);
});

test('a camera that is unplugged in mid-write ends the run cleanly', async (t) => {
  const camera = await plug(t, ['-d', '150']);
  const apply = start(t, ['camprofile', 'apply', profileFile({ controls: STUDIO })]);
  await waitFor('the first write', () => camera.writes().length > 0, { interval: 10 });
  await camera.unplug();
  assert.equal(await apply.ended, 1, apply.output);
  assertExplained(apply, /unplugged|disconnected/);
});

/** A command line that makes one ioctl with a 32-bit value at the start of its argument. */
const ioctlCommand = (node, request, value, then) => [
  'python3',
  '-uc',
  `import fcntl, os, time
fd = os.open('${node}', os.O_RDWR)
try: fcntl.ioctl(fd, ${request}, bytearray((${value}).to_bytes(68, 'little')))
finally: ${then}`,
];

test("another program's record priority is named, and nothing is written", async (t) => {
  const [VIDIOC_S_PRIORITY, RECORD] = [0x40045644, 3];
  const camera = await plug(t, ['-u', '046d:085e']);
  const hold = "print('holding'); time.sleep(600)";
  const holder = start(t, ioctlCommand(camera.node, VIDIOC_S_PRIORITY, RECORD, hold));
  await waitFor('the priority to be taken', () => holder.output.includes('holding'));
  const profile = profileFile({ controls: { ...STUDIO, logitech_brio_fov: 65 } });
  assertExplained(await camprofile(['apply', profile], { status: 1 }), /"record" priority/);
  assert.deepEqual(camera.writes(), []);
});

test('a control whose first query timed out is set all the same', async (t) => {
  const [VIDIOC_QUERYCTRL, GAIN] = [0xc0445624, 0x00980913];
  const camera = await plug(t);
  await camera.toggleHang();
  await run(ioctlCommand(camera.node, VIDIOC_QUERYCTRL, GAIN, 'pass'), { status: null });
  await camera.toggleHang();
  assert.deepEqual(camera.transfers().at(-1).outcome, 'hang');
  await camprofile(['set', 'gain=20%']);
  await camera.assertHolds({ gain: 51 });
});

test('a closed pipe ends quietly', async (t) => {
  await loadVivid(t);
  const { stderr } = await run(['bash', '-c', 'camprofile show | true']);
  assert.equal(stderr, '');
});

test("escape sequences in a camera's name do not reach the terminal", async (t) => {
  await plug(t, ['-n', 'Cam\x1b[2J: "one" #1']);
  for (const command of ['list', 'show']) {
    const { output } = await camprofile([command]);
    assert.ok(output.includes('Cam') && !output.includes('\x1b'), output);
  }
  await camprofile(['check', profileFile((await camprofile(['save'])).stdout)]);
});
