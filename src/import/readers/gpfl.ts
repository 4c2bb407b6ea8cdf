import { type Control, hexId, isMenu } from '../../control/control.js';
import { scalar } from '../../control/literal.js';
import { literalId } from '../../control/names.js';
import { quote, slug } from '../../control/spelling.js';
import { assumedControl, standardId, standardNames } from '../../control/standard.js';
import type { Source } from '../../support/source.js';
import { type Finding, leftOut, plain, type Reader, setting } from '../finding.js';

const NUMBER = String.raw` ?(-?\d{1,20}) ?`;
const ENTRY = new RegExp(
  String.raw`^ID\{(0x[0-9a-f]{1,8})\} ?; ?CHK\{${NUMBER}:${NUMBER}:${NUMBER}:${NUMBER}\} ?= ?` +
    String.raw`(?:(VAL|VAL64)\{${NUMBER}\}|STR\{"(.*)"\})`,
  'i',
);

/** The id decides. The comment above an entry only names a control that the standard does not. */
function nameOf(id: number, comment: string): string {
  const own = standardId(comment) === undefined && literalId(comment) === undefined;
  return standardNames(id)[0] ?? ((own && slug(comment)) || hexId(id));
}

function read(source: Source): Finding[] {
  const findings: Finding[] = [];
  const ids = new Map<string, number>();
  let comment = '';
  for (const { text: line, at } of source.lines()) {
    const text = line.trim();
    if (text === '' || /^APP\{/i.test(text)) continue;
    if (text.startsWith('#')) {
      comment = /^#(V4L2\/|ID\{| control data)/i.test(text) ? '' : text.slice(1);
      continue;
    }
    const [, hex = '', min = '', max = '', step = '', , tag, number, string = ''] =
      ENTRY.exec(text) ?? [];
    const id = literalId(hex);
    if (id === undefined) {
      findings.push(leftOut(quote(text), 'it is not of the form ID{...};CHK{...}=VAL{...}', at));
    } else {
      const wanted = nameOf(id, comment);
      const name = (ids.get(wanted) ?? id) === id ? wanted : hexId(id);
      ids.set(name, id);
      const assumed: Control = { ...assumedControl(id), name };
      // uvcdynctrl invents a menu's bounds, and a control of a vendor's own may be a menu.
      const hasLimits = tag?.length === 3 && standardNames(id).length > 0 && !isMenu(assumed);
      const limits = { min: BigInt(min), max: BigInt(max), step: BigInt(step) };
      const meaning = number ? plain(BigInt(number)) : { literal: scalar(string, true) };
      const type = tag === undefined ? 'str' : tag.endsWith('64') ? 'int64' : assumed.type;
      const control = { ...assumed, type, ...(hasLimits && { limits }) };
      findings.push({ ...setting(name, number ?? string, meaning, at), control });
    }
    comment = '';
  }
  return findings;
}

export const gpfl: Reader = {
  name: 'gpfl',
  title: "guvcview's or uvcdynctrl's .gpfl",
  recognises: ({ text }) => /^[ \t]*(#V4L2\/CTRL\/|ID\{0x[0-9a-f]+\} ?;)/im.test(text),
  read,
};
