import { describedCamera } from '../../camera/described/described-camera.js';
import { listingLines } from '../../camera/described/listing-lines.js';
import { CONTROL_LINE } from '../../camera/described/listing-syntax.js';
import {
  CUT_SHORT,
  IF_TWO_CAMERAS,
  type ListedAt,
  NOT_WHOLE,
} from '../../camera/described/listing-warnings.js';
import { type Listing, parseListings } from '../../camera/described/parse-listing.js';
import { escapeGlob } from '../../camera/glob.js';
import { matchRuleFor } from '../../camera/match.js';
import { type Control, hexId, isPayload } from '../../control/control.js';
import { valueText } from '../../control/describe.js';
import { sizeText } from '../../control/format.js';
import { ControlIndex } from '../../control/names.js';
import { asMeantBy, isAction, whyNoSetting } from '../../control/roles.js';
import { quote } from '../../control/spelling.js';
import { positionOf, type Source } from '../../support/source.js';
import { cameraAt, type CameraReference, DEFAULT_NODE } from '../camera-reference.js';
import {
  ACTION,
  aimedAt,
  type Finding,
  leftOut,
  type Meaning,
  plain,
  type Reader,
} from '../finding.js';
import { groupBy } from '../group-by.js';
import { contentLines } from '../ini.js';
import { checkCount } from '../limits.js';
import { leftOutEach } from '../mentions.js';
import { SETS } from '../shell/tools.js';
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

function meaningOf(control: Control, { values, identity }: Listing, isCut: boolean): Meaning {
  const value = values.get(control.id);
  if (isAction(control)) return { leftOut: ACTION };
  const why = whyNoSetting(asMeantBy(identity.driver, control));
  if (why !== undefined) return { leftOut: why };
  if (isPayload(control)) {
    return { leftOut: 'it is a payload, which may be calibration; "save --all" writes those' };
  }
  if (typeof value === 'bigint') return plain(value, isCut ? CUT_SHORT : undefined);
  return { leftOut: isCut ? CUT_SHORT : 'the listing has no value for it' };
}

function cameraOf(
  source: Source,
  listing: Listing,
  number: number,
  count: number,
): CameraReference {
  const rule = matchRuleFor(describedCamera(source.file, listing), []);
  const { origin, identity } = listing;
  const device = origin.device ?? (origin.isDefault && count > 1 ? DEFAULT_NODE : undefined);
  const node = device === undefined ? undefined : cameraAt(device);
  const name = origin.title ?? identity.name ?? node?.name ?? `camera ${number}`;
  const key = String(number);
  if (Object.keys(rule).length === 0) return { rules: [], ...node, key, name };
  const [link] = node?.rules ?? [];
  const places = [identity.bus ? { bus: escapeGlob(identity.bus) } : [], link ?? []].flat();
  return { key, name, rules: [{ ...(!node?.doubt && link), ...rule }], places };
}

const MAY_LACK_DIGITS = 'the file ends in this value, with no line end; check that it is whole';

function findingsOf(
  control: Control,
  name: string,
  listing: Listing,
  places: readonly ListedAt[],
): Finding[] {
  const value = listing.values.get(control.id);
  const last = places.findLast((each) => each.value === value) ?? places.at(-1);
  if (!last) return [];
  const typed = value === undefined ? undefined : valueText(control, value);
  const meaning = meaningOf(control, listing, last.isCut);
  const again = `line ${positionOf(last.at).line} lists it again, with ${typed ?? 'no value'}; ${IF_TWO_CAMERAS}`;
  return places.map((place): Finding => {
    const own = place.value === undefined ? undefined : valueText(control, place.value);
    if (place !== last && own !== typed) {
      return own === undefined
        ? leftOut(name, CUT_SHORT, place.at)
        : leftOut(`${name}=${own}`, again, place.at);
    }
    const doubt = place.mayLackDigits ? MAY_LACK_DIGITS : undefined;
    return { kind: 'control', name, typed, meaning, at: place.at, control, doubt };
  });
}

function readCamera(source: Source, listing: Listing): Finding[] {
  const index = new ControlIndex(listing.controls, false);
  const places = groupBy(listing.places, ({ id }) => id);
  const controls = listing.controls.flatMap((control) => {
    const isAmbiguous = control.id > 0 && index.find(control.name).length > 1;
    const name = isAmbiguous ? hexId(control.id) : control.name;
    return findingsOf(control, name, listing, places.get(control.id) ?? []);
  });
  const unread = listing.unread.map(({ text, at }) => leftOut(quote(text), NOT_WHOLE, at));
  const { pixelFormat: code, size: area, fps } = listing.format ?? {};
  const at = listing.formatAt ?? source.at(0);
  const format = code && area ? [pixelFormat(code, at), size(sizeText(area), at)] : [];
  if (fps && format.length > 0) format.push(frameRate(String(fps), at));
  return [...controls, ...unread, ...format];
}

export const listing: Reader = {
  name: 'listing',
  title: 'what v4l2-ctl -l, -L or --all prints',
  recognises: isListing,
  read(source) {
    const listings = parseListings(source);
    checkCount(listings.length, source, 'cameras');
    const listed = listings.flatMap((each, i) =>
      aimedAt(cameraOf(source, each, i + 1, listings.length), readCamera(source, each)),
    );
    const commands = contentLines(source).filter(({ text }) => SETS.test(text));
    const why = 'it is a command among listings; "--from script" reads commands';
    return [...listed, ...commands.flatMap(({ text, at }) => leftOutEach(text, why, at))];
  },
};
