// Commands in the places where people keep them.
import { describe, expect, test } from 'vitest';
import { imported, matching, named } from './support.js';

const byNode = ({ all }) =>
  Object.fromEntries(all.map(({ match, controls }) => [match?.path, controls]));

describe('a Makefile', () => {
  test('has a scene for each rule, with its own variables', () => {
    const { from, match, scenes, warnings } = imported(`DEV ?= /dev/video2
GAIN = 5
.PHONY: day night
day:
\tv4l2-ctl -d $(DEV) \\
\t  -c gain=$(GAIN) \\
\t  -c hue=$(HUE)
night: GAIN = 50
night:
\t@for c in gain=$(GAIN) hue=1; do v4l2-ctl -d \${DEV} -c $$c; done
\t$(call set,sharpness=3)
`);
    expect([from, match.path]).toEqual(['make', '/dev/video2']);
    expect(scenes).toEqual({ day: { gain: 5 }, night: { gain: 50, hue: 1 } });
    expect(warnings).toEqual(matching(/^7: hue=\$\(HUE\) .*make/, /^11: sharpness=3 .*make/));
  });

  test.each([
    'CAM := $(shell find-camera)',
    'ifdef LAB\nCAM = -d 2\nelse\nCAM = -d 4\nendif',
    'include camera.mk',
  ])('with %j, the camera is not guessed', (head) => {
    const text = `${head}\nall:\n\tv4l2-ctl $(CAM) -c gain=1\n\tv4l2-ctl -d 6 -c gain=2\n`;
    const result = imported(text);
    expect(byNode(result)).toEqual({ undefined: { gain: 1 }, '/dev/video6': { gain: 2 } });
    expect(result.warnings).toEqual(matching(/without running make/));
  });

  test('with a variable that refers to itself is refused', () => {
    expect(() => imported('A = $(A) $(A)\nall:\n\tv4l2-ctl $(A)\n')).toThrow(/too deeply/);
  });
});

describe('systemd', () => {
  test('a drop-in resets only its own unit, and each unit has its own variables', () => {
    const unit = (name, node) => `# /etc/systemd/system/${name}.service
[Service]
Environment=CAM=${node}
ExecStart=/usr/bin/v4l2-ctl -d \${CAM} -c gain=${node}
`;
    const result = imported(`${unit('a', 1)}${unit('b', 2)}
# /etc/systemd/system/b.service.d/override.conf
[Service]
ExecStart=
ExecStart=/usr/bin/v4l2-ctl -d \${CAM} -c hue=3
ExecStop=/usr/bin/v4l2-ctl -d \${CAM} -c hue=0
`);
    expect(byNode(result)).toEqual({ '/dev/video1': { gain: 1 }, '/dev/video2': { hue: 3 } });
    expect(result.warnings).toEqual(matching(/^8: gain=2 .*line 12 resets/, /^14: hue=0 .*Stop/));
  });

  test('an empty Environment= forgets the variables', () => {
    const text = '[Service]\nEnvironment=G=1\nExecStart=v4l2-ctl -c gain=$G\nEnvironment=';
    expect(imported(text).warnings).toEqual(matching(/^3: gain=\$G/));
  });
});

test("Klipper: each section, and each macro's PARAMS, is a command of its own", () => {
  const { all, warnings } = imported(`[gcode_shell_command near]
command: v4l2-ctl -d /dev/video2
  -c focus_absolute=200
timeout: 5.
[gcode_shell_command v4l]
command = v4l2-ctl
[gcode_macro FAR]
description: don't zoom
gcode:
  RUN_SHELL_COMMAND CMD=v4l PARAMS="-d /dev/video2 -c focus_absolute=0 -c zoom_absolute={params.Z}"
  RUN_SHELL_COMMAND CMD=elsewhere PARAMS="-c led1_mode=1"
[delayed_gcode boot]
initial_duration: 5
gcode:
  RUN_SHELL_COMMAND CMD=v4l PARAMS='-d /dev/video4 -c contrast=4'
`);
  expect(all).toMatchObject([
    {
      match: { path: '/dev/video2' },
      scenes: { near: { focus_absolute: 200 }, far: { focus_absolute: 0 } },
    },
    { match: { path: '/dev/video4' }, controls: { contrast: 4 } },
  ]);
  expect(warnings).toEqual(matching(/^10: zoom_absolute=.*Klipper/, /^11: led1_mode=1 .*Klipper/));
});

