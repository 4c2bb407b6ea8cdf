import { Writable } from 'node:stream';
import winston from 'winston';
import { diagnosticReport } from '../report/report.js';
import type { Diagnostic, Severity } from '../support/diagnostic.js';
import { printable, safeJson } from '../support/printable.js';
import type { Reason } from './reason.js';

export type Level = 'error' | 'warn' | 'info' | 'debug';

/** syslog's priorities, which journald reads from a `<N>` before the line. */
const PRIORITIES: Record<Level, number> = { error: 3, warn: 4, info: 6, debug: 7 };
const LEVELS: Record<Severity, Level> = { error: 'error', warning: 'warn', note: 'info' };

export interface Context {
  /** The camera's path, and its name. */
  readonly camera?: string;
  readonly name?: string;
  readonly reason?: Reason;
}

export interface Entry extends Context {
  readonly level: Level;
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly code?: string;
  readonly controls?: readonly object[];
  /** How often it has happened in all. */
  readonly count?: number;
}

export interface LogOptions {
  readonly level: Level;
  readonly json: boolean;
  readonly journal: boolean;
  readonly write: (text: string) => void;
}

function textLines({
  level,
  message,
  camera,
  name,
  reason,
  file,
  line,
  column,
  count,
}: Entry): string[] {
  const [first = '', ...rest] = message.split('\n');
  const parts = [
    level === 'error' ? 'error' : level === 'warn' ? 'warning' : undefined,
    camera && (name === undefined ? camera : `${name} (${camera})`),
    reason,
    file && `${file}:${line ?? 1}:${column ?? 1}`,
    count === undefined ? first : `${first} (${count} times)`,
  ];
  return [parts.filter(Boolean).join(': '), ...rest.map((detail) => `    ${detail}`)].map(
    printable,
  );
}

function render(entry: Entry, { json, journal }: LogOptions): string {
  const lines = json ? [safeJson({ time: new Date().toISOString(), ...entry })] : textLines(entry);
  // toLocaleTimeString() would load megabytes of locale data.
  const prefix = journal
    ? `<${PRIORITIES[entry.level]}>`
    : json
      ? ''
      : `${new Date().toTimeString().slice(0, 8)} `;
  return lines.map((line) => prefix + line).join('\n');
}

export function entryOf(diagnostic: Diagnostic, context: Context = {}): Entry {
  const { severity, code, message, file, line, column } = diagnosticReport(diagnostic);
  return { level: LEVELS[severity], message, ...context, code, file, line, column };
}

export class Log {
  readonly #logger: winston.Logger;
  /** The problems that stand, by scope and then by their text, with how often each was seen. */
  readonly #standing = new Map<string, Map<string, { entry: Entry; count: number }>>();

  constructor(options: LogOptions) {
    const stream = new Writable({
      write(line: Buffer, _, done) {
        options.write(line.toString());
        done();
      },
    });
    this.#logger = winston.createLogger({
      level: options.level,
      levels: PRIORITIES,
      format: winston.format.printf((info) => render(info as Entry, options)),
      // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- winston types its transports as interfaces
      transports: [new winston.transports.Stream({ stream, eol: '\n' })],
    });
  }

  write(entry: Entry): void {
    if (this.#logger.isLevelEnabled(entry.level)) this.#logger.log({ ...entry });
  }

  /**
   * States all the problems that a scope has now. A new one is logged; one that stands is only counted,
   * and its count is logged when it ends. `stays` keeps those that this look could not have seen again.
   */
  problems(
    scope: string,
    entries: readonly Entry[],
    stays: (entry: Entry) => boolean = () => false,
  ): void {
    const before = this.#standing.get(scope) ?? new Map<string, { entry: Entry; count: number }>();
    const now = new Map([...before].filter(([, { entry }]) => stays(entry)));
    for (const entry of entries) {
      const key = [entry.file, entry.line, entry.message].join('\0');
      const count = (before.get(key)?.count ?? 0) + 1;
      now.set(key, { entry, count });
      if (count === 1) this.write(entry);
      else if (entry.level === 'error' && Number.isInteger(Math.log10(count)))
        this.write({ ...entry, count });
    }
    for (const [key, { entry, count }] of before) {
      if (!now.has(key) && count > 1 && entry.level === 'error')
        this.write({ ...entry, level: 'info', message: `ended: ${entry.message}`, count });
    }
    if (now.size > 0) this.#standing.set(scope, now);
    else this.#standing.delete(scope);
  }

  /** Logs the counts of the errors that still stand, and forgets them. */
  flush(): void {
    for (const { entry, count } of [...this.#standing.values()].flatMap((each) => [
      ...each.values(),
    ])) {
      if (count > 1 && entry.level === 'error') this.write({ ...entry, count });
    }
    this.#standing.clear();
  }
}
