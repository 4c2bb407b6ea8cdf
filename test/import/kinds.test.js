import { describe, expect, test } from 'vitest';
import { READERS } from '../../src/import/readers.js';
import { cameraFrom } from '../support/cameras.js';
import { tempFolder } from '../support/folders.js';
import { SAMPLES } from './samples.js';
import { changesBy, imported, matching, named } from './support.js';

test.each(READERS.map(({ name }) => name))('%s is detected, and applies', async (kind) => {
  // mjpg-streamer has no flag for the focus.
  const focus = kind === 'octopi' ? {} : { focus_automatic_continuous: 0, focus_absolute: 30 };
  for (const device of [undefined, await named()]) {
    const result = imported(SAMPLES[kind], { device });
    expect(result).toMatchObject({ from: kind, warnings: [] });
    expect(await changesBy(result)).toEqual({ brightness: 140, ...focus });
  }
});

describe('gpfl', () => {
  const gpfl = (...lines) => imported(['#V4L2/CTRL/0.0.2', ...lines].join('\n'));

  test('the id decides, and long numbers and invented menu bounds do no harm', () => {
    const { controls, warnings } = gpfl(
      '#Helligkeit',
      'ID{0x00980900};CHK{0:255:1:0}=VAL{7}',
      'ID{0x009a0908};CHK{-36000:36000:3600:0}=VAL{-36000}',
      'ID{0x009a0901};CHK{0:1:1:3}=VAL{3}',
      '#Gain',
      'ID{0x009a2009};CHK{0:0:0:0}=VAL64{5000000000}',
      '#Title',
      'ID{0x0098f905};CHK{0:9:1:0}=STR{"on: "x""}',
      '#Lamp Mode',
      'ID{0x0a046d05};CHK{0:3:1:3}=VAL{2}',
    );
    expect(warnings).toEqual([]);
    expect(controls).toEqual({
      brightness: 7,
      pan_absolute: -36000,
      auto_exposure: 3,
      [0x009a2009]: 5000000000,
      title: 'on: "x"',
      lamp_mode: { value: 2, optional: true },
    });
  });

  test('leaves out actions, held values, invalid values and broken lines', () => {
    const { controls, warnings } = gpfl(
      'ID{0x0098091a};CHK{0:9000:1:0}=VAL{3000}',
      'ID{0x0098090c};CHK{0:1:1:1}=VAL{1}',
      'ID{0x009a0920};CHK{-1:1:1:0}=VAL{1}',
      'ID{0x00980900};CHK{0:100:1:0}=VAL{240}',
      'ID{0x00980901};CHK{0:1',
    );
    expect(controls).toEqual({ white_balance_automatic: 'on' });
    expect(warnings).toEqual(matching(/^2: .*automatic/, /^4: .*action/, /^5: .*0\.\.100/, /^6:/));
  });
});

describe('cameractrls', () => {
  const PRESETS = `[DEFAULT]
Gain: 20
[preset_2]
auto_exposure = manual_mode
exposure_time_absolute = 600
fps = 15
[preset_1]
auto_exposure = aperture_priority_mode
exposure_time_absolute = 200
power_line_frequency = 50_hz
exposure_dynamic_framerate = f
pixelformat = MJPG
resolution = 1280x720
fps = 7.5
`;

  test('presets are scenes, and the first is also the base', async () => {
    const result = imported(PRESETS);
    const base = { gain: 20, power_line_frequency: 1, exposure_dynamic_framerate: 0 };
    expect(await changesBy(result)).toEqual(base);
    expect(await changesBy(result, { scene: 'preset_1' })).toEqual(base);
    expect(await changesBy(result, { scene: 'preset_2' })).toEqual({
      ...base,
      auto_exposure: 1,
      exposure_time_absolute: 600,
    });
    expect(result.format).toEqual({ pixel_format: 'MJPG', size: '1280x720', fps: 7.5 });
    expect(result.warnings).toEqual(matching(/^9: .*automatic/, /^6: fps=15 .*scene/));
  });

  test('its percent counts from the default, so it takes a camera', async () => {
    const text =
      '[preset_1]\nbrightness = 60%%\ngain = 100%\nfocus_absolute = 9%%\nsharpness=900%%';
    expect(imported(text).controls).toEqual({});
    expect(imported(text).warnings[0]).toMatch(/percent.*--device/);
    expect(imported(text, { device: await named() }).controls).toEqual({
      brightness: 144,
      gain: 32,
      focus_absolute: 0,
      sharpness: 15,
    });
  });

  test("an integer menu holds its item's value, not its index", async () => {
    const listing = 'flicker 0x00981901 (intmenu): min=0 max=2 default=0 value=0\n0: 2\n1: 0\n2: 1';
    const text = '[preset_1]\nflicker = 1';
    expect(imported(text).controls).toEqual({ flicker: '1' });
    const device = await named(cameraFrom(listing));
    expect(imported(text, { device }).controls).toEqual({ flicker: '1' });
  });

  test('keeps the vendor controls that we have, and no action', () => {
    const { controls, warnings } = imported(
      '[preset_1]\nlogitech_brio_fov = 78\nkiyo_pro_save = 1\nankerwork_hdr = on\npan_speed = 0',
    );
    expect(controls).toEqual({ logitech_brio_fov: { value: '78', optional: true } });
    expect(warnings).toEqual(matching(/action/, /vendor control/, /action/));
  });

  test.each([
    ['usb-046d_0825_0A1B2C3D-video-index0', 'by-id', { usb: '046d:0825', serial: '0A1B2C3D' }],
    ['usb-Acme_Cam_4000-video-index0', 'by-id', {}],
    ['pci-0000:00:14.0-usb-0:2:1.0-video-index0', 'by-path', {}],
  ])("the file's name %s is the camera", (link, folder, more) => {
    expect(imported(SAMPLES.cameractrls, { file: `config/${link}.ini` }).match).toEqual({
      path: `/dev/v4l/${folder}/${link}`,
      ...more,
    });
  });
});

