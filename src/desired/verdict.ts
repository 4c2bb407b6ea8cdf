import type { Outcome, Reconciled } from '../reconcile/outcome.js';
import type { Diagnostic } from '../support/diagnostic.js';

/** `invalid` is the profile's fault, and final. `unknown` may be settled by another try. */
export type Verdict = 'valid' | 'invalid' | 'unknown';

/** The camera could not be opened, stopped answering, or failed to describe a control. */
export function isCameraFault({ code, severity }: Diagnostic): boolean {
  return (
    code === 'camera' || code === 'permission' || (code === 'read-failed' && severity === 'error')
  );
}

/** It says that a name, a value or a `match` could not be checked, so "valid" would claim too much. */
export function isDoubt(diagnostic: Diagnostic): boolean {
  return isCameraFault(diagnostic) || ['unknown-range', 'description'].includes(diagnostic.code);
}

/** Whether the camera can take what it was reconciled with. */
export function verdictOf({ invalid, outcomes, format, diagnostics }: Reconciled): Verdict {
  if (invalid) return 'invalid';
  const isOpen = ({ fault, unknown }: Outcome): boolean =>
    fault !== undefined || unknown === 'range';
  const isUnknown =
    outcomes.some(isOpen) || format?.status === 'failed' || diagnostics.some(isCameraFault);
  return isUnknown ? 'unknown' : 'valid';
}

/** How a camera stands to its profiles. Whatever reports on that asks here, so that none claims more than is known. */
export interface Standing {
  /** `in-sync` only if every setting that can be compared was, and none differs. */
  readonly sync: 'in-sync' | 'drift' | 'unknown';
  /** The settings, with the format, that are known to differ. Undefined if nothing could be compared. */
  readonly drifted: number | undefined;
  /** Those that are invalid, or that could not be read or written. Undefined likewise. */
  readonly failed: number | undefined;
}

export function standingOf(reconciled: Reconciled): Standing {
  const { outcomes, format } = reconciled;
  const isValid = verdictOf(reconciled) === 'valid';
  if (outcomes.length === 0 && !format && !isValid)
    return { sync: 'unknown', drifted: undefined, failed: undefined };
  const all: readonly Pick<Outcome, 'status' | 'unknown'>[] = format
    ? [...outcomes, format]
    : outcomes;
  const drifted = all.filter(({ status }) => status === 'drift').length;
  const failed = all.filter(
    ({ status, unknown }) => status === 'failed' || (status === 'unverifiable' && unknown),
  ).length;
  const isKnown = failed === 0 && isValid;
  return { sync: drifted > 0 ? 'drift' : isKnown ? 'in-sync' : 'unknown', drifted, failed };
}
