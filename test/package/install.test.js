// Installs a copy of the checkout as users do. A copy, because npm builds anew what it packs.
import { execFile, spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { inProject, tempFolder } from '../support/folders.js';
import { describeNeeding, describeWithProgram } from '../support/needs.js';

const TIMEOUT = 600_000;
const QUIETLY = ['--prefer-offline', '--no-audit', '--no-fund', '--no-update-notifier'];
const { dependencies } = JSON.parse(readFileSync(inProject('package.json'), 'utf8'));

/** Without what `npm test` and git tell their children about this checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_config_(local_)?prefix|GIT_)/.test(name)),
);
const run = async (cwd, program, ...args) =>
  (await promisify(execFile)(program, args, { cwd, env })).stdout;

function copyOfCheckout() {
  const folder = tempFolder();
  const filter = (path) =>
    !/^(node_modules|dist|test|\.git)$|\.generated\.js$/.test(relative(inProject(), path));
  cpSync(inProject(), folder, { recursive: true, filter });
  return folder;
}

const USER_FILES = {
  'package.json': '{ "private": true, "type": "module" }',
  'typed.ts': `import { apply, type Report } from 'camprofile';
    const report: Report = await apply({ dryRun: true });
    export const status: string | undefined = report.cameras[0]?.controls[0]?.status;
    // @ts-expect-error: there is no such option
    await apply({ dryrun: true });`,
};

async function installAndUse(source) {
  const home = tempFolder(USER_FILES);
  await run(home, 'npm', 'install', ...QUIETLY, source);
  const [program, examples] = ['node_modules/.bin/camprofile', 'node_modules/camprofile/examples'];
  const device = ['-d', `${examples}/cameras/example-webcam.txt`];
  expect(await run(home, program, 'apply', `${examples}/desk.yaml`, ...device)).toMatch(
    /changed +brightness/,
  );
  expect(JSON.parse(await run(home, program, 'schema'))).toHaveProperty('properties.controls');
  expect(await run(home, process.execPath, `${examples}/library.js`)).toContain('gain: changed');
  return home;
}

const hasRegistry = () =>
  spawnSync(
    'npm',
    ['view', `koffi@${dependencies.koffi}`, 'version', '--fetch-retries=0', ...QUIETLY],
    { env, timeout: 60_000 },
  ).status === 0;

describeNeeding('an npm registry', hasRegistry(), 'the installed package', () => {
  test(
    'runs from npm pack, with types, and brings only koffi along',
    { timeout: TIMEOUT },
    async () => {
      const copy = copyOfCheckout();
      symlinkSync(inProject('node_modules'), join(copy, 'node_modules'));
      const tarball = (await run(copy, 'npm', 'pack', '--silent')).trim().split('\n').at(-1);
      const home = await installAndUse(join(copy, tarball));

      const installed = readdirSync(join(home, 'node_modules')).filter(
        (name) => !/^[.@]/.test(name),
      );
      expect(installed).toEqual(['camprofile', 'koffi']);
      const strict = [
        '--noEmit',
        '--strict',
        '--module',
        'nodenext',
        '--target',
        'es2022',
        '--lib',
        'es2022',
      ];
      await run(
        home,
        process.execPath,
        inProject('node_modules/typescript/bin/tsc'),
        ...strict,
        'typed.ts',
      );
    },
  );

  describeWithProgram('git', 'from a git URL', () => {
    test('builds itself, and runs', { timeout: TIMEOUT }, async () => {
      const copy = copyOfCheckout();
      const author = [
        '-c',
        'user.name=test',
        '-c',
        'user.email=test@example.invalid',
        '-c',
        'commit.gpgsign=false',
      ];
      for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'A copy']])
        await run(copy, 'git', ...args);
      await installAndUse(`git+${pathToFileURL(copy)}`);
    });
  });
});
