import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withSession } from '../../src/camera/camera.js';
import { choicesText, unitText, valueWithUnit } from '../../src/control/describe.js';
import { scalar } from '../../src/control/literal.js';
import { parseValue } from '../../src/control/parse-value.js';
import { cameraFrom } from '../support/cameras.js';

const controlsOf = async (listing) =>
  Object.fromEntries(
    (await withSession(cameraFrom(listing), (session) => session.enumerate())).map((control) => [
      control.name,
      control,
    ]),
  );

const STANDARD = await controlsOf(`
gain 0x00980913 (int) : min=0 max=255 step=1 default=0 value=0
exposure 0x00980911 (int) : min=0 max=255 step=1 default=0 value=0
white_balance_temperature 0x0098091a (int) : min=2500 max=7000 step=50 default=4500 value=4500
rotate 0x00980922 (int) : min=0 max=270 step=90 default=0 value=0
video_bitrate 0x009909cf (int) : min=25000 max=25000000 step=25000 default=10000000 value=10000000
exposure_time_absolute 0x009a0902 (int) : min=3 max=333 step=1 default=160 value=160
pan_absolute 0x009a0908 (int) : min=-36000 max=36000 step=3600 default=0 value=0
tilt_absolute 0x009a0909 (int) : min=-36001 max=36001 step=1 default=0 value=0
auto_exposure_bias 0x009a0913 (intmenu): min=0 max=4 default=2 value=2
  0: -1000 (0xfffffffffffffc18)
  1: -333 (0xfffffffffffffeb3)
  2: 0 (0x0)
  3: 333 (0x14d)
  4: 1000 (0x3e8)
iso_sensitivity 0x009a0917 (intmenu): min=0 max=2 default=0 value=0
  0: 0 (0x0)
  1: 100000 (0x186a0)
  2: 400000 (0x61a80)
vertical_blanking 0x009e0901 (int) : min=20 max=60000 step=1 default=45 value=45
link_frequency 0x009f0901 (intmenu): min=0 max=1 default=0 value=0
  0: 300000000 (0x11e1a300)
  1: 450000000 (0x1ad27480)
`);

const OWN_SCALES = await controlsOf(`
white_balance_temperature 0x0098091a (int) : min=0 max=255 step=1 default=128 value=128
exposure_time_absolute 0x009a0902 (u32) : min=1 max=200000 step=1 default=33000 value=1
pan_absolute 0x009a0908 (int) : min=-16 max=16 step=1 default=0 value=0
tilt_absolute 0x009a0909 (int) : min=0 max=0 step=0 default=0 value=3600
iso_sensitivity 0x009a0917 (intmenu): min=0 max=1 default=0 value=0
  0: 100 (0x64)
  1: 400 (0x190)
`);

// prettier-ignore
const ACCEPTED = {
  exposure_time_absolute: [['10ms', 100], ['2.5 ms', 25], ['1/50', 200], ['1/60 s', 167], ['1 / 60s', 167], ['0.01S', 100], ['.02 sec', 200], ['500us', 5], ['500 µs', 5], ['500μs', 5], ['2.55ms', 26], ['1/30', 333], ['1/59.94', 167]],
  white_balance_temperature: [['5200K', 5200], ['5200 k', 5200], ['5224.9K', 5200], ['5225K', 5250], ['2510 °K', 2500]],
  pan_absolute: [['-2°', -7200], ['-2deg', -7200], ['\u22122 °', -7200], ['+2.4 degrees', 7200], ['-2.6°', -10800], ['10°', 36000], ['0°', 0]],
  rotate: [['180°', 180], ['100deg', 90]],
  video_bitrate: [['4Mbit/s', 4_000_000], ['510 kbps', 500_000]],
  auto_exposure_bias: [['0EV', 2], ['-1 EV', 0], ['+1/3 ev', 3], ['-0.3EV', 1], ['0.0', 2], ['0', 0]],
  iso_sensitivity: [['ISO 400', 2], ['iso100', 1], ['160 ISO', 1]],
  vertical_blanking: [['100 lines', 100]],
  link_frequency: [['450 MHz', 1]],
};

