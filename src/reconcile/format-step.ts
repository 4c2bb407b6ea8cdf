import { CameraError } from '../camera/camera-error.js';
import type { Session } from '../camera/camera.js';
import { chooseFormat, type Format, formatText, satisfies } from '../control/format.js';
import type { FormatSetting } from '../profile/profile.js';
import { type Diagnostic, error, warning } from '../support/diagnostic.js';
import type { FormatOutcome, ReconcileOptions } from './outcome.js';

/** The format's outcome so far. The status `drift` means that it is still to be set. */
export interface FormatStep {
  readonly outcome: FormatOutcome;
  readonly diagnostics: readonly Diagnostic[];
}

const IN_USE = {
  status: 'skipped',
  reason: 'in-use',
  message: 'another program is using the camera',
} as const;

/** Validates the format against what the camera enumerates, and compares it. Writes nothing. */
export async function planFormat(
  session: Session,
  { value, at }: FormatSetting,
  options: ReconcileOptions,
): Promise<FormatStep> {
  const before = await session.format();
  const choices = await session.formats();
  const place = at.pixelFormat ?? at.size ?? at.fps;
  const base = { before, desired: value, actual: before, at: place };
  const desired = choices ? chooseFormat(value, before, choices) : value;
  if ('message' in desired) {
    const diagnostic = error(
      'invalid-format',
      `format: ${desired.message}`,
      at[desired.key] ?? place,
    );
    return {
      outcome: { ...base, status: 'failed', message: desired.message },
      diagnostics: [diagnostic],
    };
  }
  const unchecked =
    'format: the description lists no formats, so this is left to the driver; "camprofile show --json --formats" writes one that does';
  const diagnostics = choices ? [] : [warning('unknown-range', unchecked, place)];
  const step = (outcome: Pick<FormatOutcome, 'status' | 'reason' | 'message'>): FormatStep => ({
    outcome: { ...base, desired, ...outcome },
    diagnostics,
  });

  if (satisfies(before, desired)) return step({ status: 'ok' });
  if (options.mode !== 'check')
    return step((await session.isStreaming()) ? IN_USE : { status: 'drift' });
  if (options.strict) return step({ status: 'drift' });
  const message = `it is ${formatText(before) || 'unknown'}, not ${formatText(desired)}; applications choose their own, so this is drift only with --strict`;
  return step({ status: 'skipped', reason: 'advisory', message });
}

async function setAndRead(session: Session, format: Format): Promise<Format | CameraError> {
  try {
    await session.setFormat(format);
    return await session.format();
  } catch (caught) {
    if (caught instanceof CameraError) return caught;
    throw caught;
  }
}

export async function applyFormat(
  session: Session,
  { outcome, diagnostics }: FormatStep,
): Promise<FormatStep> {
  const { desired, at } = outcome;
  const actual = await setAndRead(session, desired);
  if (actual instanceof CameraError) {
    if (actual.isFatal) throw actual;
    if (actual.kind === 'busy') return { outcome: { ...outcome, ...IN_USE }, diagnostics };
    const { message } = actual;
    return {
      outcome: { ...outcome, status: 'failed', message },
      diagnostics: [error('write-failed', `the format was not set: ${message}`, at)],
    };
  }
  if (satisfies(actual, desired))
    return { outcome: { ...outcome, actual, status: 'changed' }, diagnostics };
  const message = `${formatText(desired)} was set, but the camera settled on ${formatText(actual)}`;
  return {
    outcome: { ...outcome, actual, status: 'adjusted', message },
    diagnostics: [warning('adjusted', `format: ${message}`, at)],
  };
}

/** Undoes applyFormat(). */
export async function restoreFormat(
  session: Session,
  { outcome, diagnostics }: FormatStep,
): Promise<FormatStep> {
  const { before, status, at } = outcome;
  const actual = await setAndRead(session, before);
  if (actual instanceof CameraError || !satisfies(actual, before)) {
    return {
      outcome,
      diagnostics: [
        ...diagnostics,
        error('rollback-failed', `the format could not be put back to ${formatText(before)}`, at),
      ],
    };
  }
  return {
    outcome: {
      ...outcome,
      actual,
      ...(status !== 'failed' && { status: 'drift', message: 'put back' }),
    },
    diagnostics,
  };
}
