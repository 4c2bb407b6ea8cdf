// `npm run test:deb`: the Debian package from release/, on a guest whose disk lasts through a reboot.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, runInGuest, temporaryFolder } from '../host.js';

const KERNEL = '6.1';
const run = (program, args, env) =>
  execFileSync(program, args, { cwd: ROOT, env: { ...process.env, ...env }, encoding: 'utf8' });

const release = join(ROOT, 'release');
const name = existsSync(release) && readdirSync(release).find((it) => it.endsWith('_amd64.deb'));
if (!name) {
  console.error('test:deb needs "npm run package" first');
  process.exit(1);
}

/** The same package, under a later version. */
function repackAsLater(deb, output) {
  const tree = temporaryFolder();
  const control = join(tree, 'DEBIAN/control');
  run('dpkg-deb', ['--raw-extract', deb, tree]);
  writeFileSync(control, readFileSync(control, 'utf8').replace(/^Version: .*/m, '$&+1'));
  run('dpkg-deb', ['-Znone', '--build', tree, output]);
}

const [work, prefix] = [temporaryFolder(), temporaryFolder()];
const [disk, status, debs] = [join(work, 'disk'), join(work, 'status'), join(prefix, 'debs')];
const guest = run('test/kernel/build-guest', [KERNEL]).trim();
run('cp', ['--sparse=always', join(guest, 'disk'), disk]);
run('debugfs', ['-R', `dump /var/lib/dpkg/status ${status}`, disk]);
run('test/package/download-debs', [join(debs, 'debian'), 'amd64', 'apt', 'nodejs'], {
  DPKG_STATUS: status,
});
copyFileSync(join(release, name), join(debs, 'camprofile.deb'));
repackAsLater(join(release, name), join(debs, 'camprofile-later.deb'));

/** Debian's Node takes the place of the one that runs the tests. */
const PREPARE = `mv /usr/bin/node /opt/node && echo force-unsafe-io >/etc/dpkg/dpkg.cfg.d/fast &&
  dpkg --install /usr/local/debs/debian/*.deb >/dev/null`;
const testsIn = (file) => `/opt/node --test-reporter=spec test/kernel/deb/${file}.test.js`;

const options = { kernel: KERNEL, disk, seconds: 900 };
process.exitCode =
  (await runInGuest(`${PREPARE} && ${testsIn('first-boot')}`, { ...options, prefix })) ||
  (await runInGuest(testsIn('second-boot'), options));
