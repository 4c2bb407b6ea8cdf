// One-shot commands on vivid, which has a control of nearly every type and flag.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  camprofile,
  controlIn,
  folderWith,
  getControls,
  listControls,
  loadVivid,
  profileFile,
  readArray,
  run,
  setControls,
  statuses,
  stream,
  traceIoctls,
} from './support/index.js';

const ARRAYS = {
  u32_1_element_array: [0x98f908, Uint32Array],
  u16_8x16_matrix: [0x98f909, Uint16Array],
  u8_2x3x4x5_array: [0x98f90a, Uint8Array],
  u32_dynamic_array: [0x98f90d, Uint32Array],
  s32_2_element_array: [0x98f90f, Int32Array],
  s64_5_element_array: [0x98f910, BigInt64Array],
};
const hasSignedArrays = !readFileSync('/proc/version', 'utf8').includes('version 6.1.');

const arrayOf = (node, name) => readArray(node, ...ARRAYS[name]);
const count = (length, from) => Array.from({ length }, (_, index) => from + index);

async function listedValues(node) {
  const steady = (await listControls(node)).filter(({ flags }) => !flags.includes('volatile'));
  return Object.fromEntries(steady.map(({ name, fields }) => [name, fields.value]));
}

/** A value that v4l2-ctl prints, as text in the form that our JSON gives it. */
function normalise(type, text) {
  if (type === 'bitmask') return String(Number(text) >>> 0);
  return type === 'str' ? text.replace(/^'(.*)'$/, '$1') : text;
}

/** v4l2-ctl 1.22 is older than these flags and this type, and prints their numbers. */
const NEWER_FLAGS = { 0x800: 'dynamic-array', 0x1000: 'has-min-max' };
const RECT_TYPE = '107';

const namesOf = (flag) =>
  flag.startsWith('0x')
    ? Array.from({ length: 31 }, (_, bit) => Number(flag) & (1 << bit))
        .filter(Boolean)
        .map((bit) => NEWER_FLAGS[bit] ?? bit)
    : [flag];

function assertShownAlike(shown, { name, id, type, fields, flags, menu }) {
  const knownFlags = flags.flatMap(namesOf);
  const isRect = fields.type === RECT_TYPE;
  assert.deepEqual([shown.id, shown.type], [id, isRect ? 'rect' : type], name);
  assert.deepEqual(shown.flags.toSorted(), knownFlags.toSorted(), name);
  const hasValue = !isRect && !['write-only', 'volatile'].some((flag) => flags.includes(flag));
  for (const key of ['min', 'max', 'step', 'default', ...(hasValue ? ['value'] : [])]) {
    if (!(key in fields)) continue;
    const actual = shown[key]?.width ? `${shown[key].width}x${shown[key].height}` : shown[key];
    assert.equal(String(actual), normalise(type, fields[key]), `${name}'s ${key}`);
  }
  const label = (text) => (type === 'intmenu' ? text.split(' ')[0] : text);
  const items = (shown.menu ?? []).map((item) => [item.index, String(item.label)]);
  assert.deepEqual(
    items,
    menu.map((item) => [item.index, label(item.label)]),
    name,
  );
}

test('every control is shown as v4l2-ctl shows it', async (t) => {
  const node = await loadVivid(t);
  const listed = await listControls(node);
  const result = await camprofile(['show', '--json', '-d', node]);
  assert.ok(listed.length > 60);
  const shownNames = result.json.cameras[0].controls.map(({ name }) => name);
  const unlisted = hasSignedArrays ? ['s32_2_element_array'] : []; // v4l2-ctl 1.22 cannot read it
  const listedNames = [...listed.map(({ name }) => name), ...unlisted];
  assert.deepEqual(shownNames.toSorted(), listedNames.toSorted());
  for (const control of listed) assertShownAlike(controlIn(result, control.name), control);

  const { stdout } = await camprofile(['show', '-d', node]);
  for (const name of listedNames) assert.match(stdout, new RegExp(`\\b${name}\\b`));
});

test('a value of every type arrives', async (t) => {
  const node = await loadVivid(t);
  const matrix = count(8, 0).map((row) => count(16, 100 + 16 * row));
  const fourDimensions = count(120, 0).map((index) => 16 + (index % 17));
  const profile = profileFile(`
controls:
  hue: -100
  boolean: off
  integer_32_bits: min
  integer_64_bits: 9223372036854775806
  menu: Menu Item 4
  integer_menu: "42"
  bitmask: 0x80400010
  string: "aé"
  area: 640x480
  u32_1_element_array: 131072
  u16_8x16_matrix: ${JSON.stringify(matrix)}
  u8_2x3x4x5_array: ${JSON.stringify(fourDimensions)}
  u32_dynamic_array: [10, 50, 90]
  s32_2_element_array: { value: [-10, 7], optional: true }
  s64_5_element_array: { value: [-10, -1, 0, 1, 10], optional: true }
`);
  await camprofile(['apply', profile]);

  const values = await listedValues(node);
  const expected = {
    hue: '-100',
    boolean: '0',
    integer_32_bits: '-2147483648',
    integer_64_bits: '9223372036854775806',
    menu: '4',
    integer_menu: '8',
    bitmask: String(0x80400010 | 0),
    string: "'aé'",
    area: '640x480',
  };
  for (const [name, value] of Object.entries(expected)) assert.equal(values[name], value, name);
  assert.deepEqual(await arrayOf(node, 'u32_1_element_array'), [131072]);
  assert.deepEqual(await arrayOf(node, 'u16_8x16_matrix'), matrix.flat());
  assert.deepEqual(await arrayOf(node, 'u8_2x3x4x5_array'), fourDimensions);
  assert.deepEqual(await arrayOf(node, 'u32_dynamic_array'), [10, 50, 90]);
  if (hasSignedArrays) {
    assert.deepEqual(await arrayOf(node, 's32_2_element_array'), [-10, 7]);
    assert.deepEqual(await arrayOf(node, 's64_5_element_array'), [-10n, -1n, 0n, 1n, 10n]);
  }
  await camprofile(['check', profile]);
});

