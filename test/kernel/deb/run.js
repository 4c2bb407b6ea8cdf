// `npm run test:deb`: the Debian package from release/, on a guest whose disk lasts through a reboot.
// With --first-runs it tries docs/first-runs.md instead, which takes too long for CI.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, runInGuest, temporaryFolder } from '../host.js';

const KERNEL = '6.1';
const run = (program, args) => execFileSync(program, args, { cwd: ROOT, encoding: 'utf8' });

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

const [disk, prefix] = [join(temporaryFolder(), 'disk'), temporaryFolder()];
run('cp', ['--sparse=always', run('test/kernel/deb/build-disk', [KERNEL]).trim(), disk]);
copyFileSync(join(release, name), join(prefix, 'camprofile.deb'));
repackAsLater(join(release, name), join(prefix, 'camprofile-later.deb'));

const boot = (file, more) =>
  runInGuest(`/opt/node --test-reporter=spec test/kernel/deb/${file}.test.js`, {
    kernel: KERNEL,
    disk,
    seconds: 1500,
    hasOneCore: true,
    ...more,
  });
process.exitCode = process.argv.includes('--first-runs')
  ? await boot('first-runs', { prefix })
  : (await boot('first-boot', { prefix })) || (await boot('second-boot'));
