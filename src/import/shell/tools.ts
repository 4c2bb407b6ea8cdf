import { basename } from 'node:path';
import { escapeGlob } from '../../camera/glob.js';
import { quote } from '../../control/spelling.js';
import type { Location } from '../../support/source.js';
import { cameractrlsSetting } from '../cameractrls-values.js';
import { aimedAt, type Finding, leftOut } from '../finding.js';
import { type CameraReference, cameraAt, unidentified } from '../camera-reference.js';
import { cNumber, decimal, frameRate, pairsIn, pixelFormat, settingIn, size } from '../values.js';
import { isResolved, readable, unresolvedReason } from './unresolved.js';

export interface Arg {
  readonly text: string;
  readonly at: Location;
}

interface Option extends Arg {
  /** Its long name; empty for an operand. `text` is its value. */
  readonly name: string;
}

/** The long name of each option that takes a value, by its letter. */
type Letters = Readonly<Record<string, string>>;

export const MENTIONS_TOOL = /v4l2-ctl|uvcdynctrl|cameractrls/;

/** Text that looks like a command which sets something. */
export const SETS = /--set-(ctrl|fmt|parm)|v4l2-ctl\b.{0,300} -[cvp]|uvcdynctrl\b.{0,300} --?s/s;

/** As getopt_long() reads them. */
function optionsIn(args: readonly Arg[], letters: Letters): Option[] {
  const names = Object.values(letters);
  const options: Option[] = [];
  for (let i = 0; i < args.length; i++) {
    const { text, at } = args[i] as Arg;
    const [, long, inline] = /^--([\w-]+)(?:=(.*))?$/s.exec(text) ?? [];
    const cluster = /^-[a-z]/i.test(text) ? Array.from(text.slice(1)) : [];
    const letter = cluster.findIndex((each) => Object.hasOwn(letters, each));
    const fitting = names.filter((name) => long !== undefined && name.startsWith(long));
    const name =
      letters[cluster[letter] ?? ''] ??
      fitting.find((each) => each === long || fitting.length === 1);
    const rest = long === undefined ? cluster.slice(letter + 1).join('') || undefined : inline;
    if (name !== undefined) options.push({ name, text: rest ?? args[++i]?.text ?? '', at });
    else if (long !== undefined) options.push({ name: long, text: inline ?? '', at });
    else if (cluster.length === 0 && text !== '--') options.push({ name: '', text, at });
  }
  return options;
}

function cameraOf(device: string | undefined): CameraReference | undefined {
  if (device === undefined) return undefined;
  return isResolved(device) ? cameraAt(device) : { ...unidentified(readable(device)), key: device };
}

const valueOf = (options: readonly Option[], wanted: string): string | undefined =>
  options.findLast(({ name }) => name === wanted)?.text;

const OTHER = 'a profile holds controls and the capture format only';

function pictureFormat({ text, at }: Option): Finding[] {
  const sides = new Map<string, string>();
  const rest = pairsIn(
    text,
    () => at,
    (key, typed) => {
      if (key === 'pixelformat') return pixelFormat(typed, at);
      if (key !== 'width' && key !== 'height') return leftOut(`${key}=${typed}`, OTHER, at);
      sides.set(key, typed);
      return [];
    },
  );
  if (sides.size === 0) return rest;
  return [...rest, size(`${sides.get('width') ?? '?'}x${sides.get('height') ?? '?'}`, at)];
}

// prettier-ignore
const V4L2_CTL: Letters = {
  d: 'device', c: 'set-ctrl', C: 'get-ctrl', v: 'set-fmt-video', p: 'set-parm', z: 'media-bus-info',
  e: 'out-device', i: 'set-input', o: 'set-output', s: 'set-standard', f: 'set-freq',
  t: 'set-tuner', x: 'set-fmt-video-out', r: 'subset',
};

