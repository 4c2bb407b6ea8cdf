// What the text around a setting tells of why it was not read, or may have been read wrongly.

import type { Finding } from './finding.js';
import { MENTIONS_TOOL } from './shell/tools.js';
import type { Statements, Surroundings } from './statements.js';

const NODE = /\/dev\/(?:video\d+|v4l-subdev\d+|v4l\/[\w/.:+-]+)/;
const WHOLE_NODE = /\/dev\/(?:video\d+|v4l\/\S+-video-index\d+)["']?$/;
const DEVICE_OPTION =
  /(?:^|\s)(?:[-–—]d ?|[-–—]-?device[ =]|--camera-path=|device=)["']?(?:\/dev\/|\d|\$)/;
/** How a line begins that is the rest of a command. */
const REST_OF_COMMAND = /^\s*(?:--?[a-z]|[,=])|^[\w-]{0,40}=\S*\s+-|^\d+(?:,\w+=|\s+-|\s*$)/;
const LAST_VALUE = /^[^=]*=-?\w*$|^\S+ -?\d+$/;
const CUT_MARK = /(?:…|\.\.\.)[ \t]*$/;

export const CUT_COMMAND = 'its command is cut short; paste it whole';
const JOIN = 'join the lines, or end the first with a backslash';

export function whyUnread(statements: Statements, offset: number, cause?: string): string {
  const { above, before, after } = statements.around(offset);
  const line = before + after;
  if (/[\u2010-\u2015\u2212“”‘’]/.test(line)) {
    return 'its line has a typographic dash or quote; type plain ones in their place';
  }
  if (CUT_MARK.test(after) && MENTIONS_TOOL.test(line)) return CUT_COMMAND;
  if (/\bssh\b/.test(line)) return 'ssh runs it on another machine, so it is for another camera';
  const followsCommand =
    MENTIONS_TOOL.test(above) && (!/\s/.test(before) || /\s-[\w-]*\s*$/.test(above));
  if ((followsCommand || REST_OF_COMMAND.test(line)) && !MENTIONS_TOOL.test(line)) {
    return `it is in no command that camprofile knows; if the line was wrapped, ${JOIN}`;
  }
  return `${cause ?? 'it is in no command or option that camprofile follows'}; if it sets the camera, add it to the profile yourself`;
}

/** Whether the lines below a command hold the rest of its last value, or of its camera. */
function isWrapped({ after, below }: Surroundings, hasCamera: boolean): boolean {
  const [next = ''] = below;
  // A crontab's line and a numbered list begin with a number too.
  if (LAST_VALUE.test(after) && /^\d+(?:[,"';]|\s+(?![\d*][\d*,/-]*\s)|$)/.test(next)) return true;
  const [end, start] = [/\S*$/.exec(after.slice(-200))?.[0] ?? '', /^\S*/.exec(next)?.[0] ?? ''];
  if (start !== '' && !start.includes('/dev/') && WHOLE_NODE.test(end + start)) return true;
  if (/\s(-d|--device)[ =]?\s*$/.test(after)) return true;
  const ending = below.findIndex((line) => line.trim() === '' || MENTIONS_TOOL.test(line));
  const rest = below.slice(0, ending < 0 ? undefined : ending);
  const isRest = REST_OF_COMMAND.test(next) || /[-–—,=]$|\s--?[a-z-]*\s*$/.test(after);
  const joins = [` ${rest.join(' ')}`, ` ${end}${rest.join('')}`];
  return !hasCamera && isRest && joins.some((text) => DEVICE_OPTION.test(text));
}

/** Whether the cut at the end of a command went through this value, or may have taken its camera. */
function isCut({ after }: Surroundings, hasCamera: boolean): boolean {
  const whole = after.replace(CUT_MARK, '');
  return (
    whole !== after && (!hasCamera || LAST_VALUE.test(whole) || /(\/dev|-d |=\/)\S*$/.test(whole))
  );
}

/** The ends of the commands that are cut short, where more settings may have been. */
export function cutCommands({ code }: Statements): number[] {
  return [...code.matchAll(new RegExp(CUT_MARK, 'gm'))]
    .map(({ index }) => index)
    .filter((index) => {
      const line = code.slice(code.lastIndexOf('\n', index) + 1, index);
      return MENTIONS_TOOL.test(line) && / -|=/.test(line) && !/\b(echo|printf)\b|^\w+=/.test(line);
    });
}

/** Why a finding may have another camera or another value than its reader gave it, if it may. */
export function whyUnsure(
  statements: Statements,
  offset: number,
  { camera }: Finding,
  /** What else was found in its statement. */
  neighbours: readonly Finding[],
): string | undefined {
  const around = statements.around(offset);
  const { before, after } = statements.commandAt(offset);
  if (MENTIONS_TOOL.test(before + after) && after === around.after) {
    if (isCut(around, camera !== undefined)) return CUT_COMMAND;
    if (isWrapped(around, camera !== undefined)) return `its command seems wrapped; ${JOIN}`;
  }
  const host = statements.otherHostAt(offset);
  if (host !== undefined) {
    return `it was typed on ${host}, so it is for another camera; import each machine's commands by themselves`;
  }
  const node = camera ? undefined : NODE.exec(before + after)?.[0];
  if (node === undefined || neighbours.slice(0, 200).some((each) => each.camera?.key === node))
    return undefined;
  return `its command names ${node}, but not as its camera, so it may be for that one or for another`;
}
