import { STANDARD_CLASSES, standardHeading } from '../../control/standard.js';
import { CONTROL_LINE, REMARK } from './listing-syntax.js';
import type { PastedLine } from './pasted-lines.js';

const HEADINGS = STANDARD_CLASSES.map((each) => standardHeading(each << 16));

/** What begins a line of `--all`, an error or a prompt. */
const STARTS = [
  /(?:Media )?Driver Info|(?:Interface|Entity) Info:|(?:Format|Streaming Parameters) Video \w+:/,
  /(?:Driver (?:name|version)|Card type|Bus info|Media version|Capabilities|Read buffers)\s*:/,
  /(?:Width\/Height|Pixel Format|Frames per second)\s*:|(?:Model|Serial|Field|Type|Name|Function)\s+:/,
  /error -?\d+ getting|ioctl: /,
  /(?:[\w.-]{1,40}@[\w.-]{1,60}:\S{0,200} ?[$#]|\$) (?=v4l2-ctl|sudo|for )/,
  new RegExp(`(?:${HEADINGS.join('|')})$`),
];
const START = new RegExp(`(?<!\\S)(?:${STARTS.map(({ source }) => source).join('|')})`, 'g');

const ITEM = /(?<=\s)\d{1,9}:(?!\S)/g;
/** What a loop prints before each node. */
const BANNER = /(?<=\s)(?:[=*-]{2,80} ?\/dev\/video\d+|\/dev\/video\d+:)/g;

/** Gives a line of its own to each menu item, heading and fact that follows something else. */
export function splitRunTogether<Line extends PastedLine>(lines: readonly Line[]): Line[] {
  let type: string | undefined;
  return lines.flatMap((line) => {
    const own = CONTROL_LINE.exec(line.text)?.[3];
    type = own ?? type;
    if (line.text.includes("value='")) return line;
    const end = line.text.search(REMARK);
    const said = end < 0 ? line.text : line.text.slice(0, end);
    let marked = said.replace(START, '\0$&');
    if (type?.endsWith('menu')) marked = marked.replace(ITEM, '\0$&');
    if (own !== undefined || /^\d+:/.test(said)) marked = marked.replace(BANNER, '\0$&');
    return (marked + line.text.slice(said.length))
      .split('\0')
      .map((text) => ({ ...line, text: text.trim() }))
      .filter(({ text }) => text !== '');
  });
}
