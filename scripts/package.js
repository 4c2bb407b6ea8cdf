// Writes release/: npm's tarball, and from it a Debian package for each processor.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { ARCHITECTURES, buildDeb } from './debian-package.js';

const { packages: locked } = JSON.parse(readFileSync('package-lock.json', 'utf8'));

/** `npm pack`, unpacked in `folder`. Returns the tarball's path. */
function packAndUnpack(what, work, folder) {
  const args = ['pack', what, '--pack-destination', work, '--prefer-offline', '--silent'];
  const output = execFileSync('npm', args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 2] });
  const tarball = join(work, output.trim().split('\n').at(-1));
  mkdirSync(folder, { recursive: true });
  execFileSync('tar', ['-xzf', tarball, '--strip-components=1', '--no-same-owner', '-C', folder]);
  return tarball;
}

/** A dependency as the lock file has it, whichever processor it is for. Returns its folder. */
function fetchLocked(name, work) {
  const { version, integrity } = locked[`node_modules/${name}`];
  const folder = join(work, name);
  const tarball = readFileSync(packAndUnpack(`${name}@${version}`, work, folder));
  if (`sha512-${createHash('sha512').update(tarball).digest('base64')}` !== integrity)
    throw new Error(`${name} ${version} differs from what package-lock.json records`);
  return folder;
}

/** The last commit's time stands in for the present, so that a commit always gives the same bytes. */
function sourceDateEpoch() {
  const committed = spawnSync('git', ['log', '-1', '--format=%ct'], { encoding: 'utf8' }).stdout;
  // Outside a checkout, any fixed time will do that Debian's tools do not find too old.
  return Number(process.env.SOURCE_DATE_EPOCH || committed || Date.UTC(2026, 0) / 1000);
}

if (spawnSync('dpkg-deb', ['--version']).error) {
  console.error('Building the Debian packages needs dpkg-deb; "npm pack" makes the tarball alone.');
  process.exit(1);
}
process.umask(0o022);
const work = mkdtempSync(join(tmpdir(), 'camprofile-package-'));
process.on('exit', () => rmSync(work, { recursive: true, force: true }));
rmSync('release', { recursive: true, force: true });
mkdirSync('release');

const [contents, epoch] = [join(work, 'package'), sourceDateEpoch()];
const tarball = join('release', basename(packAndUnpack('.', work, contents)));
// npm's own tarball has the modes that the checkout's umask gave the files.
const sameEachTime = ['--sort=name', '--mode=u=rwX,go=rX', `--mtime=@${epoch}`, '--format=ustar'];
const asRoot = ['--owner=0', '--group=0', '--numeric-owner'];
execFileSync('tar', [
  '-cf',
  tarball,
  '-I',
  'gzip -9n',
  ...sameEachTime,
  ...asRoot,
  '-C',
  work,
  'package',
]);
console.log(tarball);

const koffi = fetchLocked('koffi', work);
const built = Object.entries(ARCHITECTURES).map(([architecture, { cpu }]) => {
  const binary = fetchLocked(`@koromix/koffi-linux-${cpu}`, work);
  return buildDeb({ architecture, contents, koffi, binary, epoch, root: join(work, architecture) });
});
console.log((await Promise.all(built)).join('\n'));
