import type { Location } from './source.js';

export type Severity = 'error' | 'warning' | 'note';

export type DiagnosticCode =
  // files
  | 'unreadable-file'
  | 'unwritable-file'
  | 'file-exists'
  | 'limit'
  | 'syntax'
  | 'empty-file'
  | 'duplicate-key'
  | 'unknown-key'
  | 'schema'
  | 'version'
  | 'extends'
  | 'description'
  | 'unknown-kind'
  | 'assumed'
  // profiles against cameras
  | 'no-profile'
  | 'no-match'
  | 'no-camera'
  | 'several-cameras'
  | 'unknown-scene'
  | 'override'
  | 'unknown-control'
  | 'ambiguous-control'
  | 'conflict'
  | 'invalid-value'
  | 'out-of-range'
  | 'off-step'
  | 'unknown-menu-item'
  | 'unknown-range'
  | 'invalid-format'
  // cameras
  | 'described-camera'
  | 'permission'
  | 'camera'
  | 'read-failed'
  | 'write-failed'
  | 'rollback-failed'
  | 'adjusted'
  | 'skipped'
  | 'left-out'
  // the rest
  | 'daemon'
  | 'drift'
  | 'rival'
  | 'system'
  | 'usage'
  | 'internal';

export interface Diagnostic {
  readonly severity: Severity;
  readonly code: DiagnosticCode;
  /** One line: what is wrong, and the way out. */
  readonly message: string;
  readonly at?: Location | undefined;
  /** Further lines, such as YAML to paste. */
  readonly details?: readonly string[];
  /** The path of the camera that it concerns. */
  readonly camera?: string;
}

const withSeverity =
  (severity: Severity) =>
  (code: DiagnosticCode, message: string, at?: Location): Diagnostic => ({
    severity,
    code,
    message,
    at,
  });

export const error = withSeverity('error');
export const warning = withSeverity('warning');
export const note = withSeverity('note');

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}

/** Ends a job that cannot go on, for a cause that the user can mend. */
export class DiagnosticError extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: Diagnostic | readonly Diagnostic[]) {
    const all = [diagnostics].flat();
    super(all[0]?.message);
    this.diagnostics = all;
  }
}

export function fail(code: DiagnosticCode, message: string, at?: Location): never {
  throw new DiagnosticError(error(code, message, at));
}

/** The diagnostics that a caught value carries. Anything else is a bug, and is thrown again. */
export function diagnosticsOf(caught: unknown): readonly Diagnostic[] {
  if (caught instanceof DiagnosticError) return caught.diagnostics;
  throw caught;
}

/** Drops repeats, as when two profiles extend one faulty file. */
export function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const key = ({ message, at, camera }: Diagnostic): string =>
    [at?.source.file, at?.offset, camera, message].join('\0');
  return [...new Map(diagnostics.map((each) => [key(each), each])).values()];
}
