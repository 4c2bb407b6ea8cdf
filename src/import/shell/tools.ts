import { basename } from 'node:path';
import { escapeGlob } from '../../camera/glob.js';
import { cameractrlsSetting } from '../cameractrls-values.js';
import { quote } from '../../control/spelling.js';
import { aimedAt, type Finding, leftOut } from '../finding.js';
import { leftOutEach } from '../mentions.js';
import { STREAMERS, wordsOf } from '../streamers/commands.js';
import { cNumber, decimal, frameRate, pairsIn, settingIn, withFormatKeys } from '../values.js';
import { type Arg, cameraNamed, type Tool, UNKNOWN_OPTIONS, withoutMarks } from './arguments.js';
import { isResolved, readable } from './unresolved.js';

interface Option extends Arg {
  /** Its long name; empty for an operand. `text` is its value. */
  readonly name: string;
}

/** The long name of each option that takes a value, by its letter. */
type Letters = Readonly<Record<string, string>>;

export const MENTIONS_TOOL =
  /v4l2-ctl|uvcdynctrl|cameractrls|(?:\bu|camera-|mjpg[_-])streamer|v4l2src|fswebcam/;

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

const valueOf = (options: readonly Option[], wanted: string): string | undefined =>
  options.findLast(({ name }) => name === wanted)?.text;

const OTHER = 'a profile holds controls and the capture format only';

function pictureFormat({ text, at }: Option): Finding[] {
  return withFormatKeys(pairsIn(text, () => at, settingIn(decimal))).map((each) =>
    each.kind === 'control' ? leftOut(`${each.name}=${each.typed ?? ''}`, OTHER, at) : each,
  );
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
  const firstSetting = options.findIndex(({ name }) => name.startsWith('set-'));
  const strays: string[] = [];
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
    // The camera is given before the settings, unless the word's name says otherwise.
    if (isStray && (i < firstSetting || /cam|dev|vid|node/i.test(readable(text))))
      strays.push(text);
    const maySet = text.includes('=') || !isResolved(text);
    return isStray && maySet ? leftOut(text, 'v4l2-ctl takes it only after -c', at) : [];
  });
  const [device, bus] = [valueOf(options, 'device'), valueOf(options, 'media-bus-info')];
  const isByBus = bus && isResolved(bus) && device === undefined;
  const byBus = isByBus ? { key: bus, name: bus, rules: [{ bus: escapeGlob(bus) }] } : undefined;
  const unknown = strays.find((text) => UNKNOWN_OPTIONS.test(text));
  return aimedAt(byBus ?? cameraNamed(device ?? unknown), withFormatKeys(findings));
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
  return aimedAt(cameraNamed(valueOf(options, 'device')), findings);
}

function cameractrls(args: readonly Arg[]): Finding[] {
  const options = optionsIn(args, { d: 'device', c: 'controls' });
  const findings = options
    .filter(({ name }) => name === 'controls')
    .flatMap(({ text, at }) => pairsIn(text, () => at, cameractrlsSetting));
  return aimedAt(cameraNamed(valueOf(options, 'device')), findings);
}

const TOOLS = new Map<string, Tool>([
  ['v4l2-ctl', v4l2Ctl],
  ['uvcdynctrl', uvcdynctrl],
  ['cameractrls', cameractrls],
  ['cameractrls.py', cameractrls],
]);

/** A streamer may be a container's image, with a tag, or PiKVM's `ustreamer.bin`. */
const programOf = ({ text }: Arg): string => basename(text).replace(/:[\w.-]+$|\.bin$/, '');

/** Where a program's name stands. Lines that were joined, or a pipeline of GStreamer, have several. */
function callsIn(args: readonly Arg[]): { start: number; tool: Tool }[] {
  const calls: { start: number; tool: Tool }[] = [];
  for (const [start, arg] of args.entries()) {
    const isValue = calls.length > 0 && /^--?\w[^=]*$/.test(args[start - 1]?.text ?? '');
    const name = arg.text.includes('=') ? '' : programOf(arg);
    const tool = TOOLS.get(name) ?? (isValue ? undefined : STREAMERS.get(name));
    if (tool) calls.push({ start, tool });
  }
  return calls;
}

/** Whether these words run a command on another machine, or where the nodes are other cameras. */
export function whyElsewhere(words: readonly string[]): string | undefined {
  const tool = words.findIndex((word) => MENTIONS_TOOL.test(word));
  const before = words.slice(0, tool < 0 ? undefined : tool);
  const remote = before
    .map((word) => basename(word))
    .find((word) => /^((auto|p|parallel-)?ssh|mosh|adb|kubectl|ansible)$/.test(word));
  if (remote)
    return `${remote} runs it on another machine, so it is for another camera; import that command by itself`;
  const isRenamed = before.some((word) => /(\/dev\/[^:]+):(?!\1(:|$))\/dev\/v/.test(word));
  return isRenamed
    ? 'it runs in a container, where the camera has another node; import that command by itself'
    : undefined;
}

/** What a command line sets, if it calls a tool: first, or after `sudo` or the like. */
export function toolCall(line: readonly Arg[]): Finding[] | undefined {
  const args = line.flatMap((arg) => (/\bv4l2src\s/.test(arg.text) ? wordsOf(arg) : arg));
  const calls = callsIn(args);
  const findings = calls.flatMap(({ start, tool }, i) =>
    tool(args.slice(start + 1, calls[i + 1]?.start)),
  );
  if (findings.length > 0 || args.some((arg) => TOOLS.has(programOf(arg))))
    return findings.map(withoutMarks);
  const [first] = args;
  if (first && /^(--set-|-c$|-c\w+=)/.test(first.text)) {
    const options = readable(args.map(({ text }) => text).join(' '));
    const why =
      'it is cut off from its command, and never ran; end the line above with a backslash';
    return leftOutEach(`v4l2-ctl ${options}`, why, first.at);
  }
  // No other program has this option. Without a camera, it may be the rest of a wrapped line.
  if (!first || !args.some(({ text }) => text.startsWith('--set-ctrl'))) return undefined;
  const disguised = v4l2Ctl(args.slice(1)).map(withoutMarks);
  return !isResolved(first.text) || disguised.some(({ camera }) => camera) ? disguised : undefined;
}
