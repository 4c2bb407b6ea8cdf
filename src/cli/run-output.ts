import { cameraTitle } from '../camera/camera.js';
import { valueText, valueWithUnit } from '../control/describe.js';
import { formatText } from '../control/format.js';
import type { Value } from '../control/value.js';
import {
  type FormatOutcome,
  nameOf,
  type Outcome,
  type ReconcileOptions,
  type Status,
} from '../reconcile/outcome.js';
import { standingOf } from '../desired/verdict.js';
import { reportOf } from '../report/report.js';
import type { CameraRun, Run } from '../operations/run.js';
import type { Output } from './command.js';
import { type Cell, count, stdout, type Style, table } from './terminal.js';

type Mode = ReconcileOptions['mode'];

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
  const withUnit = (value: Value | undefined): string =>
    control && value !== undefined ? valueWithUnit(control, value) : '?';
  const remark = message === undefined ? '' : ` (${message})`;
  switch (status) {
    case 'changed':
      return `${text(before)} -> ${withUnit(actual)}`;
    case 'adjusted':
      return `${text(before)} -> ${text(actual)} (wanted ${text(desired)})`;
    case 'drift':
      return `${text(actual)}${desired === undefined ? '' : `, should be ${withUnit(desired)}`}${remark}`;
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

function cameraLines(run: CameraRun, mode: Mode): string[] {
  const { camera, scene, outcomes, format, invalid, wrote } = run;
  const row = (status: Status, name: string, detail: string): Cell[] => [
    [STYLES[status], status],
    name,
    detail,
  ];
  if (invalid && !wrote && mode === 'apply') return [];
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
  const isSaid = stdout.isTerminal && standingOf(run).sync === 'in-sync';
  return isSaid ? [`${title}: in sync, ${inSync}`] : [];
}

/** How the totals name each status, in their order. */
const TOTALS: Record<Status, string> = {
  changed: 'changed',
  adjusted: 'adjusted',
  drift: 'to change',
  unverifiable: 'not verified',
  failed: 'failed',
  skipped: 'skipped',
  ok: 'already set',
};

/** The last line of a dry run, and of a run that changed something. */
function totalLines({ cameras }: Run, mode: Mode): string[] {
  const statuses = cameras
    .flatMap(({ outcomes, format }) => [...outcomes, ...(format ? [format] : [])])
    .map(({ status }) => status);
  const totals = Object.entries(TOTALS).flatMap(([status, words]) => {
    const { length } = statuses.filter((each) => each === status);
    return length > 0 ? [`${length} ${words}`] : [];
  });
  if (mode === 'dry-run' && cameras.length > 0)
    return [`Dry run, so nothing was written: ${totals.join(', ') || 'no settings'}.`];
  const hasChanged = statuses.includes('changed') || statuses.includes('adjusted');
  return hasChanged ? [`Total: ${totals.join(', ')}.`] : [];
}

/** Both views of a run. */
export function runOutput(run: Run, mode: Mode = 'apply'): Output {
  return {
    text: () => [
      ...run.cameras.flatMap((camera) => cameraLines(camera, mode)),
      ...totalLines(run, mode),
    ],
    json: () => reportOf(run),
    diagnostics: run.diagnostics,
    severalCameras: run.cameras.length > 1,
  };
}
