import { booleanOf, integerOf, scalar } from '../../control/literal.js';
import { likelyId } from '../../control/names.js';
import { assumedControl } from '../../control/standard.js';
import { isMenu } from '../../control/control.js';
import type { Location } from '../../support/source.js';
import { type Finding, leftOut, type Meaning, plain, setting } from '../finding.js';
import { decimal, type Dialect, pairsIn, pixelFormat, settingIn, unquote } from '../values.js';

/** What a flag sets, given its value. */
export type ReadFlag = (typed: string, at: Location) => Finding[] | Finding;

/** The control that makes another automatic. */
interface Mode {
  readonly name: string;
  readonly manual: number;
  /** The words that choose one of its other values. */
  readonly words: Readonly<Record<string, number>>;
}

export const switchedBy = (name: string): Mode => ({ name, manual: 0, words: { auto: 1 } });

const wordIn = (words: Mode['words'], typed: string): number | undefined =>
  Object.entries(words).find(([word]) => word === typed.toLowerCase())?.[1];

/** The streamer writes it unasked, and passes over a camera that lacks it. */
const implied = (finding: Finding): Finding => ({
  ...finding,
  isOptional: true,
  isPreference: true,
});

/** A flag that takes a number or `default`, and `auto` if its control has a mode. */
export const control =
  (name: string, mode?: Mode): ReadFlag =>
  (typed, at) => {
    const chosen = mode && wordIn(mode.words, typed);
    if (mode && chosen !== undefined) return setting(mode.name, typed, plain(chosen), at);
    const meaning = typed === 'default' ? plain(typed) : decimal(typed, name);
    const own = setting(name, typed, meaning, at);
    if (!mode || 'leftOut' in meaning) return own;
    const value = typed === 'default' ? typed : String(mode.manual);
    return [implied(setting(mode.name, value, plain(value), at)), own];
  };

export const choice =
  (name: string, words: Mode['words']): ReadFlag =>
  (typed, at) => {
    const chosen = wordIn(words, typed);
    return setting(name, typed, chosen === undefined ? decimal(typed, name) : plain(chosen), at);
  };

/** Each of these flags with the value `default`. */
export const defaults =
  (flags: readonly ReadFlag[]): ReadFlag =>
  (_, at) =>
    flags.flatMap((read) => read('default', at)).map(implied);

/** A flag that did not do what its name says. What it was meant to do is imported. */
export const faulty =
  (read: ReadFlag, caveat: string): ReadFlag =>
  (typed, at) =>
    [read(typed, at)].flat().map((finding) => {
      const { meaning, isPreference } = finding;
      return 'literal' in meaning && !isPreference
        ? { ...finding, meaning: { ...meaning, caveat } }
        : finding;
    });

export const unused =
  (flag: string, why: string): ReadFlag =>
  (typed, at) =>
    leftOut(`${flag} ${typed}`, why, at);

const FOURCCS = new Map([
  ['MJPEG', 'MJPG'],
  ['RGB565', 'RGBP'],
  ['RGB24', 'RGB3'],
  ['BGR24', 'BGR3'],
  ['YUV420', 'YU12'],
  ['YUV420P', 'YU12'],
  ['YVU420', 'YV12'],
]);

export const formatName: ReadFlag = (typed, at) =>
  pixelFormat(FOURCCS.get(typed.toUpperCase()) ?? typed.toUpperCase(), at);

/** A menu takes its label. Any other control takes a number. */
function labelOrNumber(typed: string, name: string): Meaning {
  const id = likelyId(name);
  const mayBeMenu = id === undefined || isMenu(assumedControl(id));
  const isLabel = mayBeMenu && typed !== '' && integerOf(typed) === undefined;
  return isLabel ? { literal: scalar(typed, true) } : decimal(typed, name);
}

/** camera-streamer also knows libcamera's names. */
export const cameraStreamerValue: Dialect = (typed, name) => {
  const id = likelyId(name);
  if (id === undefined && /[A-Z]/.test(name)) {
    return { leftOut: "it is libcamera's name for a control, not V4L2's" };
  }
  const isZero = booleanOf(typed) === true && !isMenu(assumedControl(id ?? -1));
  return isZero
    ? plain(0, `camera-streamer takes any word for 0, also "${typed}"; change it if on was meant`)
    : labelOrNumber(typed, name);
};

/** `a=1;b=2` */
export const cameraOptions: ReadFlag = (typed, at) =>
  pairsIn(typed.replaceAll(';', ','), () => at, settingIn(cameraStreamerValue));

/** `Exposure Time, Absolute=50%`. Its percent is a profile's: a part of the range. */
export const fswebcamSetting: ReadFlag = (typed, at) => {
  const [name = '', value = ''] = typed.split(/=(.*)/s).map(unquote);
  return setting(
    name,
    value,
    /^\d{1,3}%$/.test(value) ? plain(value) : labelOrNumber(value, name),
    at,
  );
};

/** `c,gain=1,hue=(int)2`, where the first word is only a title. */
export const extraControls: ReadFlag = (typed, at) =>
  pairsIn(typed.replace(/^[^,=]*(,|$)|\(\w+\)|\\|;$/g, ''), () => at, settingIn(decimal));
