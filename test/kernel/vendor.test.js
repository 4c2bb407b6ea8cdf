// Vendor controls, judged by the bytes that reach the camera's extension units.
import assert from 'node:assert/strict';
import { chmodSync, chownSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  camprofile,
  folderWith,
  plug,
  profileFile,
  statuses,
  STUDIO,
  USERS,
} from './support/index.js';

const BRIO = ['-u', '046d:085e'];
const KIYO_PRO = ['-u', '1532:0e05'];
const PRIVACY_OVERRIDE = '/sys/module/uvcvideo/parameters/allow_privacy_override';

/** What was written to the units, as `name hex` without the zeros that pad it. */
const payloads = (camera) =>
  camera
    .lines()
    .filter((line) => /^(PAYLOAD|DANGER) /.test(line))
    .map((line) => line.replace(/^PAYLOAD |(00)+$/g, ''));

/** The requests to the units, whose ids are above 3. */
const unitRequests = (camera) =>
  camera.lines().flatMap((line) => /^([GS]ET_\w+) ([4-9]|\d\d)\./.exec(line)?.[1] ?? []);

/** Plugs in a camera for each `[arguments, controls]`, and gives a folder with a profile for each. */
async function plugEach(t, cases) {
  const cameras = [];
  for (const [args] of cases) cameras.push(await plug(t, args));
  const profiles = cases.map(([, controls], i) => [
    `${i}.yaml`,
    { match: { port: cameras[i].port }, controls },
  ]);
  return { cameras, folder: folderWith(Object.fromEntries(profiles)) };
}

// prettier-ignore
const PATTERNS = [
  [KIYO_PRO, { kiyo_pro_fov: 'narrow' }, ['command ff01000302', 'command ff01010302']],
  [['-u', '413c:c015'], { dell_ultrasharp_fov: 78 }, ['command ff10014e']],
  [['-u', '1532:0e08'], { kiyo_pro_ultra_iso: 400, kiyo_pro_ultra_shutter: 20000 }, ['command c0090103', 'command c0090500004e20']],
  [['-u', '291a:3369'], { anker_c200_fov: 95 }, ['view 00015f']],
  [['-u', '0fd9:0078'], { auto_exposure: 'manual', facecam_shutter: 400 }, ['shutter 9001']],
  [['-u', '0fd9:0092'], { facecam_hdr: 'on', facecam_tint: -2, facecam_noise_reduction_3d: 50 }, ['hdr 01', 'tint feff', 'noise_reduction_3d 32']],
  [['-u', '3564:fef8'], { obsbot_hdr: 'on', obsbot_tracking: 'close_up' }, ['status 010101', 'status 16020202']],
  [['-u', '2e1a:4c01'], { insta360_hdr: 'on', insta360_mirror: 'on' }, ['switches 0581', 'switches 0d81']],
];

test('each pattern sends exactly its bytes, and what can be read is verified', async (t) => {
  const { cameras, folder } = await plugEach(t, PATTERNS);
  const takesCommands = (name) => /^(kiyo|dell)_/.test(name);
  const assertStatuses = ({ json }, expected) => {
    assert.deepEqual(json.diagnostics, []);
    const controls = json.cameras.flatMap((camera) => camera.controls);
    assert.equal(controls.length, PATTERNS.flatMap(([, each]) => Object.keys(each)).length);
    for (const { name, status } of controls)
      assert.equal(status, takesCommands(name) ? 'unverifiable' : expected, name);
  };
  assertStatuses(await camprofile(['apply', '--json', folder]), 'changed');
  assertStatuses(await camprofile(['check', '--json', folder]), 'ok');
  // It reads every control that is defined, and must touch no other selector.
  await camprofile(['show']);
  assert.deepEqual(
    cameras.map(payloads),
    PATTERNS.map(([, , sent]) => sent),
  );
});

