import { CONTROL_LINE } from './listing-lines.js';
import type { PastedLine } from './pasted-lines.js';

/** The command that printed what follows, where it was pasted along. */
const COMMAND = /v4l2-ctl\b.{0,80}? (?:-d ?|--device[ =])(\S+)/;
const IDENTITY = /^(?:Card type|Bus info|Name)\s*:/;
const RANGE = /\bmin=\S+\s+max=\S+/;

/** What a file has on one camera. */
export interface ListingPart {
  readonly lines: PastedLine[];
  /** As the pasted command names it. */
  device: string | undefined;
  identity: string;
  /** By id, or by name where there is no id. */
  readonly ranges: Map<string, string | undefined>;
}

const emptyPart = (): ListingPart => ({
  lines: [],
  device: undefined,
  identity: '',
  ranges: new Map(),
});

/** A part for each time that v4l2-ctl was run. */
function runsIn(lines: readonly PastedLine[]): ListingPart[] {
  let run = emptyPart();
  const runs = [run];
  for (const line of lines) {
    const [, name, id, , fields = ''] = CONTROL_LINE.exec(line.text) ?? [];
    const device = COMMAND.exec(line.text)?.[1];
    const startsAgain =
      device !== undefined || line.text.startsWith('Driver Info') || (id && run.ranges.has(id));
    if (startsAgain && run.ranges.size > 0) runs.push((run = emptyPart()));
    run.lines.push(line);
    run.device = device ?? run.device;
    if (IDENTITY.test(line.text)) run.identity += line.text.replace(/\s/g, '');
    if (name !== undefined) run.ranges.set(id ?? name, RANGE.exec(fields)?.[0].replace(/\s/g, ''));
  }
  return runs;
}

function isAnotherCamera(before: ListingPart, run: ListingPart): boolean {
  if (run.ranges.size === 0) return false;
  if (before.identity && run.identity && before.identity !== run.identity) return true;
  const [earlier, later] = [before, run].map(({ device }) => device?.replace('/dev/video', ''));
  if (earlier && later) return earlier !== later;
  return [...run.ranges].some(([key, range]) => (before.ranges.get(key) ?? range) !== range);
}

/** A listing's lines, camera by camera. One that is listed twice in a row stays one. */
export function listingParts(lines: readonly PastedLine[]): ListingPart[] {
  const parts: ListingPart[] = [];
  for (const run of runsIn(lines)) {
    const last = parts.at(-1);
    if (!last || isAnotherCamera(last, run)) parts.push(run);
    else if (run.ranges.size > 0) {
      for (const line of run.lines) last.lines.push(line);
      for (const [key, range] of run.ranges) last.ranges.set(key, range);
      last.device ??= run.device;
      last.identity ||= run.identity;
    }
  }
  return parts;
}
