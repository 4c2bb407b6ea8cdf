import { quote } from '../../control/spelling.js';
import { fail } from '../../support/diagnostic.js';
import type { Location, Source } from '../../support/source.js';
import { errorMessage } from '../../support/system-error.js';
import { aimedAt, type Finding, leftOut, type Reader } from '../finding.js';
import { checkCount } from '../limits.js';
import { cameraAt } from '../camera-reference.js';
import { decimal, frameRate, pixelFormat, settingIn, size } from '../values.js';

type Json = Readonly<Record<string, unknown>>;

const isMap = (value: unknown): value is Json => typeof value === 'object' && value !== null;

/** These tell OBS how to treat the picture, and never reach the camera. */
const OWN_KEYS = ['device_id', 'buffering', 'color_range', 'auto_reset', 'timeout_frames'];
const OTHER_CAMERAS = /^(pipewire-camera-source|dshow_input|av_capture_input|macos-avcapture)/;
/** OBS opens a camera through libv4l2, which offers these by converting the camera's own. */
const EMULATED = ['RGB3', 'BGR3', 'YU12', 'YV12'];
const UNCHANGED = -1;

/** Two numbers in one: of 16 bits each in older releases, and of 32 in newer. */
function unpack(packed: number): [number, number] {
  const base = packed < 2 ** 32 ? 2 ** 16 : 2 ** 32;
  return [Math.floor(packed / base), packed % base];
}

function fourcc(code: number, at: Location): Finding {
  const text = String.fromCharCode(...[0, 8, 16, 24].map((shift) => (code >>> shift) & 0xff));
  const why = "it is likely converted by OBS, and not one of the camera's own";
  return EMULATED.includes(text) ? leftOut(`pixelformat=${text}`, why, at) : pixelFormat(text, at);
}

function readSetting(key: string, value: unknown, at: Location): Finding | Finding[] {
  if (OWN_KEYS.includes(key)) return [];
  if (isMap(value)) return leftOut(quote(key), 'it is not a single value', at);
  const typed = String(value);
  const isNumber = typeof value === 'number';
  const [high, low] = unpack(Number(value));
  if (/^(input|standard|dv_timing)$/.test(key)) {
    const isUsual = value === UNCHANGED || value === 0;
    const why = 'a profile holds controls and the format only';
    return isUsual ? [] : leftOut(`${key}=${typed}`, why, at);
  }
  if (/^(pixelformat|resolution|framerate)$/.test(key) && value === UNCHANGED) return [];
  if (key === 'pixelformat') return isNumber ? fourcc(value, at) : pixelFormat(typed, at);
  if (key === 'resolution') return size(isNumber ? `${high}x${low}` : typed, at);
  // It holds the time of one frame.
  if (key === 'framerate') return frameRate(high > 0 ? String(low / high) : typed, at);
  if (/^[a-z_]+$/.test(key)) return leftOut(key, 'it is an option of OBS, not a control', at);
  return settingIn(decimal)(key, typed, at);
}

function parse(source: Source): unknown {
  try {
    return JSON.parse(source.text);
  } catch (caught) {
    const message = errorMessage(caught);
    const offset = Number(/position (\d+)/.exec(message)?.[1] ?? 0);
    const cause = message.replace(/ (in JSON )?at position .*|, (\.\.\.)?".*/s, '');
    const wayOut = 'export the scene collection from OBS again';
    return fail('syntax', `not valid JSON: ${cause}; ${wayOut}`, source.at(offset));
  }
}

function read(source: Source): Finding[] {
  const root = parse(source);
  const sources: unknown[] = isMap(root) && Array.isArray(root.sources) ? root.sources : [root];
  const cameras = sources
    .filter(isMap)
    .filter(({ id }) => typeof id === 'string' && (id === 'v4l2_input' || OTHER_CAMERAS.test(id)));
  checkCount(cameras.length, source, 'cameras');
  // JSON.parse keeps no positions, but it keeps the order, so each key is found after the last.
  let cursor = 0;
  const find = (text: string): Location => {
    cursor = Math.max(source.text.indexOf(JSON.stringify(text), cursor), cursor);
    return source.at(cursor++);
  };
  return cameras.flatMap(({ id, name, settings }) => {
    const title = typeof name === 'string' ? name : 'camera';
    const at = find(String(id));
    if (id !== 'v4l2_input') return leftOut(quote(title), 'it is not a V4L2 source', at);
    if (!isMap(settings)) return [];
    checkCount(Object.keys(settings).length * cameras.length, source);
    const findings = Object.entries(settings).flatMap(([key, value]) =>
      readSetting(key, value, find(key)),
    );
    const { device_id: device } = settings;
    const camera = cameraAt(typeof device === 'string' && device !== '' ? device : quote(title));
    return aimedAt({ ...camera, name: title }, findings);
  });
}

export const obs: Reader = {
  name: 'obs',
  title: 'an OBS scene collection',
  // The options of its filters, such as a color correction. A control has its driver's capitals.
  lookalikes: /^[a-z_]+:/,
  recognises: ({ text }) =>
    /"id": ?"v4l2_input"/.test(text) || (/^\s*\{/.test(text) && text.includes('"sources"')),
  read,
};
