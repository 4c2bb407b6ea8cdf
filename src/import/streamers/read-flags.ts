import { aimedAt, type Finding, isKept } from '../finding.js';
import { type Arg, cameraNamed, UNKNOWN_OPTIONS } from '../shell/arguments.js';
import { pixelFormat, withFormatKeys } from '../values.js';
import type { Streamer } from './table.js';

/** `--name=value`, `-name`, or a letter with its value: `-d/dev/video2`, `-sgain=1`. */
function spellingsOf(text: string): [flag: string, value?: string | undefined][] {
  const [, flag, value] = /^--?([a-z][\w-]*)(?:=(.*))?$/is.exec(text) ?? [];
  const [, letter, rest] = /^-([a-z])([\d/\0].*|(?<=s).*=.*)$/s.exec(text) ?? [];
  return [
    ...(flag === undefined ? [] : [[flag, value] as [string, string?]]),
    ...(letter === undefined ? [] : [[letter, rest] as [string, string?]]),
  ];
}

/** What a streamer's flags set. Those that are not in its table are passed over. */
export function readFlags(streamer: Streamer, args: readonly Arg[]): Finding[] {
  const has = (flags: string, flag: string): boolean => flags.split(' ').includes(flag);
  const rowFor = (flag: string) => streamer.rows.find(([flags]) => has(flags, flag));
  const findings: Finding[] = [];
  const unknown: Arg[] = [];
  let device: string | undefined;
  for (let i = 0; i < args.length; i++) {
    const arg = args[i] as Arg;
    const [flag, inline] =
      spellingsOf(arg.text).find(([each]) => has(streamer.device, each) || rowFor(each)) ?? [];
    if (flag === undefined) {
      const isValue = /^-[^=]*$/.test(args[i - 1]?.text ?? '');
      if (UNKNOWN_OPTIONS.test(arg.text) && !isValue) unknown.push(arg);
      continue;
    }
    const [, read, fixed] = rowFor(flag) ?? [];
    const typed = inline ?? fixed ?? args[++i]?.text ?? '';
    if (read) findings.push(...[read(typed, arg.at)].flat());
    // fswebcam takes the kind of source before the node.
    else device = typed.replace(/^v4l2:/, '');
  }
  if (findings.length === 0) return [];
  const all = withFormatKeys(findings);
  const area = all.find((each) => each.name === 'size' && isKept(each));
  if (area && streamer.pixelFormat && !all.some(({ name }) => name === 'pixel_format')) {
    all.unshift({ ...pixelFormat(streamer.pixelFormat, area.at), isPreference: true });
  }
  return aimedAt(cameraNamed(device ?? unknown[0]?.text), all);
}
