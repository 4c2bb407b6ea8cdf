import { likelyId } from '../../control/names.js';
import type { Source } from '../../support/source.js';
import { leftOut, type Reader } from '../finding.js';
import { contentLines, type Line } from '../ini.js';
import { cNumber, from, pairsIn, settingIn } from '../values.js';

/** Lines with commas for the other separators that people use, each character left in its place. */
function listLines(source: Source): Line[] {
  return contentLines(source).map(({ text, at }) => ({
    text: text
      .replace(/\s#.*|\\$/, '')
      .replace(/^(-c |--set-ctrl[ =]|v4l2ctl:)/, (option) => ' '.repeat(option.length))
      .replace(/^(["'])([^"']*=[^"']*)\1$/, ' $2')
      // What `v4l2-ctl --get-ctrl` prints.
      .replace(/^(\w+):( -?\d+)( \(.*\))?$/, '$1=$2')
      .replace(/;|(?<=\d)[ \t](?=\w+=)/g, ','),
    at,
  }));
}

export const list: Reader = {
  name: 'list',
  title: 'a bare list, such as brightness=140,gain=20',
  recognises(source) {
    const lines = listLines(source).map(({ text }) => text);
    const items = lines.flatMap((text) => text.split(',')).filter((item) => item.trim() !== '');
    const isNumbers = items.every((item) => /^\s*[a-z]\w* ?= ?-?\d+\s*$/.test(item));
    const isKnown = items.some((item) => likelyId(item.split('=')[0] ?? '') !== undefined);
    return lines.length > 0 && lines.every((text) => text.includes('=')) && (isKnown || isNumbers);
  },
  read: (source) =>
    listLines(source).flatMap(({ text, at }) =>
      pairsIn(text, from(at), (name, typed, place) =>
        name === 'resolution_index'
          ? leftOut(`${name}=${typed}`, "it is a row of camset's window, not a control", place)
          : settingIn(cNumber)(name, typed, place),
      ),
    ),
};
