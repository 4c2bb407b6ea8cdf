import { describedCamera } from '../../camera/described/described-camera.js';
import { CONTROL_LINE, listingLines } from '../../camera/described/listing-lines.js';
import { matchRuleFor } from '../../camera/match.js';
import { type Listing, parseListings } from '../../camera/described/parse-listing.js';
import { type Control, has, hexId, isPayload } from '../../control/control.js';
import { valueText } from '../../control/describe.js';
import { sizeText } from '../../control/format.js';
import { ControlIndex } from '../../control/names.js';
import { isAction, isSetting } from '../../control/roles.js';
import { quote } from '../../control/spelling.js';
import type { Source } from '../../support/source.js';
import {
  ACTION,
  aimedAt,
  type Finding,
  leftOut,
  type Meaning,
  plain,
  type Reader,
} from '../finding.js';
import { contentLines } from '../ini.js';
import { checkCount } from '../limits.js';
import { SETS } from '../shell/tools.js';
import { type CameraReference, cameraAt } from '../camera-reference.js';
import { frameRate, pixelFormat, size } from '../values.js';

/** In a comment, a listing is a note on the file's own settings, unless the file has nothing else. */
function isListing(source: Source): boolean {
  const starts = new Set(contentLines(source).map(({ at }) => source.position(at.offset).line));
  return listingLines(source).some(
    ({ text, at }) =>
      /\w=/.test(CONTROL_LINE.exec(text)?.[4] ?? '') &&
      (starts.size === 0 || starts.has(source.position(at.offset).line)),
  );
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

function cameraOf(source: Source, listing: Listing, number: number): CameraReference {
  const rule = matchRuleFor(describedCamera(source.file, listing), []);
  const { device } = listing;
  const { name = `camera ${number}`, bus = '' } = listing.identity;
  if (Object.keys(rule).length === 0) {
    return device === undefined ? { key: name, name, rules: [] } : cameraAt(device);
  }
  return { key: `${name} ${bus} ${device ?? ''}`, name, rules: [rule], bus };
}

function readCamera(source: Source, listing: Listing, number: number): Finding[] {
  const index = new ControlIndex(listing.controls, false);
  const controls = listing.controls.map((control): Finding => {
    const value = listing.values.get(control.id);
    const isAmbiguous = control.id > 0 && index.find(control.name).length > 1;
    return {
      kind: 'control',
      name: isAmbiguous ? hexId(control.id) : control.name,
      typed: value === undefined ? undefined : valueText(control, value),
      meaning: meaningOf(control, listing),
      at: listing.places.get(control.id) ?? source.at(0),
      control,
    };
  });
  const { pixelFormat: code, size: area, fps } = listing.format ?? {};
  const at = listing.formatAt ?? source.at(0);
  const format = code && area ? [pixelFormat(code, at), size(sizeText(area), at)] : [];
  if (fps && format.length > 0) format.push(frameRate(String(fps), at));
  return aimedAt(cameraOf(source, listing, number), [...controls, ...format]);
}

export const listing: Reader = {
  name: 'listing',
  title: 'what v4l2-ctl -l, -L or --all prints',
  recognises: isListing,
  read(source) {
    const listings = parseListings(source);
    checkCount(listings.length, source, 'cameras');
    const listed = listings.flatMap((each, i) => readCamera(source, each, i + 1));
    const commands = contentLines(source).filter(({ text }) => SETS.test(text));
    const why = 'it is a command among listings; "--from script" reads commands';
    return [...listed, ...commands.map(({ text, at }) => leftOut(quote(text), why, at))];
  },
};
