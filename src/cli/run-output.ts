import { cameraTitle } from '../camera/camera.js';
import { valueText } from '../control/describe.js';
import { formatText } from '../control/format.js';
import type { Value } from '../control/value.js';
import { type FormatOutcome, nameOf, type Outcome, type Status } from '../reconcile/outcome.js';
import { reportOf } from '../report/report.js';
import type { CameraRun, Run } from '../operations/run.js';
import { hasErrors } from '../support/diagnostic.js';
import type { Output } from './command.js';
import { type Cell, count, stdout, type Style, table } from './terminal.js';

const STYLES: Record<Status, Style> = {
  ok: 'dim',
  changed: 'green',
  drift: 'yellow',
  adjusted: 'yellow',
  unverifiable: 'cyan',
  skipped: 'dim',
  failed: 'red',
};

function detailOf({ control, status, reason, message, before, desired, actual }: Outcome): string {
  const text = (value: Value | undefined): string =>
    control && value !== undefined ? valueText(control, value) : '?';
  const remark = message === undefined ? '' : ` (${message})`;
  switch (status) {
    case 'changed':
      return `${text(before)} -> ${text(actual)}`;
    case 'adjusted':
      return `${text(before)} -> ${text(actual)} (wanted ${text(desired)})`;
    case 'drift':
      return `${text(actual)}${desired === undefined ? '' : `, should be ${text(desired)}`}${remark}`;
    case 'unverifiable':
      return control?.type === 'button'
        ? 'pressed'
        : desired === undefined
          ? (message ?? '')
          : `${text(desired)}${remark}`;
    default:
      return `${reason ? `${reason}: ` : ''}${message ?? ''}`;
  }
}

function formatDetail({ status, reason, message, before, desired, actual }: FormatOutcome): string {
  if (status === 'drift') return `${formatText(actual) || '?'}, should be ${formatText(desired)}`;
  if (status === 'changed' || status === 'adjusted')
    return `${formatText(before) || '?'} -> ${formatText(actual)}`;
  return `${reason ? `${reason}: ` : ''}${message ?? ''}`;
}

/** What is as wanted goes unsaid, and so does what a diagnostic already says of the profile. */
function isNews({ status, reason, fault }: Outcome): boolean {
  return status !== 'ok' && reason !== 'missing' && (status !== 'failed' || fault !== undefined);
}

function cameraLines(
  { camera, scene, outcomes, format, invalid, wrote, diagnostics }: CameraRun,
  showsDrift: boolean,
): string[] {
  const row = (status: Status, name: string, detail: string): Cell[] => [
    [STYLES[status], status],
    name,
    detail,
  ];
  if (invalid && !wrote && !showsDrift) return [];
  const rows = [
    ...(format && format.status !== 'ok' && format.status !== 'failed'
      ? [row(format.status, 'format', formatDetail(format))]
      : []),
    ...outcomes
      .filter(isNews)
      .map((outcome) => row(outcome.status, nameOf(outcome), detailOf(outcome))),
  ];
  const title = stdout.paint(
    'bold',
    `${cameraTitle(camera)}${scene === undefined ? '' : `, scene ${scene}`}`,
  );
  if (rows.length > 0) return [title, ...table(rows)];
  // Scripts and cron want silence; somebody at a terminal wants to know that it ran.
  const inSync = count(outcomes.filter(({ status }) => status === 'ok').length, 'control');
  return stdout.isTerminal && !hasErrors(diagnostics) ? [`${title}: in sync, ${inSync}`] : [];
}

/** Both views of a run. `predicts` says that it was never meant to write. */
export function runOutput(run: Run, predicts = false): Output {
  return {
    text: () => run.cameras.flatMap((camera) => cameraLines(camera, predicts)),
    json: () => reportOf(run),
    diagnostics: run.diagnostics,
    severalCameras: run.cameras.length > 1,
  };
}
