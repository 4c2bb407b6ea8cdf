import { describedCamera } from '../../camera/described-camera.js';
import { CONTROL_LINE, listingLines } from '../../camera/listing-lines.js';
import { matchRuleFor } from '../../camera/match.js';
import { type Listing, parseListing } from '../../camera/parse-listing.js';
import { type Control, has, hexId, isPayload } from '../../control/control.js';
import { valueText } from '../../control/describe.js';
import { sizeText } from '../../control/format.js';
import { ControlIndex } from '../../control/names.js';
import { isAction } from '../../control/roles.js';
import { quote } from '../../control/spelling.js';
import { isSetting } from '../../run/save.js';
import { Source } from '../../support/source.js';
import {
  ACTION,
  aimedAt,
  type Finding,
  leftOut,
  type Meaning,
  plain,
  type Reader,
  relocated,
} from '../finding.js';
import { contentLines } from '../ini.js';
import { checkCount } from '../limits.js';
import { SETS } from '../shell/tools.js';
import { type Target, targetAt } from '../target.js';
import { frameRate, pixelFormat, size } from '../values.js';

/** The command that printed what follows, where it was pasted along. */
const COMMAND = /v4l2-ctl\b.{0,80}? (?:-d ?|--device[ =])(\S+)/;

const listsControls = (source: Source): boolean =>
  listingLines(source).some(
    ({ text }) => !text.startsWith('#') && /\w=/.test(CONTROL_LINE.exec(text)?.[4] ?? ''),
  );

/** Where the listing of each camera starts. */
function startsIn(source: Source): number[] {
  const starts = [0];
  let hasControls = false;
  for (const { text, at } of listingLines(source)) {
    if (hasControls && (text.startsWith('Driver Info') || COMMAND.test(text))) {
      starts.push(at.offset);
      hasControls = false;
    }
    hasControls ||= CONTROL_LINE.test(text);
  }
  return starts;
}

function meaningOf(control: Control, { values }: Listing): Meaning {
  const value = values.get(control.id);
  if (isAction(control)) return { leftOut: ACTION };
  if (has(control, 'read-only')) return { leftOut: 'it is read-only' };
  if (isPayload(control)) {
    return { leftOut: 'it is a payload, which may be calibration; "save --all" writes those' };
  }
  if (typeof value !== 'bigint') return { leftOut: 'the listing has no value for it' };
  return isSetting(control) ? plain(value) : { leftOut: 'the camera changes it by itself' };
}

function targetOf(part: Source, listing: Listing, number: number): Target {
  const rule = matchRuleFor(describedCamera(part.file, listing), []);
  const device = COMMAND.exec(part.text)?.[1];
  const { name = `camera ${number}`, bus = '' } = listing.identity;
  if (Object.keys(rule).length === 0) {
    return device === undefined ? { key: name, name, rules: [] } : targetAt(device);
  }
  return { key: `${name} ${bus} ${device ?? ''}`, name, rules: [rule], bus };
}

function readCamera(part: Source, number: number): Finding[] {
  const listing = parseListing(part);
  const index = new ControlIndex(listing.controls, false);
  const controls = listing.controls.map((control): Finding => {
    const value = listing.values.get(control.id);
    const isAmbiguous = control.id > 0 && index.find(control.name).length > 1;
    return {
      kind: 'control',
      name: isAmbiguous ? hexId(control.id) : control.name,
      typed: value === undefined ? undefined : valueText(control, value),
      meaning: meaningOf(control, listing),
      at: listing.places.get(control.id) ?? part.at(0),
      control,
    };
  });
  const { pixelFormat: code, size: area, fps } = listing.format ?? {};
  const at = part.at(Math.max(part.text.search(/width\/height/i), 0));
  const format = code && area ? [pixelFormat(code, at), size(sizeText(area), at)] : [];
  if (fps && format.length > 0) format.push(frameRate(String(fps), at));
  return aimedAt(targetOf(part, listing, number), [...controls, ...format]);
}

export const listing: Reader = {
  name: 'listing',
  title: 'what v4l2-ctl -l, -L or --all prints',
  recognises: listsControls,
  read(source) {
    const starts = startsIn(source);
    checkCount(starts.length, source, 'cameras');
    const listed = starts.flatMap((start, i) => {
      const part = new Source(source.file, source.text.slice(start, starts[i + 1]));
      if (i > 0 && !listsControls(part)) return [];
      return relocated(readCamera(part, i + 1), ({ offset }) => source.at(start + offset));
    });
    const commands = contentLines(source).filter(({ text }) => SETS.test(text));
    const why = 'it is a command among listings; "--from script" reads commands';
    return [...listed, ...commands.map(({ text, at }) => leftOut(quote(text), why, at))];
  },
};
