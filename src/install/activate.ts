/** Tells the running systemd and udev about the files. */
import { join } from 'node:path';
import { listNodes } from '../linux/sysfs.js';
import { type Diagnostic, DiagnosticError, error, fail, warning } from '../support/diagnostic.js';
import { type FileChange, commit, contentAt, isChange } from './file-changes.js';
import { METRICS, type InstallPaths, RULE, SERVICE } from './paths.js';
import { SCRIPT } from './program.js';
import { shellWord } from './quoting.js';
import { ask, hasSystemd, insist, lastLogLines, systemctl } from './systemd.js';

export const ALL_UNITS = ['camprofile.service', 'camprofile@*', 'camprofile-resume.service'];

export function requireRights(paths: InstallPaths, command: 'install' | 'uninstall'): void {
  const isRoot = process.getuid?.() === 0;
  if (paths.isUser && isRoot && process.env.SUDO_USER)
    fail('usage', `--user under sudo would ${command} for root; run it again without sudo`);
  if (paths.isUser || isRoot) return;
  throw new DiagnosticError({
    ...error('permission', `${command} needs root, or --user for yourself alone; run:`),
    // sudo's own PATH has neither nvm's Node nor a camprofile in a home folder.
    details: [`sudo env "PATH=$PATH" camprofile ${command} ...`],
  });
}

export function requireSystemd(paths: InstallPaths): void {
  if (!hasSystemd()) {
    const message = `systemd is not running here, so nothing was installed; copy the profiles to ${paths.profiles}, then either`;
    const ways = [
      'have your init system or container run "camprofile watch", or',
      `add the udev rule: ACTION=="add", SUBSYSTEM=="video4linux", RUN+="${shellWord(SCRIPT)} apply --missing-ok --skip-missing -d $devnode"`,
      'To prepare an image for another machine, use --root DIR.',
    ];
    throw new DiagnosticError({ ...error('system', message), details: ways });
  }
  if (!paths.isUser) return;
  insist(
    systemctl(paths, 'show', '--property=Version'),
    'your own systemd does not answer; log in directly, not through su or sudo, or run "sudo loginctl enable-linger $USER" first',
  );
}

/** Makes the changes, and stops what is being removed. */
export function commitLive(paths: InstallPaths, changes: readonly FileChange[]): void {
  const made = changes.filter(isChange);
  const service = join(paths.units, SERVICE);
  if (made.some(({ path, status }) => path === service && status === 'removed'))
    systemctl(paths, 'stop', SERVICE);
  commit(made);
  // Without a running udev there is nothing to tell, and it reads the rule when it starts.
  if (made.some(({ path }) => path === RULE)) ask('udevadm', ['control', '--reload']);
  if (made.some(({ path }) => path.startsWith(paths.units)))
    insist(systemctl(paths, 'daemon-reload'), 'systemd did not reload its units');
  systemctl(paths, 'reset-failed', ...ALL_UNITS);
}

/** What the running service counts as wrong, which only it can know: it has rights of its own. */
export function serviceFindings(paths: InstallPaths): Diagnostic[] {
  const runtime = paths.isUser ? (process.env.XDG_RUNTIME_DIR ?? '') : '/run';
  const metrics = contentAt(join(runtime, METRICS))?.text ?? '';
  const counts = (gauge: string): boolean =>
    new RegExp(`^camprofile_${gauge} [1-9]`, 'm').test(metrics);
  const hasErrors = `${SERVICE} is running, but has errors; fix what its log names:`;
  const standsBy = `${SERVICE} stands by, because an older "camprofile watch" has a camera; stop that one, and the service takes over`;
  return [
    ...(counts('errors')
      ? [{ ...error('system', hasErrors), details: lastLogLines(paths, [SERVICE]) }]
      : []),
    ...(counts('standby_cameras') ? [warning('daemon', standsBy)] : []),
  ];
}

/** Returns when the cameras have had their first pass. */
export function start(paths: InstallPaths, oneshot: boolean, afresh: boolean): Diagnostic[] {
  const units = oneshot ? listNodes().map((node) => `camprofile@${node}.service`) : [SERVICE];
  if (units.length === 0) return [];
  const { ok, lines } = systemctl(paths, afresh ? 'restart' : 'start', ...units);
  if (ok)
    return oneshot ? [] : serviceFindings(paths).map((each) => ({ ...each, severity: 'warning' }));
  const log = lastLogLines(paths, units);
  const message =
    'the files are installed, but the service failed to start; "camprofile doctor" may say why. Its log ends:';
  return [{ ...error('system', message), details: [...log, ...lines] }];
}