test.each([
  ['ssh -p 22 pi@a "v4l2-ctl -d 0 -c gain=2"', /^2: gain=2 .*ssh/],
  ['sshpass -f p ssh a sh -c "v4l2-ctl -c gain=2"', /^2: gain=2 .*ssh/],
  ['R="ssh a"; $R sudo ustreamer --gain 2', /^2: --gain 2 .*ssh/],
  ['ssh a <<END\nv4l2-ctl -c gain=2\nEND', /^3: gain=2 .*ssh/],
  ['echo "v4l2-ctl -c gain=2" | ssh a', /^2: gain=2 .*ssh/],
  ['adb shell v4l2-ctl -c gain=2', /^2: gain=2 .*adb/],
  ['docker run --device /dev/video2:/dev/video0 tools v4l2-ctl -c gain=2', /^2: .*container/],
  ['pi@other:~ $ v4l2-ctl -c gain=2', /^2: gain=2 .*typed on other/],
  ['ssh pi@garage\nv4l2-ctl -c gain=2\nexit', /^3: gain=2 .*typed on garage/],
  ['v4l2-ctl -c gain=2\n  -d /dev/video2', /^2: gain=2 .*wrapped/],
  ['v4l2-ctl /dev/video2 -c gain=2', /^2: gain=2 .*names \/dev\/video2/],
])("%j is not this camera's", (line, message) => {
  const { all, warnings } = imported(`pi@desk:~ $ v4l2-ctl -c gain=1\n${line}\n`);
  expect(all.map(({ controls }) => controls)).toEqual([{ gain: 1 }]);
  expect(warnings).toEqual(matching(message));
});

test('the second half of a wrapped udev rule is not for every camera', () => {
  const result = imported('ATTRS{serial}=="A",\nRUN+="/usr/bin/v4l2-ctl -d $devnode -c gain=1"');
  expect(result).toMatchObject({ controls: {}, warnings: matching(/^2: gain=1 .*wrapped/) });
});

test.each(['${*:-2}', '${@:-2}', '${*-2}', '${1:-${CAM:-2}}', '${CAMS[@]:-2}', '${3:-2}'])(
  'the default of %s counts',
  (word) => {
    const result = imported(`v4l2-ctl -d "${word}" -c gain=${word}`);
    expect([byNode(result), result.warnings]).toEqual([{ '/dev/video2': { gain: 2 } }, []]);
  },
);

test.each([
  'v4l2-ctl –d /dev/video2 –set-ctrl=hue=–5',
  'v4l2-ctl —device /dev/video2 —set-ctrl hue=−5',
  'v4l2‑ctl ‐‐device=/dev/video2 ‐c hue=‐5',
  'v4l2-ctl -d “/dev/video2” -c ‘hue=-5’',
  'KERNEL==”video2″, RUN+=”/usr/bin/v4l2-ctl –d $devnode –c hue=-5″',
  '[Service]\nExecStart=/usr/bin/v4l2-ctl –d2 –set-ctrl hue=-5',
])('%j is read as it was meant, with a warning', (text) => {
  const result = imported(text);
  expect(byNode(result)).toEqual({ '/dev/video2': { hue: -5 } });
  expect(result.warnings).toEqual(matching(/typographic dash or quote/));
});

test('the sentences and fences of a forum post do not hide its commands', () => {
  const result = imported(
    "Here's what I did:\n```sh\n$ v4l2-ctl -d 2 -c gain=1\n```\n1. `v4l2-ctl -d 2 -c hue=1`\n",
  );
  expect([byNode(result), result.warnings]).toEqual([{ '/dev/video2': { gain: 1, hue: 1 } }, []]);
});

test('a list follows the nodes that its comments name', () => {
  expect(byNode(imported('# /dev/video0\ngain: 1\n# /dev/video2\ngain: 2\n'))).toEqual({
    '/dev/video0': { gain: 1 },
    '/dev/video2': { gain: 2 },
  });
});

describe('a setting in a shape that no reader knows', () => {
  test.each([
    ['rpicam-still --brightness 0.2', '--brightness 0.2'],
    ["yavta -w '0x00980900 5' /dev/video0", '0x00980900 5'],
    ['ros2 run usb_cam node --ros-args -p autofocus:=false', 'autofocus:=false'],
    ['python3 -c "c.set(cv2.CAP_PROP_GAIN, 12)"', 'CAP_PROP_GAIN, 12'],
    ['my-tool "set brightness=3"', 'brightness=3'],
    ['CONTRAST=7', 'CONTRAST=7'],
    ['echo "v4l2-ctl -c lamp=1"', 'lamp=1'],
  ])('%s is named with its line', (line, setting) => {
    const { controls, warnings } = imported(`v4l2-ctl -c gain=1\n\n${line}\n`);
    expect(controls).toEqual({ gain: 1 });
    expect(warnings).toEqual([expect.stringContaining(`3: ${setting} is left out`)]);
  });

  test.each([
    '# v4l2-ctl -c hue=1',
    'echo "gain=1 is set"',
    'amixer set Master volume=3',
    'gain=1; v4l2-ctl -c gain=$gain',
    'if pgrep ustreamer; then systemctl restart ustreamer; fi',
  ])('%s is none', (line) => {
    expect(imported(`v4l2-ctl -c gain=1\n${line}\n`).warnings).toEqual([]);
  });

  test('is named also in a file that is refused', () => {
    expect(() => imported('camera:\n  brightness: 50\n')).toThrow(
      expect.objectContaining({
        diagnostics: [
          expect.objectContaining({ code: 'unknown-kind' }),
          expect.objectContaining({ message: expect.stringContaining('brightness: 50') }),
        ],
      }),
    );
  });
});

