import { quote } from '../../control/spelling.js';
import { cameraAt, unidentified } from '../camera-reference.js';
import { aimedAt, type Finding, leftOut, type Reader } from '../finding.js';
import { type IniOption, type IniSection, iniSections } from '../ini.js';
import { wordsOf } from '../streamers/commands.js';
import { cameraStreamerValue } from '../streamers/flag.js';
import { readFlags } from '../streamers/read-flags.js';
import { CAMERA_STREAMER, USTREAMER } from '../streamers/table.js';
import {
  decimal,
  frameRate,
  from,
  pairsIn,
  pixelFormat,
  settingIn,
  size,
  withFormatKeys,
} from '../values.js';

/** Either streamer may get these flags, and no flag means one thing to each. */
const EITHER = { device: '', rows: [...USTREAMER.rows, ...CAMERA_STREAMER.rows] };

const isFormat = ({ kind }: Finding): boolean => kind === 'format';

function formatOf(
  option: (key: string) => IniOption | undefined,
  hasPixelFormat: boolean,
): Finding[] {
  const [resolution, fps] = ['resolution', 'max_fps'].map(option);
  const findings: Finding[] = [];
  if (resolution && !hasPixelFormat) {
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
  const read = settingIn(isForwarded ? cameraStreamerValue : decimal);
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
  const flagged = flags
    ? readFlags(EITHER, wordsOf({ text: flags.value ?? '', at: flags.valueAt }))
    : [];
  const listed = withFormatKeys(controls);
  const hasPixelFormat = [...listed, ...flagged].some((each) => each.name === 'pixel_format');
  // The list of controls is applied once the streamer runs, and the flags come after the options.
  const [parts, early] = [flagged.filter(isFormat), flagged.filter((each) => !isFormat(each))];
  return aimedAt({ ...camera, name }, [
    ...early,
    ...listed,
    ...formatOf(option, hasPixelFormat),
    ...parts,
  ]);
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
