import { likelyId } from '../control/names.js';
import { quote } from '../control/spelling.js';
import type { Location } from '../support/source.js';
import { type Finding, leftOut } from './finding.js';

/** Text that looks like a camera setting, found without any knowledge of the kind of file. */
export interface Mention {
  /** Absent where it is not a control's name: a streamer's flag, or a listing's `value=`. */
  readonly name?: string | undefined;
  readonly value: string;
  readonly text: string;
  readonly offset: number;
}

const NUMBER = String.raw`[-+–−]?\d[\w.]{0,40}%?`;
const WORD = String.raw`(?:true|false|on|off|auto|default)\b`;
const VALUE = String.raw`${NUMBER}(?![\w.]*\$)|${WORD}|\w{0,20}(?:\$[\w@*]{1,40}|\$?\{[^}\n]{0,80}\}|\$\([^)\n]{0,80}\)+)`;

const pattern = (text: string): RegExp => new RegExp(text, 'gi');

const ASSIGNED = String.raw`[ \t]{0,9}(?::?=[ \t]{0,9}["']?(${VALUE})|:[ \t]{0,9}(${NUMBER}|${WORD}))`;

/** `"Focus, Auto"=0`; and `gain=20` or `gain: 20` */
const PAIRS = [
  String.raw`["']([a-z][\w ,()]{1,40})["']?${ASSIGNED}`,
  String.raw`(?<![\w$/-])([a-z]\w{1,60})${ASSIGNED}`,
].map(pattern);
/** `--brightness 140`. A list's mark before a name and its id is no flag. */
const FLAG = pattern(
  String.raw`(?<![\w-])[-–—]{1,2}([a-z][a-z_-]{2,40})(?:=|[ \t]{1,9})["']?(?!0x\w{8})(${VALUE})`,
);
/** The options after which any name is a control's. */
const LIST = pattern(
  String.raw`(?<![\w-])(?:[-–—]c|[-–—]{1,2}(?:set-ctrl|camera-options)=?)(?:["'],)?\s{0,40}["']?((?:\w{1,60}=[^\s,;"'\x60]{1,200}(?:[,;]\s{0,40})?){1,500})`,
);
const TAKES_LIST = /v4l2-ctl|cameractrls|PARAMS|set-ctrl|camera-options/;

/** The forms that only one tool has. The first group is the name, if there is one; the last is the value. */
const OWN_FORMS = [
  String.raw`(?<!\S)-(?:br|co|sh|sa|bk|wb|ex|hf|vf|pl|cagc)[ \t]()(${VALUE}|[56]0hz)(?<=(?:input_uvc|camera_usb_options).{0,300})`,
  String.raw`--(?:white-balance|color-effect|flip-vertical|flip-horizontal)[ =]()(${VALUE})`,
  String.raw`(?<!\S)(?:-s|--set)[ =]["']?([a-z][\w ,()]{1,40}?)["']?[ \t]+(?:-- )?(${NUMBER})(?<=uvcdynctrl.{0,300})`,
  String.raw`\b(?:CAP_PROP|V4L2_CID)_(?!FRAME|FPS|FOURCC|BUFFER|POS)\w{1,40}, ?()(${NUMBER})`,
  String.raw`\b0x0[0a][90a-f]\w{5}[ =]()(${NUMBER})(?<=(?:yavta|v4l2).{0,300})`,
  String.raw`\bv4lctl\b.{0,80}? ()(${NUMBER})[ \t]*(?![^\n;&|])`,
  String.raw`\bID\{0x\w{8}\}[^=\n]{0,80}=VAL\{()(${NUMBER})\}`,
].map(pattern);

/** `brightness 0x00980900 (int) : min=0 ... value=140`, from its name on if that is there. */
const LISTED =
  /(?:\b\w{1,60}\s(?:0x\w{8}\s)?\(\w+\)\s{0,9}:[^\n:]{0,120})?\bdefault=\S{1,30}\s{1,9}value=(-?\w+)/g;

/** Standard controls that are far more often a sound card's, or another program's own option. */
const COMMON_WORDS = /^(volume|balance|bass|treble|mute|loudness|privacy|rotate)$/i;

/** What ROS and others call the standard controls. */
const OTHER_NAMES = /^(auto_?focus|auto_?white_?balance|white[_ ]balance|focus)$/i;

const isControl = (name: string): boolean =>
  (likelyId(name) !== undefined && !COMMON_WORDS.test(name)) || OTHER_NAMES.test(name);

/** Everything in a text that looks like a camera setting, in order. */
export function mentionsIn(text: string): Mention[] {
  const byEnd = new Map<number, Mention>();
  const add = (found: string, offset: number, value: string, name?: string): void => {
    const end = offset + found.length;
    if (!byEnd.has(end)) byEnd.set(end, { name, value, text: found.replace(/["']/g, ''), offset });
  };
  const listed = new Set<number>();
  for (const { 0: whole, 1: list = '', index } of text.matchAll(LIST)) {
    const end = index + whole.length;
    const command = text.slice(Math.max(index - 400, 0), end - list.length).replaceAll('\\\n', '');
    if (!TAKES_LIST.test(command.split('\n').slice(-2).join())) continue;
    for (const { 0: pair, 1: name, 2: value = '', index: start } of list.matchAll(
      /(\w+)=([^\s,;]+)/g,
    )) {
      listed.add(end - list.length + start);
      add(pair, end - list.length + start, value, name);
    }
  }
  for (const match of PAIRS.flatMap((form) => [...text.matchAll(form)])) {
    const { 0: whole, 1: name = '', 2: given, 3: value = given ?? '', index } = match;
    const isListed = listed.has(index) || listed.has(index + 1);
    if (isControl(name) && !isListed) add(whole, index, value, name);
  }
  for (const { 0: whole, 1: flag = '', 2: value = '', index } of text.matchAll(FLAG)) {
    if (isControl(flag)) add(whole, index, value);
  }
  for (const form of OWN_FORMS) {
    for (const { 0: whole, 1: name, 2: value = '', index } of text.matchAll(form)) {
      add(whole, index, value, name === '' ? undefined : name);
    }
  }
  return [...byEnd.values()].sort((a, b) => a.offset - b.offset);
}

/** The values in the lines of a listing. */
export function listedValuesIn(text: string): Mention[] {
  return Array.from(text.matchAll(LISTED), ({ 0: whole, 1: value = '', index }) => ({
    value,
    text: `${/^(\w+)\s(?!\s*value=)/.exec(whole)?.[1] ?? 'value'}=${value}`,
    offset: index,
  }));
}

/** Leaves out each setting of a text, or the text itself if none can be made out. */
export function leftOutEach(text: string, why: string, at: Location): Finding[] {
  const settings = mentionsIn(text).map((each) => each.text);
  const names = settings.length > 0 ? settings : [quote(text.replace(/\s+/g, ' '))];
  return names.map((name) => leftOut(name, why, at));
}
