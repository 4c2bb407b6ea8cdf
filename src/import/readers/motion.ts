import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { type Control, hexId } from '../../control/control.js';
import { rangeOf } from '../../control/range.js';
import { quote } from '../../control/spelling.js';
import { diagnosticsOf } from '../../support/diagnostic.js';
import { LIMITS } from '../../support/limits.js';
import { readSource, withUnreadableMarked } from '../../support/read-source.js';
import type { Location, Source } from '../../support/source.js';
import { attempt } from '../../support/system-error.js';
import { aimedAt, type Finding, leftOut, plain, type Reader, setting } from '../finding.js';
import { contentLines } from '../ini.js';
import { checkCount } from '../limits.js';
import { DEFAULT_NODE, cameraAt } from '../camera-reference.js';
import { decimal, frameRate, from, pairsIn, pixelFormat, size } from '../values.js';

interface Option {
  readonly key: string;
  readonly value: string;
  readonly at: Location;
  readonly valueAt: Location;
}

/** Each option under the names that the releases have given it. */
const DEVICE = ['videodevice', 'video_device', 'v4l2_device'];
const PARAMS = ['vid_control_params', 'video_params', 'v4l2_params'];
const INCLUDES = ['camera', 'thread', 'camera_dir', 'config_dir'];
const SCALED = ['brightness', 'contrast', 'saturation', 'hue'];

const PALETTES =
  'S910 BYR2 BA81 S561 GBRG GRBG P207 PJPG MJPG JPEG RGB3 S501 S505 S508 UYVY YUYV 422P YU12 Y10 Y12 GREY H264';
const DEFAULT_PALETTE = '17';

function optionsIn(source: Source): Option[] {
  return contentLines(source).map(({ text, at }) => {
    const [head = '', key = ''] = /^(\w*)\s*=?\s*/.exec(text) ?? [];
    const value = text.slice(head.length).replace(/^"([^"]*)"$/, '$1');
    return { key: key.toLowerCase(), value, at, valueAt: from(at)(head.length) };
  });
}

function palette(typed: string, at: Location): Finding {
  if (typed !== DEFAULT_PALETTE) {
    return pixelFormat((/^\d+$/.test(typed) && PALETTES.split(' ')[Number(typed)]) || typed, at);
  }
  return leftOut(`palette=${typed}`, "it is motion's default, which yields to the camera's", at);
}

function parameter(key: string, typed: string, at: Location): Finding {
  if (key.toLowerCase() === 'palette') return palette(typed, at);
  if (/^(input|norm|frequency)$/i.test(key)) {
    return leftOut(`${key}=${typed}`, 'a profile holds controls and the format only', at);
  }
  const id = /^ID(\d{7,9})$/i.exec(key)?.[1];
  const meaning = typed.toLowerCase() === 'default' ? plain('default') : decimal(typed, key);
  return setting(id === undefined ? key : hexId(Number(id)), typed, meaning, at);
}

/** Before 4.2 a few controls were options, with 0 (or -1 for the menu) for "leave it alone". */
function olderOption({ key, value, at }: Option): Finding[] {
  if (key === 'v4l2_palette') return [palette(value, at)];
  if (key === 'power_line_frequency' && value !== '-1') return [parameter(key, value, at)];
  if (!SCALED.includes(key) || value === '0') return [];
  if (!/^\d{1,3}$/.test(value)) return [setting(key, value, { leftOut: 'it is not 0..255' }, at)];
  const scale = (control: Control): bigint | undefined => {
    const range = rangeOf(control);
    return range && range.min + (BigInt(value) * (range.max - range.min)) / 256n;
  };
  const relative = "motion counts it in 256ths of the camera's range";
  return [setting(key, value, { relative, scale }, at)];
}

/** A later option replaces an earlier one whole, as a camera's file does the main file's. */
function readCamera(options: readonly Option[], name?: string): Finding[] {
  const last = (...keys: string[]): Option | undefined =>
    options.findLast(({ key }) => keys.includes(key));
  const remote = last('netcam_url', 'mmalcam_name', 'libcam_device');
  if (remote?.value) return [leftOut(remote.key, 'this is not a V4L2 camera', remote.at)];
  const [device, params, fps] = [last(...DEVICE), last(...PARAMS), last('framerate')];
  const [width, height] = [last('width'), last('height')];
  const side = width ?? height;
  const replaced = options.filter(
    (each) => PARAMS.includes(each.key) && each !== params && each.at.source === params?.at.source,
  );
  const findings = [
    ...replaced.map(({ value, at }) =>
      leftOut(quote(value), 'motion takes only the last such line; join them with commas', at),
    ),
    ...[...SCALED, 'power_line_frequency', 'v4l2_palette']
      .flatMap((key) => last(key) ?? [])
      .flatMap(olderOption),
    ...(params ? pairsIn(params.value, from(params.valueAt), parameter) : []),
    ...(side ? [size(`${width?.value ?? '?'}x${height?.value ?? '?'}`, side.at)] : []),
    ...(fps ? [frameRate(fps.value, fps.at)] : []),
  ];
  if (!device && name === undefined) return findings;
  const camera = cameraAt(device?.value ?? DEFAULT_NODE);
  return aimedAt({ ...camera, name: last('camera_name')?.value ?? name ?? camera.name }, findings);
}

/** A copy of the configuration keeps its files side by side, whatever paths it names. */
function includedPaths({ key, value, at }: Option): string[] {
  const folder = dirname(at.source.file);
  const named = isAbsolute(value) ? value : join(folder, value);
  const path = [named, join(folder, basename(value))].find(existsSync) ?? named;
  const names = key.endsWith('_dir') ? attempt(() => readdirSync(path)) : undefined;
  const files = names?.filter((name) => name.endsWith('.conf')).sort();
  return files?.map((name) => join(path, name)) ?? [path];
}

function read(source: Source): Finding[] {
  const options = optionsIn(source);
  const includes = options.filter(({ key }) => INCLUDES.includes(key));
  checkCount(includes.length, source, 'cameras');
  const files = includes.flatMap((each) => includedPaths(each).map((path) => ({ ...each, path })));
  checkCount(files.length, source, 'cameras');
  const cameras: Finding[][] = [];
  const unread: Finding[] = [];
  for (const { path, at } of files) {
    let own: Source;
    try {
      own = withUnreadableMarked(readSource(path, LIMITS.profileBytes, at));
    } catch (caught) {
      unread.push(...diagnosticsOf(caught).map(({ message }) => leftOut('a camera', message, at)));
      continue;
    }
    cameras.push(readCamera([...options, ...optionsIn(own)], basename(path, '.conf')));
    checkCount(cameras.flat().length, source);
  }
  return [...(cameras.length > 0 ? cameras.flat() : readCamera(options)), ...unread];
}

const OWN_KEYS = [...DEVICE, ...PARAMS, 'v4l2_palette', 'netcam_url', 'target_dir', 'framerate'];

export const motion: Reader = {
  name: 'motion',
  title: "motion.conf, or one of motion's camera files",
  recognises: (source) =>
    contentLines(source).some(({ text }) => {
      const [, key = '', value = ''] = /^(\w+)\s+([^\s=].*)/.exec(text) ?? [];
      const isInclude = INCLUDES.includes(key) && /\/|\.conf$/.test(value);
      return isInclude || OWN_KEYS.includes(key.toLowerCase());
    }),
  read,
};
