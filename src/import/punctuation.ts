import { type Diagnostic, warning } from '../support/diagnostic.js';
import { Source } from '../support/source.js';
import { mentionsIn } from './mentions.js';
import { MENTIONS_TOOL } from './shell/tools.js';

const DASH = '[\\u2010-\\u2015\\u2212]';
/** Before one letter a dash was one hyphen, and before a word it was two. */
const BEFORE_OPTION = new RegExp(
  `(?<![^\\s"'=])(?:${DASH}{2}|${DASH}-?|-${DASH})(?=([a-z](?![a-z]))|[a-z])`,
  'gi',
);
const IN_WORD = new RegExp(`(?<=\\w)${DASH}(?=\\w)|(?<=[=\\s])${DASH}(?=\\d|[a-z]\\b)`, 'g');
/** Inside straight quotes, curly ones are text. */
const QUOTED = /"[^"“”]{0,999}"|[“”„″]([^“”″"]{0,999})[“”″]|[‘’′]([^‘’′']{0,999})[’′]/g;

function plain(line: string): string {
  return line
    .replace(QUOTED, (whole, double?: string, single?: string) => {
      if (double !== undefined) return `"${plain(double)}"`;
      return single === undefined ? whole : `'${plain(single)}'`;
    })
    .replace(BEFORE_OPTION, (_, letter?: string) => (letter ? '-' : '--'))
    .replace(IN_WORD, '-');
}

const concernsCamera = (line: string): boolean =>
  MENTIONS_TOOL.test(line) || /\/dev\/v|=="|^\s*-/.test(line) || mentionsIn(line).length > 0;

/** A blog makes typographic dashes and quotes of those in a command. This makes them plain again. */
export function withPlainPunctuation(source: Source): { source: Source; warnings: Diagnostic[] } {
  const warnings: Diagnostic[] = [];
  if (!/[\u2010-\u2033\u2212]/.test(source.text)) return { source, warnings };
  const lines = [...source.lines()].map(({ text, at }) => {
    const [code = '', comment = ''] = text.split(/((?:^|\s)#.*)/);
    const fixed = plain(code);
    if (fixed === code || !concernsCamera(fixed)) return text;
    const column = Array.from(code).findIndex((character, i) => character !== fixed[i]);
    const message = `this line has a typographic dash or quote, such as a web page makes, so it cannot have run; it is read as ${fixed.trim().slice(0, 200)}`;
    warnings.push(warning('assumed', message, source.at(at.offset + column)));
    return fixed + comment;
  });
  return { source: new Source(source.file, lines.join('\n')), warnings };
}
