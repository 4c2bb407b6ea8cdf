import { type Camera, cameraName } from '../../camera/camera.js';
import { valueText } from '../../control/describe.js';
import { formatText } from '../../control/format.js';
import { sameValue, type Value } from '../../control/value.js';
import { nameOf, type Outcome, type Reconciled } from '../../reconcile/outcome.js';
import { controlReport } from '../../report/report.js';
import type { Diagnostic } from '../../support/diagnostic.js';
import type { Notice } from '../policy/messages.js';
import { type Context, lineOf, type Log, type LogLine } from './log.js';

const textOf = ({ control }: Outcome, value: Value | undefined): string =>
  control && value !== undefined ? valueText(control, value) : '?';

const WRITTEN = ['changed', 'adjusted', 'unverifiable'];

/** One line for all that a job wrote. A routine one is news only if it changed something. */
function writtenLine(
  { outcomes, format }: Reconciled,
  context: Context,
  isRoutine: boolean,
): LogLine {
  const written = outcomes.filter(({ status }) => WRITTEN.includes(status));
  const moved = written.filter(({ status, before, actual }) =>
    status === 'unverifiable' ? !isRoutine : !sameValue(before, actual),
  );
  const parts = moved.map((each) => {
    if (each.status === 'unverifiable') return `${nameOf(each)} ${textOf(each, each.desired)}`;
    const before = each.before === undefined ? '' : `${textOf(each, each.before)} -> `;
    return `${nameOf(each)} ${before}${textOf(each, each.actual)}`;
  });
  if (format && WRITTEN.includes(format.status))
    parts.unshift(`format ${formatText(format.actual)}`);
  const again = written.length - moved.length;
  if (again > 0) parts.push(`${again} ${moved.length > 0 ? 'more ' : ''}written again`);
  if (parts.length === 0) return { ...context, level: 'debug', message: 'nothing was changed' };
  return {
    ...context,
    level: isRoutine && moved.length === 0 ? 'debug' : 'info',
    message: parts.join(', '),
    controls: written.map(controlReport),
  };
}

/** What a job skipped, which somebody wondering about a setting will want to find. */
function skippedLines({ outcomes, format }: Reconciled, context: Context): LogLine[] {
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

function driftLine(changed: readonly Outcome[], context: Context): LogLine {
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

function backoffLine({
  outcome,
  cause,
  milliseconds,
}: Extract<Notice, { about: 'backoff' }>): string {
  return cause === 'program'
    ? `another program keeps changing ${nameOf(outcome)}; backing off for ${milliseconds / 1000} s ("camprofile doctor" shows who has the camera open)`
    : `the camera keeps changing ${nameOf(outcome)} by itself; backing off for ${milliseconds / 1000} s and more`;
}

/** Puts the policy's notices about one camera into words. */
export function logNotice(log: Log, camera: Camera, notice: Notice): void {
  const context = { camera: camera.path, name: cameraName(camera), reason: notice.reason };
  const linesOf = (diagnostics: readonly Diagnostic[]): LogLine[] =>
    diagnostics.map((each) => lineOf(each, context));
  switch (notice.about) {
    case 'written': {
      const { result, isWhole, hasFailures } = notice;
      log.write(writtenLine(result, context, notice.isRoutine));
      const problems = [
        ...linesOf(result.diagnostics),
        ...(isWhole ? skippedLines(result, context) : []),
      ];
      log.problems(
        `${camera.path} written`,
        problems,
        ({ level }) => !isWhole && (level !== 'error' || hasFailures),
      );
      break;
    }
    case 'drift':
      log.write(driftLine(notice.outcomes, context));
      break;
    case 'backoff':
      log.write({ ...context, level: 'warn', message: backoffLine(notice) });
      break;
    case 'scene': {
      // Said apart from the writes, which the `scene` command may already have made.
      const message =
        notice.scene === undefined ? 'back to the base' : `keeping to scene ${notice.scene}`;
      log.write({ ...context, level: 'info', message });
      break;
    }
    default:
      log.problems(`${camera.path} ${notice.about}`, linesOf(notice.diagnostics));
      break;
  }
}
