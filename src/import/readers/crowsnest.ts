import { likelyId } from '../../control/names.js';
import { quote } from '../../control/spelling.js';
import { aimedAt, type Finding, leftOut, type Reader } from '../finding.js';
import { type IniOption, type IniSection, iniSections } from '../ini.js';
import { cameraAt, unidentified } from '../camera-reference.js';
import {
  decimal,
  type Dialect,
  frameRate,
  from,
  pairsIn,
  pixelFormat,
  settingIn,
  size,
} from '../values.js';

/** The other streamers are handed each item as it is, and also know libcamera's names. */
const forwarded: Dialect = (typed, name) =>
  /[A-Z]/.test(name) && likelyId(name) === undefined
    ? { leftOut: "it is libcamera's name for a control, not V4L2's" }
    : decimal(typed, name);

/** The streamers' own options that set controls. */
const PICTURE_FLAG =
  /(?<!\S)--(?:image-default|(brightness|contrast|saturation|hue|gamma|sharpness|backlight-compensation|gain|rotate|white-balance|color-effect|flip-vertical|flip-horizontal)[ =]+(\S+)|camera-options[ =]+(\S+))/g;
const FLAG_NAMES = new Map([
  ['white-balance', 'white_balance_temperature'],
  ['color-effect', 'color_effects'],
  ['flip-vertical', 'vertical_flip'],
  ['flip-horizontal', 'horizontal_flip'],
]);

function controlsInFlags({ value = '', valueAt }: IniOption): Finding[] {
  return [...value.matchAll(PICTURE_FLAG)].flatMap(
    ({ 0: whole, 1: flag, 2: typed, 3: pair, index }) => {
      const at = from(valueAt)(index);
      if (pair) return pairsIn(pair.replace(/["']/g, ''), () => at, settingIn(forwarded));
      if (!flag || !typed) return leftOut(whole, '"camprofile reset" does that', at);
      return settingIn(decimal)(FLAG_NAMES.get(flag) ?? flag, typed, at);
    },
  );
}

function formatOf(option: (key: string) => IniOption | undefined): Finding[] {
  const [resolution, fps, flags] = ['resolution', 'max_fps', 'custom_flags'].map(option);
  const chosen = /(?:^|\s)(?:-m|--format|--camera-format)[ =](\w+)/.exec(flags?.value ?? '')?.[1];
  const findings: Finding[] = [];
  if (flags && chosen) {
    findings.push(pixelFormat(chosen.toUpperCase().replace('MJPEG', 'MJPG'), flags.at));
  } else if (resolution) {
    // Few cameras reach their larger sizes and rates in any other format.
    findings.push({ ...pixelFormat('MJPG', resolution.at), isPreference: true });
  }
  if (resolution?.value) findings.push(size(resolution.value, resolution.at));
  if (fps?.value) findings.push(frameRate(fps.value, fps.at));
  return findings;
}

function readCamera({ name: heading, entries, at }: IniSection): Finding[] {
  const name = heading.slice('cam'.length).trim();
  const option = (wanted: string): IniOption | undefined =>
    entries.findLast(({ key }) => key.toLowerCase() === wanted);
  const device = option('device')?.value ?? '';
  if (device.startsWith('/base/')) {
    const why = 'libcamera drives this camera, and its controls are not those of V4L2';
    return [leftOut(`[${heading}]`, why, at)];
  }
  const isForwarded = /camera-streamer|spyglass|multi/i.test(option('mode')?.value ?? '');
  const read = settingIn(isForwarded ? forwarded : decimal);
  let inList = false;
  const controls = entries.flatMap(({ key, value, at: keyAt, valueAt }) => {
    // A long list may go on in indented lines.
    const goesOn = inList && keyAt.source.position(keyAt.offset).column > 1;
    const isItem = goesOn && keyAt.source.text.slice(keyAt.offset, valueAt.offset).includes('=');
    inList = isItem || key.toLowerCase() === 'v4l2ctl';
    if (value === undefined) return leftOut(quote(key), 'it is not of the form key: value', keyAt);
    if (isItem) return pairsIn(`${key}=${value}`, from(keyAt), read);
    return inList ? pairsIn(value, from(valueAt), read) : [];
  });
  const camera = device === '' ? unidentified(`[${heading}]`) : cameraAt(device);
  const flags = option('custom_flags');
  const flagged = flags ? controlsInFlags(flags) : [];
  return aimedAt({ ...camera, name }, [...controls, ...flagged, ...formatOf(option)]);
}

export const crowsnest: Reader = {
  name: 'crowsnest',
  title: 'crowsnest.conf',
  recognises: ({ text }) => /^[ \t]*\[ ?(cam [^\]\n]+|crowsnest|webcamd) ?\]/im.test(text),
  read: (source) =>
    iniSections(source)
      .filter(({ name }) => /^cam\b/i.test(name))
      .flatMap(readCamera),
};
