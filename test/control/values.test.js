import { describe, expect, test } from 'vitest';
import { literalOf, parseValue } from '../../src/control/parse-value.js';
import { applyControls, cameraFrom, controlsText } from '../support/cameras.js';
import { machine } from '../support/machine.js';

const LISTING = `
level 0x00981901 (int) : min=-10 max=200 step=1 default=7 value=1
stepped 0x00981902 (int) : min=3 max=100 step=10 default=3 value=3
toggle 0x00981903 (bool) : default=0 value=0
narrow 0x00981904 (int) : min=0 max=1 step=1 default=0 value=0
wide 0x00981905 (int64) : min=-9223372036854775808 max=9223372036854775807 step=1 default=0 value=0
mask 0x00981906 (bitmask): max=0x80000005 default=0x00000001 value=0x00000001
text 0x00981907 (str) : min=2 max=6 step=2 value='ab' flags=has-payload
grid 0x00981908 (u8) : min=0 max=9 step=1 default=0 dims=[2][2] flags=has-payload
chain 0x00981909 (u16) : min=0 max=9 step=1 default=0 dims=[3] flags=has-payload, dynamic-array
size 0x0098190a (area) : value=1x1 flags=has-payload
box 0x0098190b (rect) : value=(0,0)/1x1 flags=has-payload
lamp 0x0098190c (menu) : min=2 max=6 default=2 value=2
  2: Off
  3: On
  5: Slow Blink
  6: Fast Blink
iso 0x0098190d (intmenu): min=0 max=2 default=0 value=0
  0: 2 (0x2)
  1: -300 (0xfffffffffffffed4)
  2: 400000 (0x61a80)
tier 0x0098190e (menu) : min=0 max=4 default=0 value=0
  0: 1
  1: 1b
  2: 1.1
  3: 2
  4: 11
power_line_frequency 0x00980918 (menu) : min=0 max=2 default=0 value=0
  0: Disabled
  1: 50 Hz
  2: 60 Hz
`;

const exposure = (items, initial) =>
  `auto_exposure 0x009a0901 (menu) : min=0 max=3 default=${initial} value=${initial}\n${items.join('\n')}`;
const meaning = (name, typed, listing = LISTING) =>
  applyControls(cameraFrom(listing), { [name]: typed });

// prettier-ignore
const ACCEPTED = {
  level: [['140', 140], ['-10', -10], ['+5', 5], ['010', 10], ['0x1F', 31], ['"128"', 128], ["'12'", 12], ['140.0', 140], ['0%', -10], ['50%', 95], ['12.5 %', 16], ['100%', 200], ['min', -10], ['MAX', 200], ['Default', 7], ['{ value: 3 }', 3]],
  stepped: [['13', 13], ['55%', 53], ['100%', 93], ['max', 93]],
  toggle: [['true', 1], ['FALSE', 0], ['On', 1], ['off', 0], ['yes', 1], ['no', 0], ['"no"', 0], ['1', 1], ['0', 0]],
  narrow: [['on', 1], ['No', 0]],
  wide: [['9223372036854775807', '9223372036854775807'], ['0x20000000000001', '9007199254740993']],
  mask: [['5', 5], ['0x80000001', 0x80000001], ['-2147483648', 0x80000000], ['default', 1]],
  text: [['abcd', 'abcd'], ['"é"', 'é'], ['0012', '0012'], ['no', 'no']],
  grid: [['[[1, 2], [3, 4]]', [[1, 2], [3, 4]]], ['[1, 2, 3, 4]', [[1, 2], [3, 4]]], ['max', [[9, 9], [9, 9]]]],
  chain: [['[1]', [1]], ['[1, 2, 3]', [1, 2, 3]]],
  size: [['1920x1080', { width: 1920, height: 1080 }], ['{ Width: 2, height: 3 }', { width: 2, height: 3 }]],
  box: [['{ left: -1, top: 2, width: 3, height: 4 }', { left: -1, top: 2, width: 3, height: 4 }]],
  lamp: [['3', 3], ['"5"', 5], ['Off', 2], ['off', 2], ['on', 3], ['slow_blink', 5], ['fast', 6], ['max', 6], ['default', 2]],
  iso: [['2', 2], ['"2"', 0], ['"1"', 1], ['400000', 2], ['-300', 1]],
  tier: [['1', 1], ['"1"', 0], ['1B', 1], ['1.1', 2], ['11', 4], ['"2"', 3], ['"4"', 4], ['2.0', 3], ['1.0', 0]],
  power_line_frequency: [['1', 1], ['50 Hz', 1], ['50hz', 1], ['60_hz', 2], ['"60"', 2], ['50', 1], ['60.0', 2], ['1.0', 1], ['DISABLED', 0]],
};

