// Units, steps and `get`, as a hotkey or a script uses them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { camprofile, getControls, loadVivid, plug, readArray, v4l2ctl } from './support/index.js';

test('units, steps and toggles reach a USB camera, each in one write', async (t) => {
  const camera = await plug(t);
  await camprofile([
    'set',
    'auto_exposure=manual',
    'exposure_time_absolute=1/50',
    'pan_absolute=-2°',
  ]);
  const names = ['exposure_time_absolute', 'pan_absolute', 'brightness', 'white_balance_automatic'];
  const before = await getControls(camera.node, names);
  assert.deepEqual([before.exposure_time_absolute, before.pan_absolute], [200, -7200]);

  camera.clearLog();
  await camprofile([
    'set',
    'exposure_time_absolute-=5ms',
    'brightness+=10',
    'white_balance_automatic=toggle',
  ]);
  const after = {
    ...before,
    exposure_time_absolute: 150,
    brightness: before.brightness + 10,
    white_balance_automatic: 1 - before.white_balance_automatic,
  };
  assert.deepEqual(await getControls(camera.node, names), after);
  assert.equal(camera.writes().length, 3);
  const { stdout } = await camprofile(['get', ...names]);
  assert.equal(stdout, names.map((name) => `${after[name]}\n`).join(''));
});

test("set takes back what get prints of each of vivid's types", async (t) => {
  const node = await loadVivid(t);
  const others = {
    boolean: 'toggle',
    integer_32_bits: '-5',
    integer_64_bits: '9007199254740993',
    menu: 'min',
    string: 'a: b',
    bitmask: '0x80000000',
    integer_menu: 'max',
    area: '3x4',
    u16_8x16_matrix: '0x20',
    u32_dynamic_array: '[20, 30]',
  };
  const names = Object.keys(others);
  const state = async () => [
    ...(await v4l2ctl(node, '-C', names.slice(0, -2).join())).trim().split('\n'),
    String(await readArray(node, 0x98f909, Uint16Array)),
    String(await readArray(node, 0x98f90d, Uint32Array)),
  ];
  const get = async () => (await camprofile(['get', ...names])).stdout.split('\n');
  const set = (values) =>
    camprofile(['set', '--strict', ...names.map((name, i) => `${name}=${values[i]}`)]);

  const [first, printedFirst] = [await state(), await get()];
  await set(Object.values(others));
  const [second, printedSecond] = [await state(), await get()];
  for (const [i, line] of second.entries()) assert.notEqual(line, first[i]);
  await set(printedFirst);
  assert.deepEqual(await state(), first);
  await set(printedSecond);
  assert.deepEqual(await state(), second);
});
