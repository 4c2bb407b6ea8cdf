import { CONTROL_LINE, HEADING, MENU_ITEM } from './listing-syntax.js';

/** What a pasted command or a banner says of the camera whose listing follows it. */
export interface Origin {
  /** The node, as it is written there. */
  readonly device?: string | undefined;
  /** A command without `-d`, which is for the first node. */
  readonly isDefault?: boolean;
  /** The machine, as the prompt or ssh names it. */
  readonly host?: string | undefined;
  /** A person's name for the camera, such as `Left camera`. */
  readonly title?: string;
  /** A loop or a row of commands, so that each listing after it is another camera's. */
  readonly isSeveral?: boolean;
}

const WORD = String.raw`(?:"[^"]{0,300}"|'[^']{0,300}'|[“‘][^”’]{0,300}[”’]|\\.|[^\s;|&"'\x60)]){1,300}`;
const DEVICE = new RegExp(
  String.raw`\s(?:[-–][lLDk]{0,3}d\s*|(?:--|[–—])dev(?:ice)?[\s=]+)(${WORD})`,
);
const HOST = /\bssh\s+(?:-\w\s+\S+\s+)*(?:\S+@)?([\w.-]+)|\w@([\w.-]+)/g;
const NODE = /\/dev\/(?:v4l\/by-(?:id|path)\/[\w.:@#+=-]*\w|(?:video|v4l-subdev)\d+)|\bvideo\d+\b/g;
const TITLE = /^\W*((?:[\w-]+ ){0,3}(?:camera|webcam|cam) ?#?\w{0,12})\W*$/i;
const MOST_BANNER_WORDS = 6;

const unquoted = (word: string): string => word.replace(/\\(.)|["'“”‘’]/g, '$1');

/** `2`, `video2` and `/dev/video2` are one node. */
const spelledOut = (device: string): string => device.replace(/^(?:video)?(\d+)$/, '/dev/video$1');

function commandOrigin(text: string): Origin | undefined {
  const [before = '', ...calls] = text.split('v4l2-ctl');
  const devices = calls.map((call) => DEVICE.exec(call.split(/[;|&]/)[0] ?? '')?.[1]);
  const host = [...before.matchAll(HOST)].map(([, remote, local]) => remote ?? local).at(-1);
  if (new Set(devices).size > 1 || /\b(do|xargs)\s|-exec\s/.test(before)) {
    return { host, isSeveral: true };
  }
  const [device] = devices;
  if (device !== undefined) return { host, device: spelledOut(unquoted(device)) };
  // A sentence may name the tool too.
  return /(^|[$#%>❯]\s)\s*(sudo |\S*\/)?$/.test(before) || host
    ? { host, isDefault: true }
    : undefined;
}

/** The nodes that `--list-devices` prints under a camera's name are no banners. */
function bannerOrigin(text: string, isDeviceList: boolean): Origin | undefined {
  const [node, another] = text.match(NODE) ?? [];
  if (node === undefined) {
    const title = /before|after|with|same|again|^\W*(my|the|this) \w+\W*$/i.test(text)
      ? undefined
      : TITLE.exec(text)?.[1];
    return title === undefined ? undefined : { title };
  }
  const words = text.replace(node, '').match(/\w+/g) ?? [];
  const isBanner =
    text.endsWith(':') || (words.length <= MOST_BANNER_WORDS && !/\w[.?!]$/.test(text));
  // crowsnest's log has a link with the node that it leads to.
  const isLink = text.startsWith(`${node} -> `);
  const isOther = (another !== undefined && !isLink) || /[$@]\S* |^\w+\s+: |^c[rw-]{9}/.test(text);
  if (!isBanner || isOther || (isDeviceList && text === node)) return undefined;
  return { device: spelledOut(node) };
}

/** Gives a function that is told each line in turn, and says which of them introduce a camera. */
export function originReader(): (text: string) => Origin | undefined {
  let isDeviceList = false;
  const variables = new Map<string, string>();
  return (text) => {
    isDeviceList =
      /\((usb|platform|pci)[^)]*\):$/i.test(text) || (isDeviceList && /^\/dev\/\S+$/.test(text));
    if (CONTROL_LINE.test(text) || MENU_ITEM.test(text) || HEADING.test(text)) return undefined;
    const [, variable, node = ''] = /(?<![\w-])(\w{1,40})=["']?(\/dev\/[^\s"';]+)/.exec(text) ?? [];
    if (variable !== undefined) variables.set(variable, node);
    if (text.includes('v4l2-ctl')) {
      return commandOrigin(
        text.replace(/\$\{?(\w+)\}?/g, (use, name: string) => variables.get(name) ?? use),
      );
    }
    // The lines of --all name a camera too.
    return /^[\w /]+\s: |^Card type/.test(text) ? undefined : bannerOrigin(text, isDeviceList);
  };
}
