import { valueText } from '../control/describe.js';
import { formatText } from '../control/format.js';
import { sameValue, type Value } from '../control/value.js';
import { nameOf, type Outcome, type Reconciled } from '../reconcile/outcome.js';
import { controlReport } from '../report/report.js';
import type { Context, Entry } from './log.js';

const textOf = ({ control }: Outcome, value: Value | undefined): string =>
  control && value !== undefined ? valueText(control, value) : '?';

const WRITTEN = ['changed', 'adjusted', 'unverifiable'];

/** One line for all that a pass wrote. */
export function writtenEntry({ outcomes, format }: Reconciled, context: Context): Entry {
  const written = outcomes.filter(({ status }) => WRITTEN.includes(status));
  const moved = written.filter(
    ({ status, before, actual }) => status === 'unverifiable' || !sameValue(before, actual),
  );
  const parts = moved.map(
    (each) =>
      `${nameOf(each)} ${each.status === 'unverifiable' ? textOf(each, each.desired) : `${textOf(each, each.before)} -> ${textOf(each, each.actual)}`}`,
  );
  if (format && WRITTEN.includes(format.status))
    parts.unshift(`format ${formatText(format.actual)}`);
  const again = written.length - moved.length;
  if (again > 0) parts.push(`${again} ${moved.length > 0 ? 'more ' : ''}written again`);
  if (parts.length === 0) return { ...context, level: 'debug', message: 'nothing was changed' };
  return {
    ...context,
    level: 'info',
    message: parts.join(', '),
    controls: written.map(controlReport),
  };
}

/** What a pass skipped, which somebody wondering about a setting will want to find. */
export function skippedEntries({ outcomes, format }: Reconciled, context: Context): Entry[] {
  const skipped = outcomes.filter(
    ({ status, reason }) => status === 'skipped' && reason !== 'missing',
  );
  const texts = skipped.map(
    (each) => `${nameOf(each)} is skipped (${each.reason ?? ''}): ${each.message ?? ''}`,
  );
  if (format?.status === 'skipped')
    texts.push(`the format is skipped (${format.reason ?? ''}): ${format.message ?? ''}`);
  return texts.map((message) => ({ ...context, level: 'info', message }));
}

export function driftEntry(changed: readonly Outcome[], context: Context): Entry {
  // A value that only fell asleep with its mode is no change of its own.
  const differing = changed.filter(({ actual, desired }) => !sameValue(actual, desired));
  const parts = differing.map(
    (each) => `${nameOf(each)} is ${textOf(each, each.actual)}, not ${textOf(each, each.desired)}`,
  );
  const message = `${parts.join(', ')}; "on_drift: correct" would put it back`;
  return {
    ...context,
    level: parts.length > 0 ? 'warn' : 'debug',
    message,
    controls: differing.map(controlReport),
  };
}

export function contestedEntry(outcome: Outcome, milliseconds: number, context: Context): Entry {
  const message = `another program keeps changing ${nameOf(outcome)}; backing off for ${milliseconds / 1000} s ("camprofile doctor" shows who has the camera open)`;
  return { ...context, level: 'warn', message };
}

/** Said apart from the writes, which the `scene` command may already have made. */
export function sceneEntry(scene: string | undefined, context: Context): Entry {
  const message = scene === undefined ? 'back to the base' : `keeping to scene ${scene}`;
  return { ...context, level: 'info', message };
}
