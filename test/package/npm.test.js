// The four ways of installing with npm.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { inProject, tempFolder } from '../support/folders.js';
import { copyOfCheckout, QUIETLY, released, run } from './support.js';

const USER_FILES = {
  'package.json': '{ "private": true, "type": "module" }',
  'typed.ts': `import { apply, type Report } from 'camprofile';
    const report: Report = await apply({ dryRun: true });
    export const status: string | undefined = report.cameras[0]?.controls[0]?.status;
    // @ts-expect-error: there is no such option
    await apply({ dryrun: true });`,
};

async function gitUrl() {
  const copy = copyOfCheckout();
  const author = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  const commit = [...author.flatMap((setting) => ['-c', setting]), 'commit', '-m', 'A copy'];
  for (const args of [['init'], ['add', '.'], commit]) await run(copy, 'git', ...args);
  return `git+${pathToFileURL(copy)}`;
}

const SOURCES = [
  ['the tarball', () => released('.tgz')],
  ['a git URL', gitUrl],
];

async function expectToWork(home, program, root) {
  const examples = join(root, 'examples');
  const device = ['-d', `${examples}/cameras/example-webcam.txt`];
  expect(readdirSync(join(home, root, 'dist')).filter((it) => /cache/.test(it))).toEqual([]);
  expect(await run(home, program, 'apply', `${examples}/desk.yaml`, ...device)).toMatch(
    /changed +brightness/,
  );
  expect(await run(home, process.execPath, `${examples}/library.js`)).toContain('gain: changed');
  const getpid = 'require("koffi").load(null).func("int getpid()")() === process.pid';
  expect(await run(join(home, root), process.execPath, '-p', getpid)).toBe('true\n');
}

test.for(SOURCES)('a global install from %s runs', async ([, source]) => {
  const home = tempFolder();
  await run(home, 'npm', 'install', '--global', '--prefix', home, ...QUIETLY, await source());
  await expectToWork(home, 'bin/camprofile', 'lib/node_modules/camprofile');
});

test.for(SOURCES)(
  'a local install from %s runs, has types, and brings only koffi',
  async ([, source]) => {
    const home = tempFolder(USER_FILES);
    await run(home, 'npm', 'install', ...QUIETLY, await source());
    await expectToWork(home, 'node_modules/.bin/camprofile', 'node_modules/camprofile');
    const installed = readdirSync(join(home, 'node_modules')).filter((name) => !/^[.@]/.test(name));
    expect(installed).toEqual(['camprofile', 'koffi']);
    const strict = '--noEmit --strict --module nodenext --target es2022 --lib es2022'.split(' ');
    const tsc = inProject('node_modules/typescript/bin/tsc');
    await run(home, process.execPath, tsc, ...strict, 'typed.ts');
  },
);
