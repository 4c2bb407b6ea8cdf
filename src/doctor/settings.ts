/** Whether the cameras are as their profiles say, and who is using them. */
import type { Camera } from '../camera/camera.js';
import { isBeingTuned, watchClaims } from '../runtime-state/claims.js';
import { valueText } from '../control/describe.js';
import { quote } from '../control/spelling.js';
import { holdersOfNode } from '../linux/holders.js';
import { nameOf, type Outcome } from '../reconcile/outcome.js';
import type { Gathered } from '../operations/gather.js';
import { runGathered } from '../operations/run-profiles.js';
import { about, type CameraRun } from '../operations/run.js';
import { type Diagnostic, error, note, warning } from '../support/diagnostic.js';
import { fileAndLine } from '../support/source.js';
import { blindSpots } from './daemons.js';
import { type Check, textOf, withFix } from './finding.js';

function driftLine(outcome: Outcome): string {
  const { control, setting, desired, actual } = outcome;
  const values =
    control && actual !== undefined && desired !== undefined
      ? `is ${valueText(control, actual)}, not ${valueText(control, desired)}`
      : 'differs';
  return `${nameOf(outcome)} ${values}${setting.nameAt ? ` (${fileAndLine(setting.nameAt)})` : ''}`;
}

/** With no daemon, drift may only mean that the profile has yet to be applied. */
function driftFinding(camera: Camera): Diagnostic {
  const [daemon] = watchClaims(camera);
  const subject = `${camera.path} differs from its profile`;
  // First, since a paused daemon has no claim.
  if (isBeingTuned(camera))
    return note(
      'drift',
      `${subject} while "camprofile tune" has it; any daemon waits for that to end`,
    );
  if (!daemon)
    return warning('drift', `${subject}, and no daemon keeps it; run "camprofile apply"`);
  const wayOut =
    daemon.onDrift === 'correct'
      ? `the daemon (pid ${daemon.pid}) has not put it back, and its log says why`
      : 'run "camprofile apply", and add "on_drift: correct" to have the daemon undo such changes';
  return error('drift', `${subject}; ${wayOut}`);
}

function skipWarning(outcome: Outcome): Diagnostic[] {
  const { control, setting, status, reason = '', message = reason } = outcome;
  // A control that the kernel forbids has its warning already.
  if (status !== 'skipped' || reason === 'missing' || control?.forbidden !== undefined) return [];
  const wayOut = reason === 'inactive' ? '' : '; remove it from the profile';
  return [warning('skipped', `${nameOf(outcome)} is skipped: ${message}${wayOut}`, setting.nameAt)];
}

function findingsOn({ camera, scene, outcomes, diagnostics }: CameraRun): Diagnostic[] {
  const drifted = outcomes.filter(({ status }) => status === 'drift').map(driftLine);
  const chosen = `the scene ${quote(scene ?? '')} is chosen for ${camera.path}; "camprofile scene --clear" returns to the base`;
  return [
    ...diagnostics.filter(({ code }) => code !== 'override'),
    ...about(camera, [
      ...(drifted.length > 0 ? [withFix(driftFinding(camera), ...drifted)] : []),
      ...outcomes.flatMap(skipWarning),
    ]),
    ...(scene === undefined ? [] : [note('override', chosen)]),
  ];
}

export async function checkSettings(gathered: Gathered): Promise<Check> {
  const byCamera = new Map([...gathered.byCamera].filter(([camera]) => !camera.fault));
  const { cameras } = await runGathered({ ...gathered, byCamera }, { mode: 'check' });
  const outcomes = cameras.flatMap((run) => run.outcomes);
  const inSync = outcomes.filter(({ status }) => status === 'ok').length;
  return {
    topic: 'settings',
    summary:
      outcomes.length > 0
        ? `${inSync} of ${outcomes.length} as the profiles say`
        : 'none to compare',
    findings: [...cameras.flatMap(findingsOn), ...cameras.flatMap(blindSpots)],
  };
}

const processTitle = (pid: number): string =>
  `${textOf(`/proc/${pid}/comm`).trim() || 'a process'} (pid ${pid})`;

export function checkHolders(cameras: readonly Camera[]): Check {
  const held = cameras.flatMap((camera) => {
    const daemons = watchClaims(camera).map(({ pid }) => pid);
    const pids = holdersOfNode(camera.path).filter((pid) => !daemons.includes(pid));
    return pids.map((pid) => ({ path: camera.path, title: processTitle(pid) }));
  });
  const unseen = process.getuid?.() === 0 ? '' : "; only root sees other users' programs";
  return {
    topic: 'open in',
    summary: `${[...new Set(held.map(({ title }) => title))].join(', ') || 'no other program'}${unseen}`,
    findings: held.map(({ path, title }) =>
      note(
        'rival',
        `${title} has ${path} open; if it changes controls, close it, or add "on_drift: correct" to the profile`,
      ),
    ),
  };
}
