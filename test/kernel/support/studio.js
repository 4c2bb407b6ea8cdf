// The usual work: eight controls, three of them modes, none at usbcam's default.

export const MODES = {
  auto_exposure: 1,
  focus_automatic_continuous: 0,
  white_balance_automatic: 0,
};

export const VALUES = {
  exposure_time_absolute: 300,
  focus_absolute: 30,
  white_balance_temperature: 5200,
  brightness: 140,
  power_line_frequency: 1,
};

/** Valid as a profile's `controls`, as v4l2-ctl's values, and as what usbcam holds. */
export const STUDIO = { ...MODES, ...VALUES };

/** A profile for every usbcam with the default USB id. */
export function webcamProfile(controls, rest = {}) {
  return { match: { usb: '046d:0892' }, controls, ...rest };
}

/** What usbcam starts with, and a format that differs in every way, for `usbcam -m`. */
export const DEFAULT_FORMAT = { pixel_format: 'YUYV', size: '160x120', fps: 30 };
export const LARGE_FORMAT = { pixel_format: 'MJPG', size: '320x240', fps: 15 };
