import type { ListingLine } from './cut-lines.js';
import { type Origin, originReader } from './listing-origin.js';
import { CONTROL_LINE, FRAGMENT, HEADING } from './listing-syntax.js';

const IDENTITY = /^(Card type|Bus info|Serial|Name)\s*:(.*)/;
const OUTPUT = [CONTROL_LINE, HEADING, FRAGMENT, /^Driver name|^Card type|: '.{1,7}'/];
const RANGE = /\bmin=\S+\s+max=\S+(\s+step=\S+\s+default=\S+)?/;

/** What a file has on one camera. */
export interface ListingPart {
  readonly lines: ListingLine[];
  origin: Origin;
}

/** What one call of v4l2-ctl printed, or several calls for one camera. */
interface Run extends ListingPart {
  readonly identity: Map<string, string>;
  /** Each control's range and value, by id, or by name where there is no id. */
  readonly controls: Map<string, { range: string; value: string | undefined }>;
}

function runOf({ lines, origin }: ListingPart): Run {
  const run: Run = { lines, origin, identity: new Map(), controls: new Map() };
  for (const { text } of lines) {
    const [, key, fact = ''] = IDENTITY.exec(text) ?? [];
    if (key && !run.identity.has(key)) run.identity.set(key, fact.replace(/\s/g, ''));
    const [, name, id, , fields = ''] = CONTROL_LINE.exec(text) ?? [];
    if (name === undefined) continue;
    const range = RANGE.exec(fields)?.[0].replace(/\s+/g, ' ') ?? '';
    run.controls.set(id ?? name, { range, value: /\bvalue=\S+/.exec(fields)?.[0] });
  }
  return run;
}

/** Splits at each command and banner, and at each new start of `--all`. */
function introduced(lines: readonly ListingLine[]): ListingPart[] {
  const originIn = originReader();
  let part: ListingPart = { lines: [], origin: {} };
  const parts = [part];
  let hasOutput = false;
  for (const line of lines) {
    const origin = originIn(line.text);
    const { host, isSeveral = false } = part.origin;
    if (hasOutput && (origin ?? line.text.startsWith('Driver Info'))) {
      parts.push(
        (part = { lines: [], origin: origin ? { host, ...origin } : { host, isSeveral } }),
      );
      hasOutput = false;
    } else if (origin) {
      // A title says less than the command above it.
      part.origin = origin.title ? { ...part.origin, ...origin } : { host, ...origin };
    }
    hasOutput ||= OUTPUT.some((each) => each.test(line.text));
    part.lines.push(line);
  }
  return parts;
}

/**
 * Splits where a listing starts again without a word: at a heading or a control that it has had.
 * Ids ascend, so the controls that lead up to that one are the new listing's too.
 */
function restarted({ lines, origin }: ListingPart): ListingPart[] {
  const starts = [0];
  const seen = new Set<string>();
  let [ascentStart, lastId, firstName] = [0, -1, ''];
  const isDiff = lines.some(({ text, isAdded }) => !isAdded && CONTROL_LINE.test(text));
  for (const [i, { text, isAdded }] of lines.entries()) {
    const [, name, id, , fields = ''] = CONTROL_LINE.exec(text) ?? [];
    if ((name === undefined && !HEADING.test(text)) || (isDiff && isAdded)) continue;
    if (id !== undefined && Number(id) <= lastId) ascentStart = i;
    if (id !== undefined) lastId = Number(id);
    // Without ids, two controls of one camera may share a name, but not their range too.
    const key = name === undefined ? text : (id ?? `${name} ${RANGE.exec(fields)?.[0] ?? ''}`);
    if (firstName !== '' && (seen.has(key) || (id === undefined && name === firstName))) {
      starts.push(id !== undefined && ascentStart > (starts.at(-1) ?? 0) ? ascentStart : i);
      seen.clear();
      [firstName, lastId] = ['', Number(id ?? -1)];
    }
    seen.add(key);
    firstName ||= name ?? '';
  }
  const { host, isSeveral = false } = origin;
  return starts.map((start, i) => ({
    lines: lines.slice(start, starts[i + 1]),
    origin: i === 0 ? origin : { host, isSeveral },
  }));
}

const differ = (a: string | undefined, b: string | undefined): boolean => !!a && !!b && a !== b;

const nodeOf = ({ device, isDefault }: Origin): string | undefined =>
  isDefault ? '/dev/video0' : device;

function isSameCamera(before: Run, run: Run): boolean {
  const [a, b] = [before.origin, run.origin];
  if ([...run.identity].some(([key, fact]) => differ(before.identity.get(key), fact))) return false;
  if (differ(a.host, b.host) || differ(a.title, b.title) || differ(nodeOf(a), nodeOf(b)))
    return false;
  if (nodeOf(a) && nodeOf(b)) return true;
  // Where only the later one is named, the name is there to tell it from the first.
  const isNamed = (b.title ?? (b.device === '/dev/video0' ? undefined : b.device)) !== undefined;
  if (b.isSeveral || isNamed || before.controls.size === 0) return false;
  const pairs = [...run.controls].map(([key, own]) => [before.controls.get(key), own] as const);
  const fits = pairs.every(
    ([old, own]) => old && (old.range.startsWith(own.range) || own.range.startsWith(old.range)),
  );
  const isRepeat = pairs.every(([old, own]) => !differ(old?.value, own.value));
  return fits && (isRepeat || pairs.length === before.controls.size);
}

/** A listing's lines, camera by camera. One that is listed again stays one. */
export function listingParts(lines: readonly ListingLine[]): ListingPart[] {
  const parts: Run[] = [];
  const byNode = new Map<string, Run>();
  for (const run of introduced(lines).flatMap(restarted).map(runOf)) {
    const node = nodeOf(run.origin);
    const same = [byNode.get(node ?? ''), parts.at(-1)].find(
      (each) => each && isSameCamera(each, run),
    );
    if (node !== undefined) byNode.set(node, same ?? run);
    if (!same) parts.push(run);
    else if (node !== undefined || run.controls.size > 0) {
      for (const line of run.lines) same.lines.push(line);
      for (const [key, control] of run.controls) same.controls.set(key, control);
      for (const [key, fact] of run.identity) same.identity.set(key, fact);
      same.origin = { ...same.origin, device: same.origin.device ?? run.origin.device };
    }
  }
  const withControls = parts.filter(({ controls }) => controls.size > 0);
  const [first = parts.find(({ identity }) => identity.size > 0) ?? parts.at(-1), ...others] =
    withControls;
  if (!first) return [];
  // A node without controls is no camera, but what is left of a line under it must be reported.
  const kept = new Set([first, ...others].flatMap((part) => part.lines));
  const fragments = lines.filter((line) => !kept.has(line) && FRAGMENT.test(line.text));
  return [{ ...first, lines: [...fragments, ...first.lines] }, ...others];
}
