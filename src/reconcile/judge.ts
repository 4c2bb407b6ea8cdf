import { CameraError } from '../camera/camera-error.js';
import { type Snapshot, valueIn } from '../camera/snapshot.js';
import { valueText } from '../control/describe.js';
import { isScale, isVerifiable } from '../control/roles.js';
import { distance, sameValue } from '../control/value.js';
import { type Diagnostic, error, warning } from '../support/diagnostic.js';
import type { Execution } from './execute.js';
import { releaseHint } from './inactive.js';
import type { Outcome } from './outcome.js';
import type { Step, WriteStep } from './plan.js';

export interface Judged {
  readonly outcome: Outcome;
  readonly diagnostics: readonly (Diagnostic | undefined)[];
}

function baseOutcome(
  { setting, control, desired }: Step,
  before: Snapshot,
  now: Snapshot,
): Omit<Outcome, 'status'> {
  return {
    setting,
    control,
    desired,
    before: valueIn(before, control.id),
    actual: valueIn(now, control.id),
  };
}

/** A value that cannot be compared. That is a success only for a control that can never be read. */
function judgeUnread(
  { control, setting, diagnostic }: Step,
  outcome: Omit<Outcome, 'status'>,
  now: Snapshot,
): Judged {
  if (!isVerifiable(control))
    return { outcome: { ...outcome, status: 'unverifiable' }, diagnostics: [diagnostic] };
  const reading = now.readings.get(control.id);
  const cause = reading instanceof CameraError ? reading.message : 'the description gives no value';
  const message = `${control.name} cannot be read, so its value is not verified: ${cause}`;
  return {
    outcome: { ...outcome, status: 'unverifiable', unknown: 'value' },
    diagnostics: [diagnostic, warning('read-failed', message, setting.nameAt)],
  };
}

/** A step that was not written. */
export function judgeUnwritten(step: Step, before: Snapshot, now: Snapshot): Judged {
  const base = baseOutcome(step, before, now);
  const { control, diagnostic } = step;
  const judged = (
    outcome: Omit<Outcome, 'setting'>,
    ...diagnostics: (Diagnostic | undefined)[]
  ): Judged => ({ outcome: { ...base, ...outcome }, diagnostics });
  switch (step.verdict) {
    case 'ok':
      return judged({ status: 'ok' }, diagnostic);
    case 'skip':
      return judged({ status: 'skipped', reason: step.reason, message: step.message }, diagnostic);
    case 'invalid':
      return judged({ status: 'failed', message: step.diagnostic.message }, diagnostic);
    case 'unknown':
      return judged(
        { status: 'unverifiable', message: 'left to the driver', unknown: 'range' },
        diagnostic,
      );
    case 'wait': {
      const message = `${step.diagnostic.message}, but the profile may move that range, so only "apply" can tell`;
      return judged(
        { status: 'drift', message: 'its range may move', unknown: 'range' },
        warning('unknown-range', message, step.diagnostic.at),
      );
    }
    case 'write':
      if (!isVerifiable(control) || base.actual === undefined)
        return judgeUnread(step, { ...base, message: 'it cannot be read back' }, now);
      // A forced write, or one after its mode, is planned even for a value that is right.
      return judged(
        { status: sameValue(base.actual, step.desired, step.setting.tolerance) ? 'ok' : 'drift' },
        diagnostic,
      );
  }
}

function faultMessage({ control, setting }: Step, fault: CameraError, now: Snapshot): string {
  // Older kernels flag nothing as inactive, and leave the camera to refuse.
  const hint = fault.kind === 'wrong-state' ? releaseHint(control, now, { setting }) : undefined;
  return hint ? `the camera sets it automatically; ${hint}` : fault.message;
}

export function judgeFailed(
  step: Step,
  fault: CameraError,
  before: Snapshot,
  now: Snapshot,
): Judged {
  const message = faultMessage(step, fault, now);
  const outcome: Outcome = {
    ...baseOutcome(step, before, now),
    status: 'failed',
    message,
    fault: fault.kind,
  };
  // The loss of the whole camera is reported once, not for each control.
  if (fault.isFatal) return { outcome: { ...outcome, actual: undefined }, diagnostics: [] };
  return {
    outcome,
    diagnostics: [
      error('write-failed', `${step.control.name} was not set: ${message}`, step.setting.nameAt),
    ],
  };
}

/** A step that was sent to the camera. */
export function judgeWritten(
  step: WriteStep,
  before: Snapshot,
  { snapshot: now, faults, lost }: Execution,
): Judged {
  const { control, setting, desired, diagnostic } = step;
  const fault = faults.get(control.id) ?? lost;
  if (fault) return judgeFailed(step, fault, before, now);
  const base = baseOutcome(step, before, now);
  const { actual } = base;
  if (!isVerifiable(control) || actual === undefined)
    return judgeUnread(step, { ...base, message: 'written, but it cannot be read back' }, now);
  if (sameValue(actual, desired, setting.tolerance)) {
    return {
      outcome: { ...base, status: step.verdict === 'ok' ? 'ok' : 'changed' },
      diagnostics: [diagnostic],
    };
  }
  const apart = distance(actual, desired);
  const [wanted, got] = [valueText(control, desired), valueText(control, actual)];
  const wayOut =
    apart === undefined || !isScale(control) || !setting.nameAt
      ? `use ${got}`
      : `use ${got}, or "tolerance: ${apart}" to keep "check" quiet`;
  const message = `${wanted} was written, but the camera settled on ${got}; ${wayOut}`;
  return {
    outcome: { ...base, status: 'adjusted', message },
    diagnostics: [diagnostic, warning('adjusted', `${control.name}: ${message}`, setting.valueAt)],
  };
}
