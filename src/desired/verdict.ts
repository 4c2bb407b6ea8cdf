import type { Outcome, Reconciled } from '../reconcile/outcome.js';
import type { Diagnostic } from '../support/diagnostic.js';

/** `invalid` is the profile's fault, and final. `unknown` may be settled by another try. */
export type Verdict = 'valid' | 'invalid' | 'unknown';

/** The camera could not be opened, or stopped answering. */
export function isCameraFault({ code }: Diagnostic): boolean {
  return code === 'camera' || code === 'permission';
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
