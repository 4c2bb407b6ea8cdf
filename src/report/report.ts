import { type CameraJson, cameraJson, type FormatJson, formatJson } from '../camera/camera-json.js';
import { satisfies } from '../control/format.js';
import { type JsonValue, jsonValue, sameValue, type Value } from '../control/value.js';
import { standingOf } from '../desired/verdict.js';
import {
  type FormatOutcome,
  nameOf,
  type Outcome,
  type SkipReason,
  type Status,
} from '../reconcile/outcome.js';
import type { Diagnostic, Severity } from '../support/diagnostic.js';
import { fileAndLine, positionOf } from '../support/source.js';
import type { CameraRun, Run } from '../operations/run.js';

export const OUTPUT_VERSION = 1;

export interface DiagnosticReport {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly camera?: string;
}

/** The values are the driver's: a boolean is 0 or 1, and a menu is its index. */
export interface ControlReport {
  readonly name: string;
  readonly status: Status;
  readonly reason?: SkipReason;
  readonly message?: string;
  readonly before: JsonValue | null;
  readonly desired: JsonValue | null;
  readonly actual: JsonValue | null;
  /** `desk.yaml:12`; null for a value from the command line. */
  readonly source: string | null;
}

export interface FormatReport {
  readonly status: Status;
  readonly reason?: 'in-use' | 'advisory';
  readonly message?: string;
  readonly before: FormatJson;
  readonly desired: FormatJson;
  readonly actual: FormatJson;
  readonly source: string | null;
}

export interface CameraReport extends CameraJson {
  readonly scene?: string;
  readonly controls: readonly ControlReport[];
  readonly format?: FormatReport;
}

/** What `--json` prints; schemas/output.schema.json describes it. */
export interface Report {
  readonly version: typeof OUTPUT_VERSION;
  /** Some camera is known to be other than it was. */
  readonly changed: boolean;
  readonly cameras: readonly CameraReport[];
  readonly diagnostics: readonly DiagnosticReport[];
}

export function diagnosticReport({
  severity,
  code,
  message,
  details = [],
  at,
  camera,
}: Diagnostic): DiagnosticReport {
  return {
    severity,
    code,
    message: [message, ...details].join('\n'),
    ...(at && positionOf(at)),
    camera,
  };
}

export function controlReport(outcome: Outcome): ControlReport {
  const { control, setting, status, reason, message } = outcome;
  const json = (value: Value | undefined): JsonValue | null =>
    control && value !== undefined ? jsonValue(control, value) : null;
  const source = setting.nameAt ? fileAndLine(setting.nameAt) : null;
  return {
    name: nameOf(outcome),
    status,
    reason,
    message,
    before: json(outcome.before),
    desired: json(outcome.desired),
    actual: json(outcome.actual),
    source,
  };
}

function formatReport({
  status,
  reason,
  message,
  before,
  desired,
  actual,
  at,
}: FormatOutcome): FormatReport {
  return {
    status,
    reason,
    message,
    before: formatJson(before),
    desired: formatJson(desired),
    actual: formatJson(actual),
    source: at ? fileAndLine(at) : null,
  };
}

function hasChanged({ outcomes, format }: CameraRun): boolean {
  // A call that fails may have got part of the way.
  const moved = ({ status, fault, before, actual }: Outcome): boolean =>
    status === 'changed' ||
    ((status === 'adjusted' || (fault !== undefined && before !== undefined)) &&
      actual !== undefined &&
      !sameValue(before, actual));
  return outcomes.some(moved) || (format !== undefined && !satisfies(format.actual, format.before));
}

export function hasDrift({ cameras }: Run): boolean {
  return cameras.some((camera) => standingOf(camera).sync === 'drift');
}

export function reportOf({ cameras, diagnostics }: Run): Report {
  return {
    version: OUTPUT_VERSION,
    changed: cameras.some(hasChanged),
    cameras: cameras.map(({ camera, scene, outcomes, format }) => ({
      ...cameraJson(camera),
      scene,
      controls: outcomes.map(controlReport),
      format: format && formatReport(format),
    })),
    diagnostics: diagnostics.map(diagnosticReport),
  };
}