test("a BRIO's field of view and LED are set and saved, where the kernel allows the LED", async (t) => {
  const camera = await plug(t, BRIO);
  const profile = profileFile({
    controls: { logitech_brio_fov: 65, logitech_led1_mode: 'blink', logitech_led1_frequency: 20 },
  });
  if (existsSync(PRIVACY_OVERRIDE)) {
    const { output } = await camprofile(['apply', profile]);
    assert.match(output, /logitech_led1_mode.*allow_privacy_override=1/);
    await camera.assertHolds({ field_of_view: 2, led: 3 << 8 });
    writeFileSync(PRIVACY_OVERRIDE, '1');
    t.after(() => writeFileSync(PRIVACY_OVERRIDE, '0'));
  }
  await camprofile(['apply', profile]);
  // The LED's mode is byte 1 of its one control, and its frequency byte 3.
  const wanted = { field_of_view: 2, led: (20 << 24) | (2 << 8) };
  await camera.assertHolds(wanted);

  const saved = profileFile((await camprofile(['save'])).stdout);
  await camera.forget();
  await camprofile(['apply', saved]);
  await camera.assertHolds(wanted);
});

test("nothing writes a Kiyo Pro's flash memory", async (t) => {
  const camera = await plug(t, KIYO_PRO);
  await camprofile(['set', 'kiyo_pro_save=1'], { status: 1 });
  await camprofile(['reset']);
  assert.deepEqual(payloads(camera), []);
});

test('the USB id, the unit and the length must all agree, and the profile must ask', async (t) => {
  const optional = (name) => ({ [name]: { value: 1, optional: true } });
  const { cameras, folder } = await plugEach(t, [
    [[...KIYO_PRO, '--unit-length=9'], optional('kiyo_pro_hdr')],
    [['-u', '413c:c015'], optional('kiyo_pro_hdr')],
    [['-u', '1234:5678', '-x', 'logitech'], optional('logitech_led1_mode')],
    [[...KIYO_PRO, '-x', 'logitech'], optional('kiyo_pro_hdr')],
    [BRIO, STUDIO],
  ]);
  await camprofile(['apply', folder]);
  // The driver asks for the length and the capabilities by itself, before the first request.
  const asked = ['GET_LEN', 'GET_INFO', 'GET_LEN'];
  assert.deepEqual(cameras.map(unitRequests), [asked, [], [], [], []]);
  await cameras.at(-1).assertHolds(STUDIO);
});

test('a unit that is not ready has failed, and is not taken to be absent', async (t) => {
  const camera = await plug(t, [...BRIO, '--units-late=1']);
  const profile = profileFile({ controls: { gain: 5, logitech_brio_fov: 65 } });
  const result = await camprofile(['apply', '--json', profile], { status: 1 });
  assert.deepEqual(statuses(result), { gain: 'changed', logitech_brio_fov: 'failed' });
  await camprofile(['apply', profile]);
  await camera.assertHolds({ gain: 5, field_of_view: 2 });
});

test("a user's own file works for that user, and root does not load it", async (t) => {
  const camera = await plug(t, ['-u', '1234:5678', '-x', 'razer']);
  const name = 'camprofile/vendor-controls/mine.yaml';
  const lamp = { selector: 1, length: 8, commands: { on: 'ab 01' } };
  const guid = '23e49ed0-1178-4f31-ae52-d2fb8a8d3b48';
  const unit = { camera: 'Mine', usb: '1234:5678', guid, controls: { my_lamp: lamp } };
  const folder = folderWith({ [name]: { extension_units: [unit] } });
  chownSync(join(folder, name), USERS.alice.uid, 0);
  chmodSync(join(folder, name), 0o644);
  const env = { XDG_DATA_HOME: folder };
  await camprofile(['set', 'my_lamp=on'], { env, status: 1 });
  assert.deepEqual(unitRequests(camera), []);
  await camprofile(['set', 'my_lamp=on'], { env, user: USERS.alice });
  assert.deepEqual(payloads(camera), ['command ab01']);
});
