import { identify } from '../../src/camera/live/live-camera.js';
import { FakeDriver } from './fake-driver.js';

export const ID = {
  brightness: 0x00980900,
  contrast: 0x00980901,
  whiteBalanceAuto: 0x0098090c,
  exposure: 0x00980911,
  gain: 0x00980913,
  powerLine: 0x00980918,
  temperature: 0x0098091a,
  exposureAuto: 0x009a0901,
  exposureTime: 0x009a0902,
  panRelative: 0x009a0904,
  pan: 0x009a0908,
  tilt: 0x009a0909,
  focus: 0x009a090a,
  focusAuto: 0x009a090c,
  zoom: 0x009a090d,
  verticalBlanking: 0x009e0901,
  /** The first of a driver's own ids. */
  own: 0x00981900,
};

// prettier-ignore
export const WEBCAM_CONTROLS = [
  { id: ID.brightness, label: 'Brightness', default: 128 },
  { id: ID.contrast, label: 'Contrast', max: 100, default: 50 },
  { id: ID.whiteBalanceAuto, label: 'White Balance, Automatic', type: 'bool', default: 1 },
  { id: ID.gain, label: 'Gain' },
  { id: ID.powerLine, label: 'Power Line Frequency', type: 'menu', menu: ['Disabled', '50 Hz', '60 Hz'], default: 2 },
  { id: ID.temperature, label: 'White Balance Temperature', min: 2000, max: 7000, default: 4000, heldBy: [ID.whiteBalanceAuto, 0] },
  { id: ID.exposureAuto, label: 'Auto Exposure', type: 'menu', min: 0, menu: { 1: 'Manual Mode', 3: 'Aperture Priority Mode' }, default: 3 },
  { id: ID.exposureTime, label: 'Exposure Time, Absolute', min: 3, max: 2000, default: 250, heldBy: [ID.exposureAuto, 1] },
  { id: ID.pan, label: 'Pan, Absolute', min: -36000, max: 36000, step: 3600, default: 0 },
  { id: ID.tilt, label: 'Tilt, Absolute', min: -36000, max: 36000, step: 3600, default: 0 },
  { id: ID.focus, label: 'Focus, Absolute', max: 250, step: 5, heldBy: [ID.focusAuto, 0] },
  { id: ID.focusAuto, label: 'Focus, Automatic Continuous', type: 'bool', default: 1 },
];

export const fakeWebcam = (options = {}, more = []) =>
  new FakeDriver([...WEBCAM_CONTROLS, ...more], { driver: 'uvcvideo', ...options });

/** Its longest exposure follows the vertical blanking, and drags the exposure along. */
export function fakeSensor(options = {}, more = []) {
  const onWrite = (driver) => {
    const exposure = driver.control(ID.exposure);
    exposure.max = 1000 + Number(driver.control(ID.verticalBlanking).value);
    exposure.default = Math.min(exposure.max, 1500);
    if (exposure.value > exposure.max) exposure.value = BigInt(exposure.max);
  };
  const controls = [
    { id: ID.exposure, label: 'Exposure', min: 1, max: 1040, default: 1040, value: 500 },
    { id: ID.gain, label: 'Gain' },
    { id: ID.verticalBlanking, label: 'Vertical Blanking', max: 9000, default: 40, onWrite },
  ];
  return new FakeDriver([...controls, ...more], {
    lacks: { VIDIOC_QUERYCAP: 'ENOTTY' },
    ...options,
  });
}

/** The product's live camera over a fake driver. The node's number is one that no machine has. */
export function liveCamera(driver) {
  const node = driver.options.lacks?.VIDIOC_QUERYCAP ? 'v4l-subdev9999' : 'video9999';
  return identify(node, `/dev/${node}`, driver.open);
}

/** A `fault` that fails these requests for one control, the first `times` times. */
export function failing(request, id, errno, times = Infinity) {
  let left = times;
  return (call) => request.test(call.request) && call.ids.includes(id) && left-- > 0 && errno;
}

/** A driver that tells what a description does, lies and all. */
export function driverLike({ controls, values, unreadable }) {
  const idOf = (id) => (id < 0 ? 0x00a90900 - id : id);
  const specs = controls.map((control) => {
    const { id, name, type, flags, limits, dims, menu } = control;
    const value = values.get(id);
    return {
      id: idOf(id),
      label: name,
      type,
      dims,
      flags,
      ...{ min: 0, max: -1, ...limits },
      ...(type === 'str' && { max: Number(limits.max) }),
      default: control.default ?? 0,
      value: typeof value === 'string' ? Buffer.from(`${value}\0`) : value,
      ...(typeof value === 'bigint' && /^u\d/.test(type) && { value: undefined }),
      menu:
        menu && !control.menuAssumed
          ? Object.fromEntries(menu.map(({ index, label }) => [index, label]))
          : undefined,
    };
  });
  const failed = [...unreadable].map(idOf);
  const fault = ({ request, ids }) =>
    request.startsWith('VIDIOC_G_') && ids.some((id) => failed.includes(id)) && 'EIO';
  return new FakeDriver(specs, { fault });
}