// prettier-ignore
const REFUSED = {
  level: [['201', 'nearest valid value is 200'], ['-11', 'nearest valid value is -10'], ['1.5', 'use 1 or 2'], ['1,5', 'comma'], ['"1,5"', 'comma'], ['101%', '100%'], ['abc', 'not a number'], ['on', 'not a number'], ['""', 'missing'], ['[1]', 'one value'], ['.inf', 'not a number']],
  stepped: [['10', 'are 3 and 13'], ['100', 'is 93']],
  toggle: [['2', 'outside the range 0..1'], ['maybe', 'on or off'], ['50%', 'on or off']],
  wide: [['9223372036854775808', 'is 9223372036854775807']],
  mask: [['2', 'outside the mask 0x80000005'], ['0x100000000', 'outside the mask']],
  text: [['abc', 'make it 2 or 4 bytes'], ['éééé', '8 bytes long'], ['"a\\0"', 'zero byte']],
  grid: [['[1, 2, 3]', 'a flat list of 4'], ['[[1, 2], [3]]', 'nested as 2x2'], ['[1, 2, 3, 10]', 'at element 4']],
  chain: [['[]', '1..3 values'], ['[1, 2, 3, 4]', '1..3 values']],
  size: [['0x1', 'sides of 1..'], ['big', '1920x1080']],
  box: [['{ width: 1, height: 1 }', 'left: 0'], ['{ left: 0, top: 0, width: -1, height: 1 }', 'negative']],
  lamp: [['4', '"Off" (2), "On" (3)'], ['0', 'no menu item 0'], ['blink', 'fits several'], ['Slwo Blink', 'did you mean "Slow Blink"']],
  tier: [['3.0', 'no menu item 3.0']],
  iso: [['1.0', 'no menu item 1.0']],
  power_line_frequency: [['55', 'no menu item 55'], ['hz', 'fits several']],
};

const rowsOf = (table) =>
  Object.entries(table).flatMap(([name, rows]) => rows.map((row) => [name, ...row]));

test.each(rowsOf(ACCEPTED))('%s: %s is %j', async (name, typed, actual) => {
  expect(await meaning(name, typed)).toMatchObject({ controls: [{ actual }], errors: [] });
});

test.each(rowsOf(REFUSED))('%s: %s is refused with "%s"', async (name, typed, advice) => {
  expect(await meaning(name, typed)).toMatchObject({
    changed: false,
    errors: [{ line: 2, column: name.length + 5, message: expect.stringContaining(advice) }],
  });
});

test.each([
  ['iso', '2', '2 is taken as an index, which is the item "400000"; for the item "2", write 2.0'],
  ['tier', '1', '1 is taken as an index, which is the item "1b"; for the item "1", write 1.0'],
  ['tier', '1.0', undefined],
  ['tier', '"1"', undefined],
  ['tier', '4', undefined],
])('%s: %s says which item was taken, if it could be two', async (name, typed, remark) => {
  const files = { 'cam.txt': LISTING, 'p.yaml': controlsText({ [name]: typed }) };
  const { diagnostics } = await machine({}, files).json('apply', 'p.yaml', '-d', 'cam.txt');
  const remarks = diagnostics.filter(({ code }) => code !== 'described-camera');
  expect(remarks.map(({ message }) => message)).toEqual(remark ? [`${name}: ${remark}`] : []);
});

test("a rectangle keeps within the driver's sides, unless the present one does not", () => {
  const side = { min: 10n, max: 100n, step: 1n };
  const control = { type: 'rect', flags: [], dims: [], sideLimits: { width: side, height: side } };
  const [fits, tall] = [50, 101].map((height) => ({ left: 0, top: 0, width: 50, height }));
  expect(parseValue(control, literalOf(fits), fits)).toEqual(fits);
  expect(parseValue(control, literalOf(tall), fits).message).toMatch(/height of 101 .* 10..100/);
  expect(parseValue(control, literalOf(tall), tall)).toEqual(tall);
});

describe('auto_exposure', () => {
  const [auto, manual, shutter, aperture] = [
    '0: Auto Mode',
    '1: Manual Mode',
    '2: Shutter Priority Mode',
    '3: Aperture Priority Mode',
  ];

  test.each([
    ['auto', [manual, aperture], 1, 3],
    ['true', [auto, manual], 1, 0],
    ['on', [manual, shutter], 1, 2],
    ['auto', [auto, manual, aperture], 3, 3],
    ['false', [auto, manual], 0, 1],
    ['Manual', [manual, aperture], 3, 1],
    ['shutter', [manual, shutter, aperture], 3, 2],
  ])('%s among %j', async (typed, items, initial, actual) => {
    expect(
      (await meaning('auto_exposure', typed, exposure(items, initial))).controls,
    ).toMatchObject([{ actual }]);
  });

  test('says so when the camera has no such mode', async () => {
    const { errors } = await meaning('auto_exposure', 'auto', exposure([manual], 1));
    expect(errors[0].message).toContain('no automatic mode');
  });
});