test('crowsnest: each camera is a profile, and libcamera is left out', () => {
  const { all, warnings } = imported(`[cam left]
device: /dev/v4l/by-id/usb-Acme_Cam_1-video-index0
resolution: 1280x720
max_fps: 15
v4l2ctl: gain=0x10,
  contrast=4
#v4l2ctl: gain=9
[cam right]
mode: camera-streamer
device: /dev/video2
custom_flags: --camera-format=yuyv
v4l2ctl: AfMode=2,Brightness=3
[cam ribbon]
device: /base/soc/i2c0mux/i2c@1/sensor@10
`);
  expect(all.map(({ name, controls, format }) => [name, controls, format])).toEqual([
    ['left', { gain: 16, contrast: 4 }, { pixel_format: 'MJPG', size: '1280x720', fps: 15 }],
    ['right', { brightness: 3 }, { pixel_format: 'YUYV' }],
  ]);
  expect(warnings).toEqual(matching(/^13: .*libcamera/, /^12: AfMode=2 .*libcamera/));
});

test("crowsnest: the streamers' own options set controls too", () => {
  const { controls, warnings } = imported(`[cam 1]
v4l2ctl: 'gain=1,contrast=2'
custom_flags: --quality=80 --brightness=9 --flip-vertical 1 --hue=auto \
--camera-options="sharpness=3" --camera-options=AfMode=2`);
  expect(controls).toEqual({
    gain: 1,
    contrast: 2,
    brightness_automatic: { value: 'off', optional: true },
    brightness: 9,
    hue_automatic: 'on',
    vertical_flip: 'on',
    sharpness: 3,
  });
  expect(warnings).toEqual(matching(/AfMode/));
});

describe('motion', () => {
  test("a camera's file goes on top of the main one", () => {
    const folder = tempFolder({
      'porch.conf': 'videodevice /dev/video2\nwidth 1280\nheight 720',
      'more/yard.conf': 'video_device /dev/video4\nvideo_params gain=2,palette=8,input=1',
      'more/street.conf': 'netcam_url rtsp://street.example/',
    });
    const { all, warnings } = imported(
      'width 640\nheight 480\nvideo_params gain=1\ncamera /absent/porch.conf\ncamera_dir more\ncamera gone.conf',
      { file: `${folder}/motion.conf` },
    );
    expect(all.map((each) => [each.name, each.match.path, each.controls, each.format])).toEqual([
      ['porch', '/dev/video2', { gain: 1 }, { size: '1280x720' }],
      ['yard', '/dev/video4', { gain: 2 }, { pixel_format: 'MJPG', size: '640x480' }],
    ]);
    expect(warnings).toEqual(matching(/not a V4L2 camera/, /^6: .*gone.conf/, /input=1/));
  });

  test('a line of controls that a later one replaces is told', () => {
    const { controls, warnings } = imported('video_params gain=1\nvideo_params hue=2');
    expect([controls, warnings]).toEqual([{ hue: 2 }, matching(/^1: .*gain=1.*only the last/)]);
  });

  test('the options of old releases count in 256ths, and 0 is off', async () => {
    const text = 'videodevice /dev/video0\ncontrast 64\nhue 0\npower_line_frequency 1';
    expect(imported(text).warnings).toEqual(matching(/contrast=64 .*--device/));
    expect(imported(text, { device: await named() }).controls).toEqual({
      contrast: 50,
      power_line_frequency: '50 Hz',
    });
  });
});

