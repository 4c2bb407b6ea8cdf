import { quote } from '../../control/spelling.js';
import type { Value } from '../../control/value.js';
import { type Diagnostic, warning } from '../../support/diagnostic.js';
import { codePageWarning, UNREADABLE } from '../../support/read-source.js';
import { type Location, positionOf } from '../../support/source.js';
import type { ListingLine } from './cut-lines.js';

/** One line that lists a control. */
export interface ListedAt {
  readonly id: number;
  readonly at: Location;
  readonly value: Value | undefined;
  readonly isCut: boolean;
  /** The file ends in its value, with no line end, and a longer number would be in range too. */
  readonly mayLackDigits: boolean;
}

export const CUT_SHORT = 'the line is cut short; paste it whole';
export const NOT_WHOLE =
  "it is a part of a control's line, which was cut or wrapped; paste the line whole";
export const IF_TWO_CAMERAS =
  'if these are two cameras, put a line with its node above each, such as "/dev/video2:"';

export function lineWarnings(
  lines: readonly ListingLine[],
  unread: readonly ListingLine[],
): Diagnostic[] {
  const isUsed = (text: string): boolean => /^(\d+|Card type|Name)\s*:|value=/.test(text);
  return [
    ...lines.flatMap(({ text, at, isCut }) => {
      if (isCut) return warning('description', `${text.split(' ', 1).join()}: ${CUT_SHORT}`, at);
      return text.includes(UNREADABLE) && isUsed(text) ? codePageWarning(at) : [];
    }),
    ...unread.map(({ text, at }) =>
      warning('description', `${quote(text)} is not read: ${NOT_WHOLE}`, at),
    ),
  ];
}

/** For the first control that is listed again with another value. */
export function repeatWarning(places: readonly ListedAt[]): Diagnostic[] {
  const earlier = new Map<number, ListedAt>();
  for (const place of places.filter(({ value }) => typeof value === 'bigint')) {
    const first = earlier.get(place.id) ?? place;
    earlier.set(place.id, first);
    if (first.value === place.value) continue;
    const message = `line ${positionOf(place.at).line} lists this control again, and the later values are used; ${IF_TWO_CAMERAS}`;
    return [warning('description', message, first.at)];
  }
  return [];
}
