import type { Location, Source } from '../support/source.js';

export interface Line {
  readonly text: string;
  readonly at: Location;
}

/** Trimmed lines, without the blank ones and those that start with `#` or `;`. */
export function contentLines(source: Source): Line[] {
  return [...source.lines()].flatMap(({ text, at }) => {
    const start = text.search(/\S/);
    if (start < 0 || '#;'.includes(text.charAt(start))) return [];
    return [{ text: text.trim(), at: source.at(at.offset + start) }];
  });
}

/** The same, with each line that ends in a backslash joined to the next. */
export function joinedLines(source: Source): Line[] {
  const lines: { pieces: string[]; at: Location }[] = [];
  let isOpen = false;
  for (const { text, at } of contentLines(source)) {
    if (!isOpen) lines.push({ pieces: [], at });
    isOpen = text.endsWith('\\');
    lines.at(-1)?.pieces.push(isOpen ? text.slice(0, -1) : text);
  }
  return lines.map(({ pieces, at }) => ({ text: pieces.join(''), at }));
}

export interface IniOption {
  readonly key: string;
  /** Absent for a line that is not `key = value`. */
  readonly value: string | undefined;
  readonly at: Location;
  readonly valueAt: Location;
}

export interface IniSection {
  /** Empty for what comes before the first heading. */
  readonly name: string;
  readonly entries: IniOption[];
  readonly at: Location;
}

/** `[section]`, `key = value` or `key: value`, and comments to the end of the line. */
export function iniSections(source: Source): IniSection[] {
  const sections: IniSection[] = [{ name: '', entries: [], at: source.at(0) }];
  for (const { text: line, at } of contentLines(source)) {
    const text = (line.split(/#|\s;/)[0] ?? '').trimEnd();
    const name = /^\[(.*)\]$/.exec(text)?.[1];
    if (name !== undefined) {
      sections.push({ name: name.trim(), entries: [], at });
      continue;
    }
    const separator = text.search(/[:=]/);
    const value = separator > 0 ? text.slice(separator + 1).trimStart() : undefined;
    const key = value === undefined ? text : text.slice(0, separator).trimEnd();
    const valueAt = source.at(at.offset + text.length - (value?.length ?? 0));
    const unquoted = value?.replace(/^"([^"]*)"$|^'([^']*)'$/, '$1$2');
    sections.at(-1)?.entries.push({ key, value: unquoted, at, valueAt });
  }
  return sections;
}
