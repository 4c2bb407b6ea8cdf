// Plain descriptors, because process.stdout alone costs a tenth of Node's start-up.
import { fstatSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Tty from 'node:tty';
import { printable } from '../support/printable.js';
import { pauseBriefly } from '../support/sleep.js';
import { attempt, errorCode } from '../support/system-error.js';

/** The SGR codes that turn each style on and off. */
const STYLES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  cyan: [36, 39],
} as const;

export type Style = keyof typeof STYLES;

/** Spares pipes, files and /dev/null, whose major number is 1, the loading of node:tty. */
function mayBeTerminal(fd: number): boolean {
  const stats = attempt(() => fstatSync(fd));
  return stats?.isCharacterDevice() === true && stats.rdev >> 8 !== 1;
}

class Stream {
  #isTerminal: boolean | undefined;
  /** A write failed for another reason than the reader's leaving, so output was lost. */
  failure: unknown;

  constructor(private readonly fd: number) {}

  get isTerminal(): boolean {
    this.#isTerminal ??=
      mayBeTerminal(this.fd) &&
      (createRequire(import.meta.url)('node:tty') as typeof Tty).isatty(this.fd);
    return this.#isTerminal;
  }

  /** Any text, made inert, and coloured where somebody is looking. */
  paint(style: Style | undefined, text: string): string {
    const { NO_COLOR, TERM } = process.env;
    const isPlain = !style || text === '' || NO_COLOR || TERM === 'dumb' || !this.isTerminal;
    if (isPlain) return printable(text);
    const [on, off] = STYLES[style];
    return `\x1b[${on}m${printable(text)}\x1b[${off}m`;
  }

  write(text: string): void {
    for (let rest = Buffer.from(text); rest.length > 0;) {
      try {
        rest = rest.subarray(writeSync(this.fd, rest));
      } catch (caught) {
        const code = errorCode(caught);
        if (code === 'EAGAIN') pauseBriefly();
        else {
          // A reader such as `head` has had enough, which is no error.
          if (code !== 'EPIPE' && code !== 'ECONNRESET' && code !== 'EOF') this.failure ??= caught;
          return;
        }
      }
    }
  }

  writeLines(lines: readonly string[]): void {
    if (lines.length > 0) this.write(`${lines.join('\n')}\n`);
  }
}

export const stdout = new Stream(1);
export const stderr = new Stream(2);

export type Cell = string | readonly [style: Style | undefined, text: string];

/** Rows in aligned columns for standard output. A row's last cell, and an outsize one, widen nothing. */
export function table(rows: readonly (readonly Cell[])[], indent = '  '): string[] {
  const cells = rows.map((row) =>
    row.map((cell) =>
      typeof cell === 'string'
        ? ([undefined, printable(cell)] as const)
        : ([cell[0], printable(cell[1])] as const),
    ),
  );
  const widths: number[] = [];
  for (const row of cells) {
    row
      .slice(0, -1)
      .forEach(
        ([, { length }], column) =>
          (widths[column] = Math.max(widths[column] ?? 0, length > 40 ? 0 : length)),
      );
  }
  return cells.map((row) => {
    const padded = row.map(
      ([style, text], column) =>
        stdout.paint(style, text) + ' '.repeat(Math.max((widths[column] ?? 0) - text.length, 0)),
    );
    return `${indent}${padded.join('  ')}`.trimEnd();
  });
}

/** `1 profile`, `2 profiles` */
export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}
