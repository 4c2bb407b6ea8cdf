import { type Control, isMenu, type MenuItem, TYPE_LIMITS } from '../../control/control.js';
import type { Format } from '../../control/format.js';
import {
  assumedControl,
  standardHeading,
  standardId,
  standardNames,
} from '../../control/standard.js';
import type { Value } from '../../control/value.js';
import { fail } from '../../support/diagnostic.js';
import { UNREADABLE, withUnreadableMarked } from '../../support/read-source.js';
import type { Location, Source } from '../../support/source.js';
import type { Identity } from '../camera.js';
import { type ListingLine, mayLackDigits } from './cut-lines.js';
import type { Description } from './described-camera.js';
import { type ListedFields, parseFields } from './listing-control.js';
import { formatsIn } from './listing-formats.js';
import { listingLines } from './listing-lines.js';
import { withMenu } from './listing-menu.js';
import type { Origin } from './listing-origin.js';
import { type ListingPart, listingParts } from './listing-parts.js';
import { CONTROL_LINE, FRAGMENT, HEADING, MENU_ITEM, READ_ERROR } from './listing-syntax.js';
import { lineWarnings, type ListedAt, repeatWarning } from './listing-warnings.js';

/** A control's line, or the error that stands in its place, with the menu items under it. */
interface Listed {
  readonly name: string;
  readonly id: number | undefined;
  readonly heading: string | undefined;
  readonly fields: ListedFields | undefined;
  readonly items: MenuItem[];
  readonly line: ListingLine;
  /** The last line that belongs to it. */
  end: ListingLine;
}

/** The `Key : value` lines of `--all` and `--info`. The first of each key is the video node's. */
type Facts = Map<string, string>;

/** A cut takes the start of a name away, or leaves only the end of the id in its place. */
function wholeName(name: string, id: string | undefined): string | undefined {
  if (id === undefined) return /^(x0|\d|a09)[0-9a-f]*$/.test(name) ? undefined : name;
  const whole = standardNames(Number(id)).find(
    (each) => each.endsWith(name) && !each.endsWith(`_${name}`),
  );
  return whole ?? name;
}

function collect(lines: readonly ListingLine[]): {
  listed: Listed[];
  facts: Facts;
  unread: ListingLine[];
} {
  const listed: Listed[] = [];
  const unread: ListingLine[] = [];
  const facts: Facts = new Map();
  let heading: string | undefined;
  let open: Listed | undefined;
  for (const line of lines) {
    const { text } = line;
    const [, printed, id, type = '', rest = ''] = CONTROL_LINE.exec(text) ?? [];
    const [, index, label = ''] = MENU_ITEM.exec(text) ?? [];
    const failed = READ_ERROR.exec(text)?.[1];
    const name = printed && wholeName(printed, id);
    const place = { heading, line, end: line };
    if (name) {
      const fields = parseFields(type.toLowerCase(), rest);
      open = { name, id: id === undefined ? undefined : Number(id), fields, items: [], ...place };
      listed.push(open);
    } else if (index !== undefined) {
      // Items ascend, so this is some other numbered list.
      if (Number(index) <= (open?.items.at(-1)?.index ?? -1)) open = undefined;
      if (!open) continue;
      const isValue = open.fields?.type === 'intmenu';
      open.items.push({ index: Number(index), label: isValue ? label.replace(/\s.*/, '') : label });
      open.end = line;
    } else if (failed) {
      open = undefined;
      listed.push({ name: failed, id: undefined, fields: undefined, items: [], ...place });
    } else if (FRAGMENT.test(text)) {
      open = undefined;
      unread.push(line);
    } else {
      // Between two items it may be the rest of a label, but a menu starts right under its control.
      if (open?.items.length === 0) open = undefined;
      if (HEADING.test(text)) heading = text;
      const colon = text.indexOf(':');
      const key = text.slice(0, colon).trim().replace(/\s+/g, ' ').toLowerCase();
      // The older layout of --list-formats has this key too.
      const isChoice = key === 'pixel format' && !facts.has('width/height');
      if (colon > 0 && !isChoice && !facts.has(key)) facts.set(key, text.slice(colon + 1).trim());
    }
  }
  return { listed, facts, unread };
}

function identityIn(facts: Facts): Identity {
  // What `--all` prints of a sub-device's driver, serial and bus is its media device's.
  const known =
    facts.get('type') === 'V4L Sub-Device'
      ? { name: facts.get('name'), kind: 'subdev' }
      : {
          name: facts.get('card type'),
          driver: facts.get('driver name'),
          serial: facts.get('serial'),
          bus: facts.get('bus info'),
        };
  // Without its name, the rest would fit other cameras too.
  if (known.name?.includes(UNREADABLE)) return {};
  return Object.fromEntries(Object.entries(known).filter(([, value]) => value !== undefined));
}