// prettier-ignore
const REFUSED = {
  exposure_time_absolute: [
    ['1s', 'out-of-range', '1s is outside the range 0.0003..0.0333 s; the nearest valid value is 0.0333 s'],
    ['0.25ms', 'out-of-range', 'range 0.3..33.3 ms; the nearest valid value is 0.3 ms'],
    ['1/25', 'out-of-range', 'range 1/3333..1/30 s; the nearest valid value is 1/30 s'],
    ['-1ms', 'out-of-range', '0.3 ms'], ['1/0', 'invalid-value', 'not a time'], ['5200K', 'invalid-value', 'not a time'],
    ['2,5ms', 'invalid-value', 'write 2.5ms'], ['10 mss', 'invalid-value', 'such as 10ms or 1/50'], ['25.5', 'invalid-value', 'such as 10ms'],
  ],
  white_balance_temperature: [['9000K', 'out-of-range', 'range 2500..7000 K; the nearest valid value is 7000 K'], ['1/50', 'invalid-value', 'not a number']],
  pan_absolute: [['10.4°', 'out-of-range', 'range -10..10°'], ['-11deg', 'out-of-range', 'is -10 deg']],
  auto_exposure_bias: [['2EV', 'out-of-range', 'range -1..1 EV'], ['1ms', 'invalid-value', 'not an exposure value']],
  iso_sensitivity: [['ISO 800', 'out-of-range', 'range ISO 0..400']],
  gain: [['10ms', 'invalid-value', 'this control has none'], ['3dB', 'invalid-value', 'not a number'], ['+=3', 'invalid-value', 'only "camprofile set"']],
  exposure: [['10ms', 'invalid-value', 'this control has none']],
};

const rowsOf = (table) =>
  Object.entries(table).flatMap(([name, rows]) => rows.map((row) => [name, ...row]));

test.each(rowsOf(ACCEPTED))('%s: %s is %j', (name, typed, raw) => {
  expect(parseValue(STANDARD[name], scalar(typed))).toBe(BigInt(raw));
});

test.each(rowsOf(REFUSED))('%s: %s is refused as %s', (name, typed, code, advice) => {
  expect(parseValue(STANDARD[name], scalar(typed))).toEqual({
    code,
    message: expect.stringContaining(advice),
  });
});

test.each([
  ['white_balance_temperature', '200K'],
  ['exposure_time_absolute', '10ms'],
  ['pan_absolute', '0°'],
])("%s in a camera's own scale has no unit", (name, typed) => {
  expect(parseValue(OWN_SCALES[name], scalar(typed)).message).toContain('scale of its own');
  expect(unitText(OWN_SCALES[name], 1n)).toBeUndefined();
});

test('plain ISO numbers, and a range that lies, still take the unit', () => {
  expect(parseValue(OWN_SCALES.iso_sensitivity, scalar('ISO 400'))).toBe(1n);
  expect(parseValue(OWN_SCALES.tilt_absolute, scalar('-2°'), 3600n)).toBe(-7200n);
});

test.each([
  ['exposure_time_absolute', 167, '167 (16.7 ms)', '3..333 (0.3..33.3 ms); default 160'],
  ['white_balance_temperature', 5200, '5200 K', '2500..7000 K, step 50; default 4500'],
  ['pan_absolute', -7200, '-7200 (-2°)', '-36000..36000 (-10..10°), step 3600; default 0'],
  ['iso_sensitivity', 2, '400000 (ISO 400)', '0: 0, 1: 100000, 2: 400000; default 0'],
  ['gain', 7, '7', '0..255; default 0'],
])('%s is shown with its unit', (name, raw, value, choices) => {
  expect(valueWithUnit(STANDARD[name], BigInt(raw))).toBe(value);
  expect(choicesText(STANDARD[name])).toBe(choices);
});

test('every value that is shown in a unit, and every nearest value, can be typed back', () => {
  const withUnits = Object.values(STANDARD).filter((each) => unitText(each, each.default));
  expect(withUnits).toHaveLength(10);
  fc.assert(
    fc.property(fc.constantFrom(...withUnits), fc.bigInt(0n, 10n ** 6n), (control, count) => {
      const { min, max, step } = control.limits;
      const value = min + (count % ((max - min) / step + 1n)) * step;
      expect(parseValue(control, scalar(unitText(control, value)))).toBe(value);
    }),
    { numRuns: 1000 },
  );
  fc.assert(
    fc.property(fc.bigInt(1n, 9999n), fc.constantFrom('1/1', '2s', '9999999us'), (max, typed) => {
      const control = { ...STANDARD.exposure_time_absolute, limits: { min: 1n, max, step: 1n } };
      const nearest = parseValue(control, scalar(typed)).message.split('value is ')[1];
      expect(parseValue(control, scalar(nearest))).toBe(max);
    }),
  );
});
