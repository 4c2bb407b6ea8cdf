import type { Writable } from 'node:stream';
import winston from 'winston';
import { diagnosticReport } from '../../report/report.js';
import type { Diagnostic, Severity } from '../../support/diagnostic.js';
import { inertJson, printable } from '../../support/printable.js';
import type { Reason } from '../policy/reason.js';

export type Level = 'error' | 'warn' | 'info' | 'debug';

/** syslog's priorities, which journald reads from a `<N>` before the line. */
const PRIORITIES: Record<Level, number> = { error: 3, warn: 4, info: 6, debug: 7 };
/** Where winston's formats leave the finished text. */
const MESSAGE = Symbol.for('message');
const LEVELS: Record<Severity, Level> = { error: 'error', warning: 'warn', note: 'info' };

export interface Context {
  /** The camera's path, and its name. */
  readonly camera?: string;
  readonly name?: string;
  readonly reason?: Reason;
}

export interface LogLine extends Context {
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
  readonly stream: Writable;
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
}: LogLine): string[] {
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

function formatOf({ json, journal }: LogOptions): winston.Logform.Format {
  const { format } = winston;
  const prefixed = format((info) => {
    // toLocaleTimeString() would load megabytes of locale data.
    const prefix = journal
      ? `<${PRIORITIES[info.level as Level]}>`
      : json
        ? ''
        : `${new Date().toTimeString().slice(0, 8)} `;
    return { ...info, [MESSAGE]: String(info[MESSAGE]).replace(/^/gm, prefix) };
  });
  const timed = format((info) => ({ time: new Date().toISOString(), ...info }));
  const inert = format((info) => ({ ...info, [MESSAGE]: inertJson(String(info[MESSAGE])) }));
  return json
    ? format.combine(timed(), format.json({ deterministic: false }), inert(), prefixed())
    : format.combine(
        format.printf((info) => textLines(info as LogLine).join('\n')),
        prefixed(),
      );
}

export function lineOf(diagnostic: Diagnostic, context: Context = {}): LogLine {
  const { severity, code, message, file, line, column } = diagnosticReport(diagnostic);
  return { level: LEVELS[severity], message, ...context, code, file, line, column };
}

export class Log {
  readonly #logger: winston.Logger;
  /** The problems that stand, by scope and then by their text, with how often each was seen. */
  readonly #standing = new Map<string, Map<string, { entry: LogLine; count: number }>>();

  constructor(options: LogOptions) {
    this.#logger = winston.createLogger({
      level: options.level,
      levels: PRIORITIES,
      format: formatOf(options),
      // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- winston types its transports as interfaces
      transports: [new winston.transports.Stream({ stream: options.stream, eol: '\n' })],
    });
  }

  write(entry: LogLine): void {
    if (this.#logger.isLevelEnabled(entry.level)) this.#logger.log({ ...entry });
  }

  /**
   * States all the problems that a scope has now. A new one is logged; one that stands is only counted,
   * and its count is logged when it ends. `stays` keeps those that this look could not have seen again.
   */
  problems(
    scope: string,
    lines: readonly LogLine[],
    stays: (entry: LogLine) => boolean = () => false,
  ): void {
    const before =
      this.#standing.get(scope) ?? new Map<string, { entry: LogLine; count: number }>();
    const now = new Map([...before].filter(([, { entry }]) => stays(entry)));
    for (const entry of lines) {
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

  /** Ends every scope about a camera. */
  forget(path: string): void {
    for (const scope of this.#standing.keys())
      if (scope.startsWith(`${path} `)) this.problems(scope, []);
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