describe('OBS', () => {
  const collection = (...all) =>
    JSON.stringify({ sources: all.map((settings) => ({ id: 'v4l2_input', settings })) }, null, 1);

  test('unpacks the format of older and newer releases', () => {
    const { all, warnings } = imported(
      collection(
        { device_id: '/dev/video0', pixelformat: 0x47504a4d, resolution: 1280 * 2 ** 16 + 720 },
        { device_id: '/dev/video2', resolution: 1920 * 2 ** 32 + 1080, pixelformat: -1 },
        { device_id: '/dev/video4', framerate: 1001 * 2 ** 32 + 30000, input: 0, buffering: true },
      ),
    );
    expect(warnings).toEqual([]);
    expect(all.map(({ format }) => format)).toEqual([
      { pixel_format: 'MJPG', size: '1280x720' },
      { size: '1920x1080' },
      { fps: 29.97 },
    ]);
  });

  test('a file that is cut short is an error', () => {
    expect(() => imported(SAMPLES.obs.slice(0, -20))).toThrow(/not valid JSON/);
  });
});

describe('a listing', () => {
  const camera = (bus, value) => `Driver Info:
  Driver name : uvcvideo
  Card type : Twin [HD]
  Bus info : ${bus}
gain 0x00980913 (int) : min=0 max=9 step=1 default=0 value=${value}
`;

  test('twins become two profiles that tell them apart', () => {
    const { all } = imported(camera('usb-1', 1) + camera('usb-2', 2));
    const match = { name: String.raw`Twin \[HD]`, driver: 'uvcvideo' };
    expect(all).toMatchObject([
      { name: 'twin-hd', match: { ...match, bus: 'usb-1' }, controls: { gain: 1 } },
      { name: 'twin-hd-2', match: { ...match, bus: 'usb-2' }, controls: { gain: 2 } },
    ]);
  });

  test.each([
    ['script', 'v4l2-ctl -c gain=5'],
    ['motion', 'video_params gain=5'],
    ['list', 'gain=5'],
  ])('in the comments of a %s, it is only a note', (from, settings) => {
    const note = camera('usb-1', 1).replace(/^/gm, '# ');
    expect(imported(`${note}\n${settings}`)).toMatchObject({ from, controls: { gain: 5 } });
    expect(imported(note)).toMatchObject({ from: 'listing', controls: { gain: 1 } });
  });

  test('says why each control that is no setting is left out', () => {
    const { controls, warnings } = imported(`$ v4l2-ctl -d 2 -l
privacy (bool) : default=0 value=0 flags=read-only
do_white_balance (button) : flags=write-only
lamp (int) : min=0 max=9 step=1 default=0 value=1 flags=inactive
error 5 getting ext_ctrl Gain
table (u8) : min=0 max=255 step=1 default=0 [4] flags=has-payload
$ v4l2-ctl -c lamp=2`);
    expect(controls).toEqual({});
    expect(warnings).toEqual(
      matching(/read-only/, /action/, /inactive/, /no value/, /payload/, /^7: .*--from script/),
    );
  });
});

test.each([
  'gain=1,contrast=2',
  '"gain=1,contrast=2"',
  'gain=1 contrast=2',
  '--set-ctrl=gain=1,contrast=2',
  'gain: 1\ncontrast: 2',
  'gain = 1  # low\ncontrast=9,contrast=2,',
])('the bare list %j', (text) => {
  expect(imported(text)).toMatchObject({ from: 'list', controls: { gain: 1, contrast: 2 } });
});

describe('with a camera', () => {
  test('values end as its driver left them, and what it lacks is left out', async () => {
    const { controls, warnings, match } = imported(
      'brightness=999,pan_absolute=5000,gama=1,exposure_auto=0',
      { device: await named() },
    );
    expect(match).toEqual({ name: 'Example Webcam', driver: 'uvcvideo' });
    expect(controls).toEqual({ brightness: 255, pan_absolute: 3600 });
    expect(warnings).toEqual(matching(/make it 255/, /make it 3600/, /no control/, /menu item 0/));
  });

  test('a part of the format that it does not offer is left out', async () => {
    const span = (size) => ({ min: size, max: size, step: 1 });
    const sizes = [{ width: span(640), height: span(480), fps: [span(30)] }];
    const device = { ...(await named()), formats: [{ pixelFormat: 'MJPG', sizes }] };
    const text = 'v4l2-ctl -v width=640,height=480,pixelformat=MJPG -p 25';
    const { format, warnings } = imported(text, { device });
    expect(format).toEqual({ pixel_format: 'MJPG', size: '640x480' });
    expect(warnings).toEqual(matching(/fps=25 .*use 30/));
  });

  test('of several cameras, it is only the one that the file says it is', async () => {
    const rule = (name) => `ATTR{name}=="${name}", RUN+="v4l2-ctl -d %N -c gain=999"\n`;
    const device = await named();
    const { all } = imported(rule('Other') + rule('Example*'), { device });
    expect(all.map(({ controls }) => controls.gain)).toEqual([999, 240]);
    expect(imported(rule('Other') + rule('Third'), { device }).warnings[0]).toMatch(/is not used/);
    expect(imported(rule('Other'), { device }).warnings[0]).toMatch(/another camera/);
  });
});
