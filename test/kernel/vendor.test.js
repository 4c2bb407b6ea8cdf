// Vendor controls, judged by the bytes that reach the camera's extension units.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { camprofile, plug, profileFile, statuses, STUDIO } from './support/index.js';

const BRIO = ['-u', '046d:085e'];
const KIYO_PRO = ['-u', '1532:0e05'];
const WB7022 = ['-u', '413c:c015'];

const commands = (camera) => camera.writes('command').map(({ value }) => value);
const padded = (hex) => hex.replaceAll(' ', '').padEnd(16, '0');

function unitTransfers(camera) {
  const isVendors = ({ control }) => ['field_of_view', 'led', 'command'].includes(control);
  return camera.transfers().filter(isVendors);
}

async function shownNames(node) {
  const { json } = await camprofile(['show', '--json', '-d', node]);
  return json.cameras[0].controls.map(({ name }) => name);
}

test("a BRIO's field of view and LED are ordinary controls", async (t) => {
  const camera = await plug(t, BRIO);
  const profile = profileFile(`controls:
  logitech_brio_fov: 65
  logitech_led1_mode: blink
  logitech_led1_frequency: 20
`);
  await camprofile(['check', profile], { status: 2 });
  await camprofile(['apply', profile]);
  // The LED's mode is byte 1 of its one control, and its frequency byte 3.
  const wanted = { field_of_view: 2, led: (20 << 24) | (2 << 8) };
  await camera.assertHolds(wanted);
  camera.clearLog();
  await camprofile(['apply', profile]);
  assert.deepEqual(camera.writes(), []);

  const saved = profileFile((await camprofile(['save'])).stdout);
  await camera.forget();
  await camprofile(['check', saved], { status: 2 });
  await camprofile(['apply', saved]);
  await camera.assertHolds(wanted);
});

const PAYLOADS = [
  [KIYO_PRO, 'kiyo_pro_hdr=on', ['ff 02 01']],
  [KIYO_PRO, 'kiyo_pro_hdr_mode=bright', ['ff 07 01']],
  [KIYO_PRO, 'kiyo_pro_af_mode=passive', ['ff 06 01']],
  [KIYO_PRO, 'kiyo_pro_fov=wide', ['ff 01 00 03 00']],
  [KIYO_PRO, 'kiyo_pro_fov=narrow', ['ff 01 00 03 02', 'ff 01 01 03 02']],
  [WB7022, 'dell_ultrasharp_fov=78', ['ff 10 01 4e']],
  [WB7022, 'dell_ultrasharp_hdr=on', ['ff 11 01']],
  [WB7022, 'dell_ultrasharp_auto_framing=on', ['ff 14 01 01']],
  [WB7022, 'dell_ultrasharp_camera_transition=off', ['ff 14 10 00']],
  [WB7022, 'dell_ultrasharp_tracking_sensitivity=fast', ['ff 14 11 02']],
  [WB7022, 'dell_ultrasharp_tracking_frame_size=standard', ['ff 14 12 01']],
];

for (const [name, model] of Object.entries({ 'Kiyo Pro': KIYO_PRO, WB7022 })) {
  test(`a ${name} gets exactly its own commands`, async (t) => {
    const camera = await plug(t, model);
    for (const [, setting, payloads] of PAYLOADS.filter(([row]) => row === model)) {
      camera.clearLog();
      await camprofile(['set', setting]);
      assert.deepEqual(commands(camera), payloads.map(padded), setting);
    }
  });
}

test('a control that cannot be read back is unverifiable, and never drift', async (t) => {
  const camera = await plug(t, KIYO_PRO);
  const profile = profileFile({ controls: { kiyo_pro_hdr: 'on' } });
  await camprofile(['check', profile]);
  assert.deepEqual(commands(camera), []);
  const result = await camprofile(['apply', '--json', profile]);
  assert.deepEqual(statuses(result), { kiyo_pro_hdr: 'unverifiable' });
  assert.deepEqual(commands(camera), [padded('ff 02 01')]);
});

test("nothing writes a Kiyo Pro's non-volatile memory", async (t) => {
  const camera = await plug(t, KIYO_PRO);
  await camprofile(['set', 'kiyo_pro_save=1'], { status: 1 });
  await camprofile(['apply', '--force', profileFile((await camprofile(['save', '--all'])).stdout)]);
  await camprofile(['reset']);
  assert.deepEqual(
    commands(camera).filter((payload) => !payload.startsWith('ff')),
    [],
  );
});

test('both the unit and the USB id must match before a byte is sent', async (t) => {
  const cases = [
    [['-u', '1234:5678', '-x', 'razer'], 'kiyo_pro_hdr=on'],
    [['-u', '1234:5678', '-x', 'logitech'], 'logitech_led1_mode=off'],
    [[...KIYO_PRO, '-x', 'logitech'], 'kiyo_pro_hdr=on'],
    [[...BRIO, '-x', 'none'], 'logitech_brio_fov=65'],
  ];
  for (const [options, setting] of cases) {
    const camera = await plug(t, options);
    const names = await shownNames(camera.node);
    assert.deepEqual(
      names.filter((name) => /^(kiyo|dell|logitech)_/.test(name)),
      [],
    );
    await camprofile(['set', setting], { status: 1 });
    assert.deepEqual(unitTransfers(camera), [], options.join(' '));
    await camera.unplug();
  }
});

test("a Dell does not take Razer's commands, though they share a unit", async (t) => {
  const camera = await plug(t, WB7022);
  await camprofile(['set', 'kiyo_pro_hdr=on'], { status: 1 });
  assert.deepEqual(commands(camera), []);
});

test('a profile that names no vendor control costs no transfer to a unit', async (t) => {
  const camera = await plug(t, BRIO);
  await camprofile(['apply', profileFile({ controls: STUDIO })]);
  await camera.assertHolds(STUDIO);
  assert.deepEqual(unitTransfers(camera), []);
});
