import { execFile } from 'node:child_process';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { relative } from 'node:path';
import { promisify } from 'node:util';
import { inProject, tempFolder } from '../support/folders.js';

export const QUIETLY = ['--prefer-offline', '--no-audit', '--no-fund', '--no-update-notifier'];

/** Without what `npm run` and git tell their children about this checkout. */
export const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_config_(local_|global_)?prefix|npm_(node_)?execpath|NODE$|GIT_)/.test(name),
  ),
);

/** Resolves to standard output, and rejects unless the program succeeds. */
export const run = async (cwd, program, ...args) =>
  (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;

/** The start of a command line that runs under another Node. */
export const withNode = (which) => [inProject('test/package/with-node'), which];

/** The file in release/ whose name ends so. */
export function released(ending) {
  const names = existsSync(inProject('release')) ? readdirSync(inProject('release')) : [];
  const name = names.find((each) => each.endsWith(ending));
  if (!name) throw new Error(`release/ has no *${ending}; run "npm run package" first`);
  return inProject('release', name);
}

/** As a new clone would be, without .git. */
export function copyOfCheckout() {
  const folder = tempFolder();
  const filter = (path) =>
    !/^(node_modules|dist|release|test|\.git)$|\.generated\.js$/.test(relative(inProject(), path));
  cpSync(inProject(), folder, { recursive: true, filter });
  return folder;
}
