import type { Finding } from '../finding.js';
import { leftOutEach } from '../mentions.js';
import type { Arg, Tool } from '../shell/arguments.js';
import { readable } from '../shell/unresolved.js';
import { readFlags } from './read-flags.js';
import { CAMERA_STREAMER, FSWEBCAM, MJPG_STREAMER, USTREAMER, V4L2SRC } from './table.js';

/** The words of an argument that is a command line of its own, without their quotes. */
export function wordsOf({ text, at }: Arg): Arg[] {
  const words = text.match(/(?:"[^"]{0,2000}"|'[^']{0,2000}'|\S){1,4000}/g) ?? [];
  return words.map((word) => ({ text: word.replace(/\\?["']/g, ''), at }));
}

function cameraStreamer(args: readonly Arg[]): Finding[] {
  const findings = readFlags(CAMERA_STREAMER, args);
  const line = args.map(({ text }) => text).join(' ');
  if (!/-camera-type=libcamera|-camera-path=\/base\//.test(line)) return findings;
  const meaning = {
    leftOut: 'libcamera drives this camera, and its controls are not those of V4L2',
  };
  return findings.map((finding) => ({ ...finding, kind: 'other', meaning }));
}

/** Each `-i` is a camera, with its flags inside the one argument. */
function mjpgStreamer(args: readonly Arg[]): Finding[] {
  return args.flatMap((arg) => {
    const [plugin, ...flags] = wordsOf(arg);
    if (!plugin || !/input_\w+\.so$/.test(plugin.text)) return [];
    if (plugin.text.endsWith('input_uvc.so')) return readFlags(MJPG_STREAMER, flags);
    const why = `${readable(plugin.text)} does not use a V4L2 camera's controls`;
    const hasControls = readFlags(MJPG_STREAMER, flags).some(({ kind }) => kind === 'control');
    return hasControls ? leftOutEach(readable(arg.text), why, arg.at) : [];
  });
}

/** An element's properties end at the link to the next element. */
function v4l2src(args: readonly Arg[]): Finding[] {
  const end = args.findIndex(({ text }) => text.startsWith('!'));
  const properties = args.slice(0, end < 0 ? undefined : end).map(({ text, at }) => ({
    text: text.replace(/^(?=[\w-]+=)/, '--').replace(/["']|!.*/g, ''),
    at,
  }));
  return readFlags(V4L2SRC, properties);
}

export const STREAMERS = new Map<string, Tool>([
  ['ustreamer', (args) => readFlags(USTREAMER, args)],
  ['camera-streamer', cameraStreamer],
  ['mjpg_streamer', mjpgStreamer],
  ['mjpg-streamer', mjpgStreamer],
  ['v4l2src', v4l2src],
  ['fswebcam', (args) => readFlags(FSWEBCAM, args)],
]);
