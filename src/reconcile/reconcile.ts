import type { Session } from '../camera/camera.js';
import { type Snapshot, valueIn } from '../camera/snapshot.js';
import type { Desired } from '../profile/profile.js';
import { type Diagnostic, error, hasErrors, note } from '../support/diagnostic.js';
import { execute, type Execution, requery } from './execute.js';
import { applyFormat, type FormatStep, planFormat, restoreFormat } from './format-step.js';
import { inspect, type Inspection, readTargets } from './inspect.js';
import { type Judged, judgeFailed, judgeUnwritten, judgeWritten } from './judge.js';
import { nameOf, type ReconcileOptions, type Reconciled } from './outcome.js';
import { plan, type Step } from './plan.js';
import { predict } from './predict.js';
import { type Rollback, rollBack } from './roll-back.js';

interface Result {
  readonly judged: readonly Judged[];
  readonly format: FormatStep | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

function judgeExecution(execution: Execution, before: Snapshot): Judged[] {
  const { steps, snapshot, faults, lost } = execution;
  const sent = new Map(execution.batches.flat().map((step) => [step.control.id, step]));
  return steps.map((step) => {
    const written = sent.get(step.control.id);
    if (written) return judgeWritten(written, before, execution);
    const wasDue = step.verdict === 'write' || step.verdict === 'wait';
    const fault = faults.get(step.control.id) ?? (wasDue ? lost : undefined);
    return fault
      ? judgeFailed(step, fault, before, snapshot)
      : judgeUnwritten(step, before, snapshot);
  });
}

/** What was written and then put back is drift again. */
function judgeRollback(judged: readonly Judged[], { snapshot, stuck }: Rollback): Judged[] {
  return judged.map((each): Judged => {
    const { outcome } = each;
    const id = outcome.control?.id ?? NaN;
    const wasSet = ['changed', 'adjusted'].includes(outcome.status);
    const actual = valueIn(snapshot, id);
    if (!wasSet || stuck.some((control) => control.id === id))
      return { ...each, outcome: { ...outcome, actual } };
    return {
      outcome: { ...outcome, actual, status: 'drift', message: 'put back' },
      diagnostics: [],
    };
  });
}

function rollbackReport({ stuck }: Rollback): Diagnostic {
  if (stuck.length === 0)
    return note('write-failed', 'everything that was written has been put back');
  return error(
    'rollback-failed',
    `could not put back ${stuck.map(({ name }) => name).join(', ')}; "camprofile show" tells where the camera stands`,
  );
}

async function write(
  session: Session,
  { targets, snapshot: before }: Inspection,
  planned: FormatStep | undefined,
  options: ReconcileOptions,
): Promise<Result> {
  let [format, start] = [planned, before];
  const setsFormat = planned?.outcome.status === 'drift';
  if (planned && setsFormat) {
    format = await applyFormat(session, planned);
    if (options.atomic && format.outcome.status === 'failed') {
      return {
        judged: predicted(plan(targets, before, options), before),
        format: await restoreFormat(session, format),
        diagnostics: [],
      };
    }
    start = await requery(
      session,
      before,
      targets.map(({ id }) => id),
    );
    start = { ...start, readings: await readTargets(session, targets, start.controls) };
  }
  const execution = await execute(session, targets, start, options);
  const judged = judgeExecution(execution, before);
  const diagnostics = execution.lost ? [error('camera', execution.lost.message)] : [];

  const failures = judged.filter(({ outcome }) => outcome.status === 'failed');
  const provedInvalid = !options.keepGoing && failures.some(({ outcome }) => !outcome.fault);
  const failedAtomically = options.atomic === true && failures.some(({ outcome }) => outcome.fault);
  if (!provedInvalid && !failedAtomically) return { judged, format, diagnostics };
  if (format && setsFormat && format.outcome.status !== 'skipped')
    format = await restoreFormat(session, format);
  const rollback = await rollBack(session, targets, before, execution);
  return {
    judged: judgeRollback(judged, rollback),
    format,
    diagnostics: [...diagnostics, rollbackReport(rollback)],
  };
}

function predicted(steps: readonly Step[], snapshot: Snapshot): Judged[] {
  return predict(steps, snapshot).map((step) => judgeUnwritten(step, snapshot, snapshot));
}

function strictErrors({ outcomes, format }: Pick<Reconciled, 'outcomes' | 'format'>): Diagnostic[] {
  const skipped = outcomes
    .filter(({ status }) => status === 'skipped')
    .map((outcome) => ({
      name: nameOf(outcome),
      message: outcome.message,
      at: outcome.setting.nameAt,
    }));
  if (format?.status === 'skipped')
    skipped.push({ name: 'the format', message: format.message, at: format.at });
  const unverified = outcomes.filter(({ status, unknown }) => status === 'unverifiable' && unknown);
  return [
    ...skipped.map(({ name, message = '', at }) =>
      error('skipped', `${name} is skipped, which --strict forbids: ${message}`, at),
    ),
    ...unverified.map((outcome) =>
      error(
        'read-failed',
        `${nameOf(outcome)} is not verified, which --strict forbids`,
        outcome.setting.nameAt,
      ),
    ),
  ];
}

/**
 * Brings an open camera to what is desired, or says how it differs. Every command, the daemon and the
 * tuning page come through here. Rejects with a CameraError only before anything was written.
 */
export async function reconcile(
  session: Session,
  desired: Desired,
  options: ReconcileOptions,
): Promise<Reconciled> {
  const inspection = await inspect(session, desired.layers);
  const { targets, snapshot } = inspection;
  const format = desired.format && (await planFormat(session, desired.format, options));
  const steps = plan(targets, snapshot, {
    ...options,
    formatPending: format?.outcome.status === 'drift',
  });
  const isWrongName = ({ code }: Diagnostic): boolean =>
    code === 'ambiguous-control' || (code === 'unknown-control' && !options.skipMissing);
  const isInvalid =
    inspection.diagnostics.some(isWrongName) ||
    hasErrors(format?.diagnostics ?? []) ||
    steps.some(({ verdict }) => verdict === 'invalid');

  const cannotBeWhole = options.atomic === true && inspection.unresolved.some(({ fault }) => fault);
  const mayWrite =
    options.mode === 'apply' && !cannotBeWhole && (!isInvalid || options.keepGoing === true);
  const result: Result = mayWrite
    ? await write(session, inspection, format, options)
    : { judged: predicted(steps, snapshot), format, diagnostics: [] };

  const outcomes = [...result.judged.map(({ outcome }) => outcome), ...inspection.unresolved];
  const aboutSettings = [
    ...inspection.diagnostics,
    ...result.judged
      .flatMap(({ diagnostics }) => diagnostics)
      .filter((diagnostic) => diagnostic !== undefined),
    ...(result.format?.diagnostics ?? []),
    ...(options.strict ? strictErrors({ outcomes, format: result.format?.outcome }) : []),
  ];
  return {
    outcomes,
    format: result.format?.outcome,
    diagnostics: [...aboutSettings, ...result.diagnostics],
    invalid:
      isInvalid ||
      result.judged.some(({ outcome }) => outcome.status === 'failed' && !outcome.fault),
    wrote: mayWrite,
  };
}
