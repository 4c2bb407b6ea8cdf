import { frameRate, size } from '../values.js';
import {
  cameraOptions,
  choice,
  control,
  defaults,
  extraControls,
  faulty,
  formatName,
  fswebcamSetting,
  type ReadFlag,
  switchedBy,
  unused,
} from './flag.js';
import { setting, plain } from '../finding.js';

/** The spellings of one flag, without dashes; what it sets; and its value, if it takes none. */
export type Row = readonly [flags: string, read: ReadFlag, fixed?: string];

export interface Streamer {
  /** The flags that name the camera. */
  readonly device: string;
  /** The pixel format that it asks for unless it is told another. */
  readonly pixelFormat?: string;
  readonly rows: readonly Row[];
}

const BRIGHTNESS = control('brightness', switchedBy('brightness_automatic'));
const GAIN = control('gain', switchedBy('gain_automatic'));
const HUE = control('hue', switchedBy('hue_automatic'));
const WHITE_BALANCE = control('white_balance_temperature', switchedBy('white_balance_automatic'));

/** One side of the size, which withFormatKeys joins with the other. */
const side =
  (name: string): ReadFlag =>
  (typed, at) =>
    setting(name, typed, plain(typed), at);

const USTREAMER_CONTROLS: readonly Row[] = [
  ['brightness', BRIGHTNESS],
  ['contrast', control('contrast')],
  ['saturation', control('saturation')],
  ['hue', HUE],
  ['gamma', control('gamma')],
  ['sharpness', control('sharpness')],
  ['backlight-compensation', control('backlight_compensation')],
  ['white-balance', WHITE_BALANCE],
  ['gain', GAIN],
  ['color-effect', control('color_effects')],
  ['rotate', control('rotate')],
  ['flip-vertical', control('vertical_flip')],
  ['flip-horizontal', control('horizontal_flip')],
];

export const USTREAMER: Streamer = {
  device: 'd device',
  pixelFormat: 'YUYV',
  rows: [
    ...USTREAMER_CONTROLS,
    ['image-default', defaults(USTREAMER_CONTROLS.map(([, read]) => read)), ''],
    ['r resolution', size],
    ['m format', formatName],
    ['f desired-fps', frameRate],
  ],
};

const EXPOSURE = control('exposure_time_absolute', {
  name: 'auto_exposure',
  manual: 1,
  words: { auto: 0, 'shutter-priority': 2, 'aperature-priority': 3, 'aperture-priority': 3 },
});
const POWER_LINE = choice('power_line_frequency', { disabled: 0, '50hz': 1, '60hz': 2, auto: 3 });
const CHROMA_GAIN = control('chroma_gain', switchedBy('chroma_agc'));
const bug = (what: string): string =>
  `mjpg-streamer has a bug here: it ${what}; check that you want this`;

export const MJPG_STREAMER: Streamer = {
  device: 'd device',
  pixelFormat: 'MJPG',
  rows: [
    ['br', BRIGHTNESS],
    ['co', control('contrast')],
    ['sh', control('sharpness')],
    ['sa', control('saturation')],
    ['bk', control('backlight_compensation')],
    ['rot', control('rotate')],
    ['wb', WHITE_BALANCE],
    ['gain', GAIN],
    ['ex', EXPOSURE],
    ['hf', control('horizontal_flip')],
    ['vf', control('vertical_flip')],
    ['pl', faulty(POWER_LINE, bug('wrote this value to vertical_flip'))],
    ['cagc', faulty(CHROMA_GAIN, bug('wrote this value to the white balance'))],
    ['cb', faulty(HUE, bug('wrote the number of -cagc in its place'))],
    ['l led', unused('-led', 'mjpg-streamer does nothing with it')],
    ['r resolution', size],
    ['f fps', frameRate],
    ['fourcc', formatName],
    ['y yuv', formatName, 'YUYV'],
    ['u uyvy', formatName, 'UYVY'],
  ],
};

export const CAMERA_STREAMER: Streamer = {
  device: 'camera-path',
  rows: [
    ['camera-options', cameraOptions],
    ['camera-hflip', control('horizontal_flip'), '1'],
    ['camera-vflip', control('vertical_flip'), '1'],
    ['camera-width', side('width')],
    ['camera-height', side('height')],
    ['camera-fps', frameRate],
    ['camera-format', formatName],
  ],
};

const ONLY_WHILE_OPEN =
  'v4l2src takes this only while the camera is open, so it may have had no effect';

export const V4L2SRC: Streamer = {
  device: 'device',
  rows: [
    ['extra-controls extra_controls', extraControls],
    ['brightness', faulty(control('brightness'), ONLY_WHILE_OPEN)],
    ['contrast', faulty(control('contrast'), ONLY_WHILE_OPEN)],
    ['saturation', faulty(control('saturation'), ONLY_WHILE_OPEN)],
    ['hue', faulty(control('hue'), ONLY_WHILE_OPEN)],
  ],
};

export const FSWEBCAM: Streamer = {
  device: 'd device',
  rows: [
    ['s set', fswebcamSetting],
    ['r resolution', size],
    ['p palette', formatName],
    ['fps', frameRate],
  ],
};
