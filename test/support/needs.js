import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { describe, test } from 'vitest';
import { inProject } from './folders.js';

/** Other people's listings and settings files, which lie beside the checkout. */
export const inShared = (...parts) => inProject('../shared', ...parts);

/** A suite that needs something from outside. Without it, it is skipped loudly, or fails in CI. */
export function describeNeeding(what, isThere, title, suite) {
  if (isThere) return describe(title, suite);
  return test(title, ({ skip }) => {
    if (process.env.CI === 'true') throw new Error(`${what} is missing, and CI skips nothing`);
    process.stderr.write(`SKIPPED: "${title}" needs ${what}\n`);
    skip();
  });
}

export const describeWithProgram = (name, title, suite) =>
  describeNeeding(name, !spawnSync(name, ['--version'], { stdio: 'ignore' }).error, title, suite);

export const describeWithShared = (folder, title, suite) =>
  describeNeeding(`../shared/${folder}`, existsSync(inShared(folder)), title, suite);
