// This side of the rig: installs the package as a user would, and boots a guest that has it.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const KERNELS = ['6.1', '6.12'];
export const ROOT = join(import.meta.dirname, '../..');

function npm(...args) {
  execFileSync('npm', [...args, '--loglevel=error'], { cwd: ROOT, stdio: ['ignore', 'ignore', 2] });
}

/** A folder that lasts until we exit. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'camprofile-rig-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Builds, packs and installs the package. Returns the prefix. */
export function installPackage() {
  const folder = temporaryFolder();
  npm('pack', '--pack-destination', folder);
  const tarball = join(folder, readdirSync(folder)[0]);
  const prefix = join(folder, 'prefix');
  npm('install', '--global', '--prefix', prefix, '--prefer-offline', '--no-audit', tarball);
  return prefix;
}

/**
 * Runs a shell command in a new guest, in the checkout's folder, and returns its exit status. What
 * it leaves in $OUT is copied to the folder `out`.
 */
export function runInGuest(command, { kernel, prefix, seconds, out }) {
  const options = ['--kernel', kernel, '--prefix', prefix, '--timeout', String(seconds)];
  const vm = join(import.meta.dirname, 'vm');
  const env = { ...process.env, ...(out && { VM_OUT: out }) };
  return spawnSync(vm, [...options, command], { cwd: ROOT, env, stdio: 'inherit' }).status ?? 1;
}
