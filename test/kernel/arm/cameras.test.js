// The main job on ARM, where structs and 64-bit values are laid out differently. Runs on Node 18.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { profileFile } from '../support/files.js';
import { camprofile, run, start } from '../support/processes.js';
import { findNodes, getControls, setControls, v4l2ctl } from '../support/v4l2.js';
import { waitFor } from '../support/wait.js';

const { USERLAND, VIVID } = process.env;
const vivid = findNodes(/\/vivid\.0\//)[VIVID];

test('this is the processor that it should be', () => {
  assert.equal(process.arch, { arm64: 'arm64', armhf: 'arm' }[USERLAND]);
});

test('a value of every type arrives on vivid, and is read back', async () => {
  const profile = profileFile(`
controls:
  hue: -100
  boolean: off
  integer_32_bits: min
  integer_64_bits: 9223372036854775806
  menu: Menu Item 4
  integer_menu: "42"
  bitmask: 0x00400010
  string: abc
  area: 640x480
  u32_1_element_array: 131072
  u16_8x16_matrix: 300
  u8_2x3x4x5_array: 30
  u32_dynamic_array: [10, 50, 90]
`);
  await camprofile(['apply', profile, '-d', vivid]);
  const listing = await v4l2ctl(vivid, '--list-ctrls');
  for (const [name, value] of Object.entries({
    hue: '-100',
    boolean: '0',
    integer_32_bits: '-2147483648',
    integer_64_bits: '9223372036854775806',
    menu: '4',
    integer_menu: '8',
    bitmask: String(0x00400010),
    string: "'abc'",
    area: '640x480',
  })) {
    assert.equal(new RegExp(`^ *${name} 0x.* value=(\\S+)`, 'm').exec(listing)?.[1], value, name);
  }
  const elementsOf = async (name) =>
    (await v4l2ctl(vivid, '-C', name)).replace(/^.*:/gm, '').match(/\d+/g).map(Number);
  assert.deepEqual(await elementsOf('u32_1_element_array'), [131072]);
  assert.deepEqual(await elementsOf('u16_8x16_matrix'), Array(128).fill(300));
  assert.deepEqual(await elementsOf('u8_2x3x4x5_array'), Array(120).fill(30));
  assert.deepEqual((await elementsOf('u32_dynamic_array')).slice(0, 3), [10, 50, 90]);

  await setControls(vivid, { integer_64_bits: 5 });
  const { json } = await camprofile(['check', '--json', profile, '-d', vivid], { status: 2 });
  const drifted = json.cameras[0].controls.filter(({ status }) => status !== 'ok');
  assert.deepEqual(
    drifted.map(({ name }) => name),
    ['integer_64_bits'],
  );
});

test('a button is pressed', async () => {
  await camprofile(['set', '-d', vivid, 'inject_vidioc_reqbufs_error=1']);
  const streaming = ['v4l2-ctl', '-d', vivid, '--stream-mmap', '--stream-count=1'];
  assert.match((await run(streaming, { status: null })).output, /REQBUFS/);
});

test('apply sets a USB camera, and the daemon corrects its drift', async (t) => {
  const controls = { auto_exposure: 1, exposure_time_absolute: 300, brightness: 77 };
  const profile = profileFile({ match: { serial: USERLAND }, on_drift: 'correct', controls });
  const { json } = await camprofile(['apply', '--json', profile]);
  const node = json.cameras[0].path;
  assert.deepEqual(await getControls(node, Object.keys(controls)), controls);
  const lastBrightness = () =>
    readFileSync('/usb.log', 'utf8')
      .match(/(?<=^SET_CUR 2\.02 )\d+/gm)
      .at(-1);
  assert.equal(lastBrightness(), '77');

  const daemon = start(t, ['camprofile', 'watch', profile]);
  await waitFor('the daemon to start', () => /watching/.test(daemon.output));
  for (const brightness of [1, 2]) {
    await setControls(node, { brightness });
    await waitFor('the correction', () => lastBrightness() === '77');
  }
  assert.equal(await daemon.stop(), 0, daemon.output);
});
