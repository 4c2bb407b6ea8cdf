import { type Control, isMenu, type MenuItem, TYPE_LIMITS } from '../../control/control.js';
import type { Format } from '../../control/format.js';
import {
  assumedControl,
  standardHeading,
  standardId,
  withAssumedMenu,
} from '../../control/standard.js';
import type { Value } from '../../control/value.js';
import { fail } from '../../support/diagnostic.js';
import type { Location, Source } from '../../support/source.js';
import type { Identity } from '../camera.js';
import type { Description } from './described-camera.js';
import { type ListedFields, parseFields } from './listing-control.js';
import { CONTROL_LINE, HEADING, listingLines, MENU_ITEM, READ_ERROR } from './listing-lines.js';
import { type ListingPart, listingParts } from './listing-parts.js';
import type { PastedLine } from './pasted-lines.js';

/** A control's line, or the error that stands in its place, with the menu items under it. */
interface Listed {
  readonly name: string;
  readonly id: number | undefined;
  readonly heading: string | undefined;
  readonly fields: ListedFields | undefined;
  readonly items: MenuItem[];
  readonly at: Location;
}

/** The `Key : value` lines of `--all` and `--info`. The first of each key is the video node's. */
type Facts = Map<string, string>;

function collect(lines: readonly PastedLine[]): { listed: Listed[]; facts: Facts } {
  const listed: Listed[] = [];
  const facts: Facts = new Map();
  let heading: string | undefined;
  let open: Listed | undefined;
  for (const { text, at } of lines) {
    const [, name, id, type = '', rest = ''] = CONTROL_LINE.exec(text) ?? [];
    const [, index, label = ''] = MENU_ITEM.exec(text) ?? [];
    const failed = READ_ERROR.exec(text)?.[1];
    if (name !== undefined) {
      open = {
        name,
        id: id === undefined ? undefined : Number(id),
        heading,
        fields: parseFields(type.toLowerCase(), rest),
        items: [],
        at,
      };
      listed.push(open);
    } else if (index !== undefined) {
      // Items ascend, so this is some other numbered list.
      if (Number(index) <= (open?.items.at(-1)?.index ?? -1)) open = undefined;
      const isValue = open?.fields?.type === 'intmenu';
      open?.items.push({
        index: Number(index),
        label: isValue ? label.replace(/\s+\(0x.*/, '') : label,
      });
    } else if (failed) {
      open = undefined;
      listed.push({ name: failed, id: undefined, heading, fields: undefined, items: [], at });
    } else {
      // Between two items it may be the rest of a label, but a menu starts right under its control.
      if (open?.items.length === 0) open = undefined;
      if (HEADING.test(text)) heading = text;
      const colon = text.indexOf(':');
      const key = text.slice(0, colon).trim().replace(/\s+/g, ' ').toLowerCase();
      if (colon > 0 && !facts.has(key)) facts.set(key, text.slice(colon + 1).trim());
    }
  }
  return { listed, facts };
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

/** `-l` prints no items, but newer releases print the label of the current one. */
function withMenu(
  control: Control,
  { value, currentLabel }: ListedFields,
  menu: MenuItem[],
): Control {
  if (menu.length > 0) return { ...control, menu };
  const isIndex = typeof value === 'bigint' && value >= 0n && value < 2n ** 31n;
  const seen = isIndex && currentLabel ? [{ index: Number(value), label: currentLabel }] : [];
  return withAssumedMenu(control, seen);
}

function controlOf(
  id: number,
  { name, heading = standardHeading(id), fields, items }: Listed,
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
  return isMenu(control) ? withMenu(control, fields, items) : control;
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
function latestById(listed: readonly Listed[]): Map<number, Listed> {
  const idOf = numberer(listed);
  const latest = new Map<number, Listed>();
  for (const each of listed) {
    const id = idOf(each);
    const { heading = each.heading, fields, items = [] } = latest.get(id) ?? {};
    latest.set(id, {
      ...each,
      heading,
      fields: each.fields ?? fields,
      items: each.items.length > 0 ? each.items : items,
    });
  }
  return latest;
}

export interface Listing extends Description {
  /** Where each control is listed, by id. */
  readonly places: ReadonlyMap<number, Location>;
  readonly formatAt: Location | undefined;
  /** As the command that was pasted along names it. */
  readonly device: string | undefined;
}

function listingOf({ lines, device }: ListingPart): Listing {
  const { listed, facts } = collect(lines);
  const controls: Control[] = [];
  const values = new Map<number, Value>();
  const unreadable = new Set<number>();
  const places = new Map<number, Location>();
  for (const [id, each] of latestById(listed)) {
    controls.push(controlOf(id, each));
    places.set(id, each.at);
    const value = each.fields?.value;
    if (!each.fields) unreadable.add(id);
    else if (
      value !== undefined &&
      (typeof value !== 'bigint' || TYPE_LIMITS.has(each.fields.type))
    )
      values.set(id, value);
  }
  return {
    identity: identityIn(facts),
    controls,
    values,
    unreadable,
    format: formatIn(facts),
    places,
    formatAt: lines.find(({ text }) => /^width\/height/i.test(text))?.at,
    device,
  };
}

/**
 * Reads the output of `v4l2-ctl -l`, `-L` or `--all`, for one camera or several. Throws a
 * DiagnosticError if it is none.
 */
export function parseListings(source: Source): Listing[] {
  const listings = listingParts(listingLines(source)).map(listingOf);
  if (listings.some(({ controls, identity }) => controls.length > 0 || identity.driver))
    return listings;
  return fail(
    'description',
    'this file lists no controls; describe a camera with "camprofile show --json" or "v4l2-ctl --all"',
    source.at(0),
  );
}