describe("a streamer's flags", () => {
  const off = { value: 'off', optional: true };

  test.each([
    [
      'ustreamer -d /dev/video2 --white-balance=auto --gain 4 --flip-vertical 1 -r 640x480 -f30',
      { white_balance_automatic: 'on', gain_automatic: off, gain: 4, vertical_flip: 'on' },
      { pixel_format: 'YUYV', size: '640x480', fps: 30 },
    ],
    [
      'docker run pikvm/ustreamer:latest --static /usr/share/ustreamer --device=2 --gamma=default',
      { gamma: 'default' },
    ],
    [
      'mjpg_streamer -o "output_http.so -p 80" -i "./input_uvc.so -d /dev/video2 -ex 200 --hf true"',
      {
        auto_exposure: { value: 1, optional: true },
        exposure_time_absolute: 200,
        horizontal_flip: 'on',
      },
    ],
    [
      'camera_usb_options="-r 640x480 -y -d /dev/video2 -ex aperature-priority"',
      { auto_exposure: 3 },
      { pixel_format: 'YUYV', size: '640x480' },
    ],
    [
      'camera-streamer --camera-path=/dev/video2 -camera-options="gain=3;powerlinefrequency=50hz" --camera-hflip --camera-width=640 --camera-height=480',
      { gain: 3, power_line_frequency: '50hz', horizontal_flip: 'on' },
      { size: '640x480' },
    ],
    [
      'gst-launch-1.0 v4l2src extra-controls="c, gain=(int)3, hue=1" device=/dev/video2 ! v4l2sink device=/dev/video9',
      { gain: 3, hue: 1 },
    ],
    ['test-launch "( v4l2src device=/dev/video2 extra-controls=s,gain=3 ! x264enc )"', { gain: 3 }],
    [
      'fswebcam -d v4l2:/dev/video2 -s "Exposure, Auto=Manual Mode" --set gain=50% --rotate 90 a.jpg',
      { auto_exposure: 'Manual Mode', gain: '50%' },
    ],
  ])('%s', (line, controls, format) => {
    const result = imported(line);
    expect([byNode(result), result.format, result.warnings]).toEqual([
      { '/dev/video2': controls },
      format,
      [],
    ]);
  });

  test.each([
    'mjpg_streamer -i "input_uvc.so -co 1" -i "input_uvc.so -d /dev/video2 -co 2"',
    'gst-launch-1.0 v4l2src extra-controls=c,contrast=1 ! m. v4l2src device=/dev/video2 extra-controls=c,contrast=2 ! m.',
    'ustreamer --contrast=1 & ustreamer -d /dev/video2 --contrast=2',
  ])('%s is for two cameras', (line) => {
    expect(byNode(imported(line))).toEqual({
      '/dev/video0': { contrast: 1 },
      '/dev/video2': { contrast: 2 },
    });
  });

  test.each([
    ['mjpg_streamer -i "input_uvc.so -pl 50hz"', /bug.*vertical_flip/],
    ['mjpg_streamer -i "input_uvc.so -led off"', /-led off .*does nothing/],
    ['mjpg_streamer -i "input_raspicam.so -br 40"', /-br 40.*raspicam/],
    ['camera-streamer --camera-options=hue_automatic=true', /any word for 0/],
    ['camera-streamer --camera-type=libcamera --camera-options=brightness=1', /libcamera/],
    ['gst-launch-1.0 v4l2src hue=3 ! fakesink', /only while the camera is open/],
    ['ustreamer --gain=$G', /gain=\$G .*cannot be resolved/],
  ])('%s gets a warning', (line, message) => {
    expect(imported(line).warnings).toEqual(matching(message));
  });

  test('a flag after --image-default wins, and what the camera lacks is passed over', async () => {
    const result = imported('ustreamer --image-default --brightness=9', { device: await named() });
    expect(result).toMatchObject({ controls: { brightness: 9, gain: 'default' }, warnings: [] });
    expect(result.controls).not.toHaveProperty('brightness_automatic');
  });
});
