/** What a system package does to an installation as it arrives and leaves. Each returns what to say. */
import { copyFileSync, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { loadProfiles } from '../profile/load-profiles.js';
import { attempt } from '../support/system-error.js';
import { commitLive } from './activate.js';
import { commit, contentAt, isChange } from './file-changes.js';
import { InstallPaths, SERVICE } from './paths.js';
import { planUnits } from './plan-units.js';
import { SCRIPT } from './program.js';
import { serviceFilesOf } from './service-files.js';
import { ask, hasSystemd, systemctl, unitsIn } from './systemd.js';
import { installedIn, uninstall } from './uninstall.js';

/** For each user whose own service, from `install --user`, runs this copy. */
function tellUserServices(verb: 'try-restart' | 'stop'): void {
  for (const manager of unitsIn(new InstallPaths(false), 'active', 'user@*.service')) {
    const XDG_RUNTIME_DIR = `/run/user/${manager.replace(/\D/g, '')}`;
    const owner = attempt(() => statSync(XDG_RUNTIME_DIR));
    if (!owner) continue;
    const env = { PATH: '/usr/bin:/bin', XDG_RUNTIME_DIR };
    // A user's systemd that hangs must not hold up the package manager.
    const asUser = { uid: owner.uid, gid: owner.gid, env, timeout: 30_000 };
    const { lines } = ask('systemctl', ['--user', 'show', '--property=ExecStart', SERVICE], asUser);
    if (lines.join().includes(SCRIPT)) ask('systemctl', ['--user', verb, SERVICE], asUser);
  }
}

/**
 * Points the units that are there at this copy, whichever copy wrote them, and restarts the service
 * if it runs. It enables and starts nothing, and touches no profile.
 */
export function adoptInstallation(): string[] {
  tellUserServices('try-restart');
  const paths = new InstallPaths(false);
  const installed = installedIn(paths);
  if (!installed) return [];
  const { link, script } = installed;
  const folder = link ?? paths.profiles;
  const profiles = existsSync(folder) ? loadProfiles([folder]).profiles : [];
  const oneshot = !contentAt(join(paths.units, SERVICE));
  const planned = planUnits(serviceFilesOf(paths, link, profiles), { link, oneshot, force: false });
  const updates = planned.filter(({ status, text }) => status === 'updated' && text !== undefined);
  if (hasSystemd()) commitLive(paths, updates);
  else commit(updates);

  const said = [];
  if (hasSystemd() && !oneshot && !systemctl(paths, 'try-restart', SERVICE).ok)
    said.push(`${SERVICE} did not start again; "camprofile doctor" may say why`);
  if (script === SCRIPT) return said;
  const edited = planned.find(({ status }) => status === 'kept');
  return [
    ...said,
    edited
      ? `${edited.path} was edited, so it still runs ${script}; "sudo /usr/bin/camprofile install --force${oneshot ? ' --oneshot' : ''}" replaces it`
      : `the service runs this package in place of ${script}; "/usr/bin/camprofile doctor" says how to remove that copy`,
  ];
}

/** Removes the units that run this copy. An edited one is kept, under a name that nothing loads. */
export function releaseInstallation(): string[] {
  tellUserServices('stop');
  if (installedIn(new InstallPaths(false))?.script !== SCRIPT) return [];
  const edited = uninstall({ dryRun: true }).changes.filter((change) => !isChange(change));
  const said = edited.flatMap(({ path }) => {
    if (contentAt(path)?.text === undefined) return [];
    copyFileSync(path, `${path}.dpkg-bak`);
    return [`${path} was edited, so it is kept as ${path}.dpkg-bak`];
  });
  uninstall({ force: true });
  return said;
}