function v4l2Ctl(args: readonly Arg[]): Finding[] {
  const options = optionsIn(args, V4L2_CTL);
  const isSubset = valueOf(options, 'subset') !== undefined;
  const findings = options.flatMap((option, i) => {
    const { name, text, at } = option;
    if (name === 'set-ctrl' && isSubset) return leftOut(text, 'it sets a part of an array', at);
    if (name === 'set-ctrl') return pairsIn(text, () => at, settingIn(cNumber));
    if (name === 'set-fmt-video') return pictureFormat(option);
    if (name === 'set-parm') return frameRate(text, at);
    if (name.startsWith('set-')) return leftOut(`--${name} ${text}`.trim(), OTHER, at);
    // After an option that is not ours, it may be that option's value.
    const before = options[i - 1]?.name ?? '';
    const isStray = name === '' && (before === '' || Object.values(V4L2_CTL).includes(before));
    const maySet = text.includes('=') || !isResolved(text);
    return isStray && maySet ? leftOut(text, 'v4l2-ctl takes it only after -c', at) : [];
  });
  const [device, bus] = [valueOf(options, 'device'), valueOf(options, 'media-bus-info')];
  const isByBus = bus && isResolved(bus) && device === undefined;
  const byBus = isByBus ? { key: bus, name: bus, rules: [{ bus: escapeGlob(bus) }] } : undefined;
  return aimedAt(byBus ?? cameraOf(device), findings);
}

// prettier-ignore
const UVCDYNCTRL: Letters = {
  d: 'device', s: 'set', g: 'get', S: 'set_raw', G: 'get_raw', L: 'load', W: 'save', i: 'import',
  a: 'addctrl',
};

function uvcdynctrl(args: readonly Arg[]): Finding[] {
  const options = optionsIn(args, UVCDYNCTRL);
  const value = options.find(({ name }) => name === '')?.text ?? '';
  const findings = options.flatMap(({ name, text, at }) => {
    if (name === 'set') return settingIn(decimal)(text, value, at);
    if (name === 'load') return leftOut(quote(text), 'it is a file of its own; import it too', at);
    return name === 'set_raw' ? leftOut(`-S ${text} ${value}`, OTHER, at) : [];
  });
  return aimedAt(cameraOf(valueOf(options, 'device')), findings);
}

function cameractrls(args: readonly Arg[]): Finding[] {
  const options = optionsIn(args, { d: 'device', c: 'controls' });
  const findings = options
    .filter(({ name }) => name === 'controls')
    .flatMap(({ text, at }) => pairsIn(text, () => at, cameractrlsSetting));
  return aimedAt(cameraOf(valueOf(options, 'device')), findings);
}

const TOOLS = new Map([
  ['v4l2-ctl', v4l2Ctl],
  ['uvcdynctrl', uvcdynctrl],
  ['cameractrls', cameractrls],
  ['cameractrls.py', cameractrls],
]);

function withoutMarks(finding: Finding): Finding {
  const { kind, name, typed } = finding;
  const why = unresolvedReason(name + (typed ?? ''));
  if (why === undefined) return finding;
  return {
    ...finding,
    kind: isResolved(name) ? kind : 'other',
    name: readable(name),
    typed: typed && readable(typed),
    meaning: { leftOut: why },
  };
}

/** What a command line sets, if it calls a tool: first, or after `sudo` or the like. */
export function toolCall(args: readonly Arg[]): Finding[] | undefined {
  const start = args.findIndex(({ text }) => TOOLS.has(basename(text)));
  const tool = TOOLS.get(basename(args[start]?.text ?? ''));
  if (tool) return tool(args.slice(start + 1)).map(withoutMarks);
  const [first] = args;
  if (first && /^(--set-|-c$|-c\w+=)/.test(first.text)) {
    const line = readable(args.map(({ text }) => text).join(' '));
    const why =
      'it is cut off from its command, and never ran; end the line above with a backslash';
    return [leftOut(quote(line), why, first.at)];
  }
  // No other program has this option.
  const isDisguised = args.some(({ text }) => text.startsWith('--set-ctrl'));
  return isDisguised ? v4l2Ctl(args.slice(1)).map(withoutMarks) : undefined;
}
