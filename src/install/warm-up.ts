/** Has the launcher make its code caches, for users and services that may not write them. */
import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cachePaths, readCodeCache } from './code-cache.js';
import { PACKAGE_ROOT, SCRIPT } from './program.js';

const DIST = join(PACKAGE_ROOT, 'dist');
const EXAMPLE = ['examples/desk.yaml', '--device', 'examples/cameras/example-webcam.txt'];

/** An ordinary run of each bundle, as Node's arguments. None touches a real camera. */
const RUNS = {
  apply: [SCRIPT, 'apply', ...EXAMPLE],
  applyUnderUdev: ['--jitless', SCRIPT, 'apply', ...EXAMPLE],
  watch: [SCRIPT, 'watch', '--help'],
  all: [SCRIPT, 'validate', ...EXAMPLE],
};

/** Returns what went wrong, if anything. */
function run(args: readonly string[]): string | undefined {
  // No NODE_OPTIONS of ours, since V8 rejects code that was compiled with other flags.
  const options = { cwd: PACKAGE_ROOT, env: {}, encoding: 'utf8' } as const;
  const { status, stderr, error } = spawnSync(process.execPath, args, options);
  return status === 0 ? undefined : (error?.message ?? stderr);
}

/** Returns what went wrong. */
export function remakeCodeCaches(): string[] {
  for (const name of readdirSync(DIST)) if (name.endsWith('.cache')) rmSync(join(DIST, name));
  return Object.values(RUNS).flatMap((args) => run(args) ?? []);
}

/** For a service that is about to start. Without a cache it only starts more slowly. */
export function ensureCodeCache(command: 'apply' | 'watch'): void {
  const bundle = readdirSync(DIST).find((name) => new RegExp(`^${command}-\\w+\\.js$`).test(name));
  if (bundle && !readCodeCache(cachePaths(join(DIST, bundle)))) run(RUNS[command]);
}
