import type { FaultKind } from '../camera/camera-error.js';
import type { Control } from '../control/control.js';
import type { Format } from '../control/format.js';
import type { Value } from '../control/value.js';
import type { Setting } from '../profile/profile.js';
import type { Diagnostic } from '../support/diagnostic.js';
import type { Location } from '../support/source.js';

export type Status =
  'ok' | 'drift' | 'changed' | 'adjusted' | 'unverifiable' | 'skipped' | 'failed';

export type SkipReason = 'missing' | 'disabled' | 'read-only' | 'action' | 'inactive' | 'volatile';

/** What became of one setting. */
export interface Outcome {
  readonly setting: Setting;
  /** Absent if the name means no control on this camera. */
  readonly control?: Control;
  readonly status: Status;
  readonly reason?: SkipReason | undefined;
  readonly message?: string | undefined;
  readonly before?: Value | undefined;
  readonly desired?: Value | undefined;
  readonly actual?: Value | undefined;
  /** Why the camera failed it, as opposed to the profile being wrong. */
  readonly fault?: FaultKind;
  /** What could not be found out: its `value`, as the read failed, or the `range` or menu that it must fit. */
  readonly unknown?: 'value' | 'range' | undefined;
}

export interface FormatOutcome {
  readonly status: Status;
  /** `advisory`: it differs, which is drift only with `strict`, since applications choose their own. */
  readonly reason?: 'in-use' | 'advisory';
  readonly message?: string;
  readonly before: Format;
  readonly desired: Format;
  readonly actual: Format;
  readonly at: Location | undefined;
}

export interface ReconcileOptions {
  /** `check` and `dry-run` write nothing, and predict. They differ only over the format. */
  readonly mode: 'apply' | 'dry-run' | 'check';
  /** Write even what seems to be as wanted. */
  readonly force?: boolean | undefined;
  /** After any failure, put everything back. */
  readonly atomic?: boolean | undefined;
  /** Write the valid settings even if others are invalid. */
  readonly keepGoing?: boolean | undefined;
  /** A name that the camera lacks is an error still, but the other settings are written. */
  readonly skipMissing?: boolean | undefined;
  /** A setting that is skipped, or of which something is unknown, is an error. */
  readonly strict?: boolean | undefined;
  /** Press buttons and perform moves. */
  readonly actions?: boolean | undefined;
  /** For a run that predicts: by id, the ranges that will hold once the modes are written. */
  readonly settledRanges?: ReadonlyMap<number, Pick<Control, 'limits' | 'default'>>;
}

export interface Reconciled {
  readonly outcomes: readonly Outcome[];
  readonly format?: FormatOutcome | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** The settings are at fault: a name, a value or the format does not fit this camera. */
  readonly invalid: boolean;
  /** It got as far as writing, though what it wrote may have been put back. */
  readonly wrote?: boolean;
}

export function nameOf({ control, setting }: Outcome): string {
  return control?.name ?? setting.name;
}
