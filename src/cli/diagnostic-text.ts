import type { Diagnostic, Severity } from '../support/diagnostic.js';
import { printable } from '../support/printable.js';
import { type Location, positionOf } from '../support/source.js';
import { stderr, type Style } from './terminal.js';

const STYLES: Record<Severity, Style> = { error: 'red', warning: 'yellow', note: 'cyan' };

/** How much of a long line is shown on either side of the caret. */
const CONTEXT = 60;
const MOST_SHOWN = 200;

function excerpt(at: Location, style: Style): string[] {
  const { line, column } = positionOf(at);
  const text = at.source.lineText(line);
  if (text.trim() === '') return [];
  const start = Math.max(column - 1 - CONTEXT, 0);
  const shown = (part: string): string => printable(part.replaceAll('\t', '→'));
  const [before, after] = [
    shown(text.slice(start, column - 1)),
    shown(text.slice(column - 1, column - 1 + CONTEXT)),
  ];
  const gutter = (label: string): string => stderr.paint('dim', `${label.padStart(5)} | `);
  return [
    `${gutter(String(line))}${before}${after}`,
    `${gutter('')}${' '.repeat(before.length)}${stderr.paint(style, '^')}`,
  ];
}

function linesOf(
  { severity, message, at, details = [], camera }: Diagnostic,
  nameCamera: boolean,
): string[] {
  const position = at && positionOf(at);
  const place =
    position && severity !== 'note'
      ? `${stderr.paint('bold', `${position.file}:${position.line}:${position.column}:`)} `
      : '';
  const subject =
    nameCamera && camera !== undefined && !message.includes(camera) ? `${camera}: ` : '';
  return [
    `${place}${stderr.paint(STYLES[severity], `${severity}:`)} ${printable(subject + message)}`,
    ...(at && severity !== 'note' ? excerpt(at, STYLES[severity]) : []),
    ...details.map((detail) => `    ${printable(detail)}`),
  ];
}

/** Each file's diagnostics in the order of its lines, where that file was first mentioned. */
function inReadingOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const groups = new Map<unknown, Diagnostic[]>();
  for (const diagnostic of diagnostics) {
    const key = diagnostic.at?.source ?? diagnostic;
    const group = groups.get(key) ?? [];
    group.push(diagnostic);
    groups.set(key, group);
  }
  return [...groups.values()].flatMap((group) =>
    group.sort((a, b) => (a.at?.offset ?? 0) - (b.at?.offset ?? 0)),
  );
}

/** `file:line:column: error: ...`, then the line and a caret. */
export function diagnosticLines(
  diagnostics: readonly Diagnostic[],
  severalCameras = false,
): string[] {
  const nameCamera =
    severalCameras || new Set(diagnostics.flatMap(({ camera }) => camera ?? [])).size > 1;
  const hidden = diagnostics.length - MOST_SHOWN;
  return [
    ...inReadingOrder(diagnostics)
      .slice(0, MOST_SHOWN)
      .flatMap((each) => linesOf(each, nameCamera)),
    ...(hidden > 0 ? [`... and ${hidden} more; --json lists them all`] : []),
  ];
}