function formatIn(facts: Facts): Format {
  const [, width, height] = /^(\d{1,9})\/(\d{1,9})$/.exec(facts.get('width/height') ?? '') ?? [];
  const fps = parseFloat(facts.get('frames per second') ?? '');
  return {
    pixelFormat: /^'(.{1,4})'/.exec(facts.get('pixel format') ?? '')?.[1]?.trimEnd(),
    size: width === undefined ? undefined : { width: Number(width), height: Number(height) },
    fps: fps > 0 && Number.isFinite(fps) ? fps : undefined,
  };
}

function controlOf(
  id: number,
  { name, heading = standardHeading(id), fields, items, end }: Listed,
  unended: ListingLine | undefined,
): Control {
  if (!fields) return { ...assumedControl(id, name), heading };
  const { type, flags, limits, dims } = fields;
  const control = {
    id,
    name,
    label: name,
    heading,
    type,
    flags,
    limits,
    default: fields.default,
    dims,
  };
  return isMenu(control) ? withMenu(control, fields, items, end === unended) : control;
}

/** Gives a control without an id the standard's, or else a negative one of its own. */
function numberer(listed: readonly Listed[]): (each: Listed) => number {
  const taken = new Set(listed.map(({ id }) => id));
  const given = new Map<string, number>();
  return ({ id, name, fields }) => {
    if (id !== undefined) return id;
    // Two controls may share a name; one that was pasted twice has its type and range too.
    const key = [name, fields?.type, fields?.limits?.min, fields?.limits?.max].join(' ');
    const standard = standardId(name);
    const own = given.get(key) ?? (standard && !taken.has(standard) ? standard : -1 - given.size);
    given.set(key, own);
    taken.add(own);
    return own;
  };
}

/** A control that is listed again has its later value, and keeps what only the earlier line had. */
function latestById(
  listed: readonly Listed[],
  idOf: (each: Listed) => number,
): Map<number, Listed> {
  const latest = new Map<number, Listed>();
  for (const each of listed) {
    const id = idOf(each);
    const { heading = each.heading, fields, items = [] } = latest.get(id) ?? {};
    latest.set(id, {
      ...each,
      heading,
      fields:
        each.line.isCut && each.fields?.value === undefined
          ? (fields ?? each.fields)
          : (each.fields ?? fields),
      items: each.items.length > 0 ? each.items : items,
    });
  }
  return latest;
}

export interface Listing extends Description {
  /** In the file's order. A control that is listed twice has two. */
  readonly places: readonly ListedAt[];
  /** The lines that are a part of a control's line. */
  readonly unread: readonly ListingLine[];
  readonly formatAt: Location | undefined;
  readonly origin: Origin;
}

/** `unended` is the file's last line, if it has no line end. */
function listingOf({ lines, origin }: ListingPart, unended: ListingLine | undefined): Listing {
  const { listed, facts, unread } = collect(lines);
  const idOf = numberer(listed);
  const controls: Control[] = [];
  const values = new Map<number, Value>();
  const unreadable = new Set<number>();
  for (const [id, each] of latestById(listed, idOf)) {
    controls.push(controlOf(id, each, unended));
    const value = each.fields?.value;
    if (!each.fields) unreadable.add(id);
    else if (
      value !== undefined &&
      (typeof value !== 'bigint' || TYPE_LIMITS.has(each.fields.type))
    )
      values.set(id, value);
  }
  const places = listed.map((each): ListedAt => {
    const { line, fields } = each;
    const isOdd = line === unended && fields?.value !== fields?.default;
    return {
      id: idOf(each),
      at: line.at,
      value: fields?.value,
      isCut: line.isCut ?? false,
      mayLackDigits: isOdd && mayLackDigits(line.text),
    };
  });
  return {
    identity: identityIn(facts),
    controls,
    values,
    unreadable,
    format: formatIn(facts),
    formats: formatsIn(lines),
    warnings: [...lineWarnings(lines, unread), ...(origin.device ? [] : repeatWarning(places))],
    places,
    unread,
    formatAt: lines.find(({ text }) => /^width\/height/i.test(text))?.at,
    origin,
  };
}

/**
 * Reads the output of `v4l2-ctl -l`, `-L`, `--all` or `--list-formats-ext`, for one camera or
 * several. Throws a DiagnosticError if it is none.
 */
export function parseListings(source: Source): Listing[] {
  const lines = listingLines(withUnreadableMarked(source));
  const unended = /\S$/.test(source.text.slice(-1)) ? lines.at(-1) : undefined;
  const listings = listingParts(lines).map((part) => listingOf(part, unended));
  if (
    listings.some(
      ({ controls, identity, formats }) => controls.length > 0 || (identity.driver ?? formats),
    )
  )
    return listings;
  return fail(
    'description',
    'this file lists no controls; describe a camera with "camprofile show --json" or "v4l2-ctl --all"',
    source.at(0),
  );
}
