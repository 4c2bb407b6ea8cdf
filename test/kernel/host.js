// This side of the rig: installs the package as a user would, and boots a guest that has it.
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

export const KERNELS = ['6.1', '6.12', 'newest'];
export const ROOT = join(import.meta.dirname, '../..');

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'v4l2-rig');

const sha256 = (...parts) => parts.reduce((hash, it) => hash.update(it), createHash('sha256'));

function npm(...args) {
  execFileSync('npm', [...args, '--loglevel=error'], { cwd: ROOT, stdio: ['ignore', 'ignore', 2] });
}

/** A folder that lasts until we exit. */
export function temporaryFolder() {
  const folder = fs.mkdtempSync(join(tmpdir(), 'camprofile-rig-'));
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Changes with Node, and with every file that the package is made from. */
function fingerprint() {
  const isInput = (name) => !/^(\.|(dist|node_modules|release|test)$)/.test(name);
  const below = (path) =>
    fs.statSync(path).isDirectory()
      ? fs.readdirSync(path).flatMap((name) => below(join(path, name)))
      : [path];
  const files = fs
    .readdirSync(ROOT)
    .filter(isInput)
    .flatMap((name) => below(join(ROOT, name)))
    .filter((path) => !path.includes('.generated.'));
  const contents = files.flatMap((path) => [path, fs.readFileSync(path)]);
  return sha256(process.version, ...contents).digest('hex');
}

/** Builds, packs and installs the package, unless only tests have changed since. Returns the prefix. */
export function installPackage() {
  const folder = join(CACHE, 'packages', sha256(ROOT).digest('hex').slice(0, 16));
  const [prefix, stamp] = [join(folder, 'prefix'), join(folder, fingerprint())];
  if (fs.existsSync(stamp)) return prefix;
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  npm('pack', '--pack-destination', folder);
  const tarball = join(folder, fs.readdirSync(folder)[0]);
  npm('install', '--global', '--prefix', prefix, '--prefer-offline', '--no-audit', tarball);
  // Each guest would otherwise make the code cache for itself, in its first test.
  const setup = join(prefix, 'lib/node_modules/camprofile/dist/setup.cjs');
  if (fs.existsSync(setup)) execFileSync(process.execPath, [setup, 'cache']);
  fs.writeFileSync(stamp, '');
  return prefix;
}

/**
 * Runs a shell command in a new guest, in the checkout's folder, and resolves to its exit status.
 * What it leaves in $OUT is copied to the folder `out`. Each line of its output begins with `label`.
 */
export async function runInGuest(command, settings) {
  const { kernel, prefix, disk, seconds, out, label = '', hasOneCore } = settings;
  const given = Object.entries({ kernel, prefix, disk, timeout: seconds }).filter(([, it]) => it);
  const options = given.flatMap(([name, value]) => [`--${name}`, String(value)]);
  if (hasOneCore) options.push('--one-core');
  const vm = join(import.meta.dirname, 'vm');
  const env = { ...process.env, ...(out && { VM_OUT: out }) };
  const guest = spawn(vm, [...options, command], { cwd: ROOT, env, stdio: ['ignore', 'pipe', 2] });
  createInterface(guest.stdout).on('line', (line) => console.log(label + line));
  return (await once(guest, 'close'))[0] ?? 1;
}
