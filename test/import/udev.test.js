import { expect, test } from 'vitest';
import { imported, matching } from './support.js';

const RUN = 'RUN+="/usr/bin/v4l2-ctl -d $devnode -c gain=1"';
const USB = 'ATTRS{idVendor}=="1A2B", ATTRS{idProduct}=="3c4d"';

test.each([
  [`${USB}, ATTRS{serial}=="007", ATTR{index}=="0"`, { usb: '1a2b:3c4d', serial: '007', index: 0 }],
  ['ENV{ID_VENDOR_ID}=="1a2b",ENV{ID_MODEL_ID}=="3c4d"', { usb: '1a2b:3c4d' }],
  ['KERNELS=="1-2.10:1.0", KERNEL=="video[0-9]*"', { port: '1-2.10' }],
  ['ATTRS{product}=="Desk Cam"', { name: 'Desk Cam*' }],
  ['KERNEL=="v4l-subdev*", ATTR{name}=="ov5647*"', { name: 'ov5647*', kind: 'subdev' }],
  ['ATTR{name}=="ov5647*"', [{ name: 'ov5647*' }, { name: 'ov5647*', kind: 'subdev' }]],
  ['ENV{ID_SERIAL}=="Acme_Cam"', { path: '/dev/v4l/by-id/usb-Acme_Cam-video-index0' }],
  ['DRIVERS=="uvcvideo"', { driver: 'uvcvideo' }],
  ['ATTR{name}=="A|B"', [{ name: 'A' }, { name: 'B' }]],
  ['ACTION=="add|change"', 'any'],
])('%s is a match', (conditions, match) => {
  const result = imported(`SUBSYSTEM=="video4linux", ${conditions}, ${RUN}`);
  expect([result.match, result.controls, result.warnings]).toEqual([match, { gain: 1 }, []]);
});

test.each(['/dev/%k', '%N', '$env{DEVNAME}', '/dev/video%n', '/dev/$name', '/dev/video0'])(
  "%s is the rule's own camera",
  (node) => {
    const rule = `${USB}, PROGRAM="/usr/bin/v4l2-ctl -d ${node} -c gain=1"`;
    expect(imported(rule).match).toEqual({ usb: '1a2b:3c4d' });
  },
);

test('rules for one camera add up, and another camera gets its own profile', () => {
  const { all } = imported(`${USB}, ${RUN}
ATTR{name}=="Other", ${RUN}
ATTR{index}=="0", ${USB}, RUN+="v4l2-ctl -d %N -c hue=2"`);
  expect(all.map(({ controls }) => controls)).toEqual([{ gain: 1, hue: 2 }, { gain: 1 }]);
});

test.each([
  `ACTION=="remove", GOTO="end"\nATTR{name}!="A", GOTO="end"\n${RUN}\nLABEL="end"`,
  `ATTR{name}=="A", GOTO="a"\nGOTO="end"\nLABEL="a"\n${RUN}\nLABEL="end"`,
  `ATTR{name}!="B", GOTO="next"\nLABEL="next"\nATTR{name}=="A", ${RUN}`,
])('conditions hold across a GOTO (%#)', (rules) => {
  const { match, warnings } = imported(rules);
  expect([match, warnings]).toEqual([{ name: 'A' }, []]);
});

test('a condition that a match cannot hold never widens it to every camera', () => {
  const { match, warnings } = imported(`ATTRS{idVendor}=="1a2b", ${RUN}`);
  expect(match).toBeUndefined();
  expect(warnings).toEqual(matching(/idVendor.*--device/));
});

test('says what it cannot follow', () => {
  const { controls, warnings } = imported(`ACTION=="remove", ${RUN}
SUBSYSTEM=="video4linux", RUN+="/usr/local/bin/camera.sh"
SUBSYSTEM=="video4linux", RUN+="v4l2-ctl -c gain=1`);
  expect(controls).toEqual({});
  expect(warnings).toEqual(matching(/^1: .*unplugged/, /^2: .*import that/, /^3: .*quotes/));
});