test('save, a change and apply restore the state, and press no button', async (t) => {
  const node = await loadVivid(t);
  const profile = join(folderWith(), 'saved.yaml');
  await setControls(node, { brightness: 33, menu: 1, string: 'abc', u16_8x16_matrix: 99 });
  const saved = await listedValues(node);
  await camprofile(['save', '--all', '-o', profile]);
  await camprofile(['check', profile]);

  await setControls(node, { brightness: 1, menu: 4, string: 'zz', u16_8x16_matrix: 20 });
  await setControls(node, { integer_64_bits: 5, bitmask: 16, test_pattern: 3, boolean: 0 });
  await camprofile(['check', profile], { status: 2 });
  const ioctls = await traceIoctls(node, ['apply', '--force', profile]);
  assert.deepEqual(await listedValues(node), saved);
  assert.deepEqual(await arrayOf(node, 'u16_8x16_matrix'), Array(128).fill(99));

  const writes = ioctls.filter(({ name }) => name.startsWith('S_'));
  const ids = writes.flatMap(({ line }) => [...line.matchAll(/\bid=(0x\w+)/g)]);
  const written = new Set(ids.map(([, id]) => Number(id)));
  const controls = await listControls(node);
  const touched = controls.filter(({ id }) => written.has(id));
  assert.ok(touched.length > 40, 'the trace shows the writes');
  assert.deepEqual(
    touched.filter(({ type }) => type === 'button'),
    [],
  );
});

test("a rectangle is held against the driver's limits, on a kernel that has one", async (t) => {
  const node = await loadVivid(t);
  const rect = (await listControls(node)).find(({ name }) => name === 'rect');
  if (!rect) return camprofile(['show', 'rect'], { status: 1 });
  const sized = (width) =>
    profileFile({ controls: { rect: { left: 1, top: 2, width, height: 4 } } });
  await camprofile(['apply', sized(1000)]);
  const { output } = await camprofile(['apply', sized(1001)], { status: 1 });
  assert.match(output, /width.*1\.\.1000/);
  assert.deepEqual(await readArray(node, rect.id, Uint32Array), [1, 2, 1000, 4]);
});

test('only `set` presses a button', async (t) => {
  const node = await loadVivid(t);
  const button = 'inject_vidioc_streamon_error';
  const canStream = async () => {
    const command = ['v4l2-ctl', '-d', node, '--stream-mmap', '--stream-count=1'];
    return !(await run(command, { status: null })).output.includes('STREAMON');
  };
  const result = await camprofile(['apply', '--json', profileFile({ controls: { [button]: 1 } })]);
  assert.deepEqual(statuses(result), { [button]: 'skipped: action' });
  await camprofile(['reset']);
  assert.equal(await canStream(), true);
  await camprofile(['set', `${button}=1`]);
  assert.equal(await canStream(), false);
});

test('read-only and inactive controls are skipped, which only --strict minds', async (t) => {
  const node = await loadVivid(t);
  const profile = profileFile({ controls: { read_only_integer_32_bits: 5, gain: 9, hue: 7 } });
  assert.deepEqual(statuses(await camprofile(['apply', '--json', profile])), {
    read_only_integer_32_bits: 'skipped: read-only',
    gain: 'skipped: inactive',
    hue: 'changed',
  });
  assert.deepEqual(await getControls(node, ['hue']), { hue: 7 });
  await camprofile(['apply', '--strict', profile], { status: 1 });
});

test('a mode makes its volatile control writable in the same run', async (t) => {
  const node = await loadVivid(t);
  const controls = { gain: 201, gain_automatic: 0 };
  const profile = profileFile({ controls });
  const prediction = await camprofile(['check', '--json', profile], { status: 2 });
  assert.deepEqual(statuses(prediction), { gain: 'drift', gain_automatic: 'drift' });
  await camprofile(['apply', profile]);
  assert.deepEqual(await getControls(node, Object.keys(controls)), controls);
});

test('a grabbed control fails as "in use": alone, or with --atomic undoing the rest', async (t) => {
  const node = await loadVivid(t);
  const profile = profileFile({ controls: { brightness: 50, enable_capture_scaler: 0 } });
  await stream(t, node);
  await camprofile(['apply', '--atomic', profile], { status: 1 });
  assert.deepEqual(await getControls(node, ['brightness']), { brightness: 128 });
  const { output } = await camprofile(['apply', profile], { status: 1 });
  assert.match(output, /enable_capture_scaler.*in use/);
  assert.deepEqual(await getControls(node, ['brightness']), { brightness: 50 });
});

test('reset restores defaults, and an array only when it is named', async (t) => {
  const node = await loadVivid(t);
  const defaults = await listedValues(node);
  await setControls(node, { brightness: 3, menu: 1, bitmask: 16, u32_1_element_array: 99 });
  await camprofile(['reset']);
  assert.deepEqual(await listedValues(node), defaults);
  assert.deepEqual(await arrayOf(node, 'u32_1_element_array'), [99]);
  await camprofile(['reset', 'u32_1_element_array']);
  assert.deepEqual(await arrayOf(node, 'u32_1_element_array'), [24]);
});
