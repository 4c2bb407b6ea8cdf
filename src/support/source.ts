export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** A place in a file. Lines are counted only when somebody asks. */
export interface Location {
  readonly source: Source;
  readonly offset: number;
}

/** A file's decoded text, with `\n` line ends, under the name that the user knows it by. */
export class Source {
  #lineStarts: number[] | undefined;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  at(offset: number): Location {
    return { source: this, offset };
  }

  /** Each line, with the location of its first character. */
  *lines(): Generator<{ text: string; at: Location }> {
    for (const offset of this.#starts()) {
      yield { text: this.#lineFrom(offset), at: this.at(offset) };
    }
  }

  lineText(line: number): string {
    return this.#lineFrom(this.#starts()[line - 1] ?? 0);
  }

  position(offset: number): Position {
    const starts = this.#starts();
    let low = 0;
    for (let high = starts.length; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return { file: this.file, line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
  }

  #lineFrom(start: number): string {
    const end = this.text.indexOf('\n', start);
    return this.text.slice(start, end < 0 ? undefined : end);
  }

  #starts(): number[] {
    return (this.#lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), (m) => m.index + 1)]);
  }
}

export function positionOf({ source, offset }: Location): Position {
  return source.position(offset);
}

/** `desk.yaml:12` */
export function fileAndLine(at: Location): string {
  const { file, line } = positionOf(at);
  return `${file}:${line}`;
}
