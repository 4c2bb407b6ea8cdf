/** Tells the running systemd and udev about the files. */
import { join } from 'node:path';
import { listNodes } from '../linux/sysfs.js';
import { type Diagnostic, DiagnosticError, error, fail } from '../support/diagnostic.js';
import { type Change, commit, contentAt, isChange } from './changes.js';
import { METRICS, type Places, RULE, SERVICE } from './places.js';
import { ask, hasSystemd, insist, lastLogLines, systemctl } from './systemd.js';

export const ALL_UNITS = ['camprofile.service', 'camprofile@*', 'camprofile-resume.service'];

export function requireRights(places: Places, command: 'install' | 'uninstall'): void {
  const isRoot = process.getuid?.() === 0;
  if (places.isUser && isRoot && process.env.SUDO_USER)
    fail('usage', `--user under sudo would ${command} for root; run it again without sudo`);
  if (places.isUser || isRoot) return;
  throw new DiagnosticError({
    ...error('permission', `${command} needs root, or --user for yourself alone; run:`),
    // sudo's own PATH has neither nvm's Node nor a camprofile in a home folder.
    details: [`sudo env "PATH=$PATH" camprofile ${command} ...`],
  });
}

export function requireSystemd(places: Places): void {
  if (!hasSystemd()) {
    const message = `systemd is not running here, so nothing was installed; copy the profiles to ${places.profiles}, then either`;
    const ways = [
      'have your init system or container run "camprofile watch", or',
      'add the udev rule: ACTION=="add", SUBSYSTEM=="video4linux", RUN+="/usr/local/bin/camprofile apply --missing-ok -d $devnode"',
      'To prepare an image for another machine, use --root DIR.',
    ];
    throw new DiagnosticError({ ...error('system', message), details: ways });
  }
  if (!places.isUser) return;
  insist(
    systemctl(places, 'show', '--property=Version'),
    'your own systemd does not answer; log in directly, not through su or sudo, or run "sudo loginctl enable-linger $USER" first',
  );
}

/** Makes the changes, and stops what is being removed. */
export function commitLive(places: Places, changes: readonly Change[]): void {
  const made = changes.filter(isChange);
  const service = join(places.units, SERVICE);
  if (made.some(({ path, status }) => path === service && status === 'removed'))
    systemctl(places, 'stop', SERVICE);
  commit(made);
  // Without a running udev there is nothing to tell, and it reads the rule when it starts.
  if (made.some(({ path }) => path === RULE)) ask('udevadm', ['control', '--reload']);
  if (made.some(({ path }) => path.startsWith(places.units)))
    insist(systemctl(places, 'daemon-reload'), 'systemd did not reload its units');
  systemctl(places, 'reset-failed', ...ALL_UNITS);
}

/** What the running service counts as wrong, which only it can know: it has rights of its own. */
export function serviceErrors(places: Places): Diagnostic[] {
  const runtime = places.isUser ? (process.env.XDG_RUNTIME_DIR ?? '') : '/run';
  if (!/^camprofile_errors [1-9]/m.test(contentAt(join(runtime, METRICS))?.text ?? '')) return [];
  const message = `${SERVICE} is running, but has errors; mend what its log names:`;
  return [{ ...error('system', message), details: lastLogLines(places, [SERVICE]) }];
}

/** Returns when the cameras have had their first pass. */
export function start(places: Places, oneshot: boolean, afresh: boolean): Diagnostic[] {
  const units = oneshot ? listNodes().map((node) => `camprofile@${node}.service`) : [SERVICE];
  if (units.length === 0) return [];
  const { ok, lines } = systemctl(places, afresh ? 'restart' : 'start', ...units);
  if (ok)
    return oneshot ? [] : serviceErrors(places).map((each) => ({ ...each, severity: 'warning' }));
  const log = lastLogLines(places, units);
  const message =
    'the files are installed, but the service failed to start; "camprofile doctor" may say why. Its log ends:';
  return [{ ...error('system', message), details: [...log, ...lines] }];
}
