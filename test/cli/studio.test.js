// examples/studio: `validate -d FOLDER`, as a command, a git hook and a CI job.
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { WEBCAM } from '../support/cameras.js';
import { camprofileJson } from '../support/cli.js';
import { inProject, tempFolder, writeFiles } from '../support/folders.js';
import { describeWithProgram } from '../support/needs.js';
import { environmentWithProgram } from '../support/on-path.js';

function studio(files = {}) {
  const cwd = tempFolder();
  cpSync(inProject('examples/studio'), cwd, { recursive: true });
  writeFiles(cwd, files);
  return cwd;
}

function validate(files) {
  const result = camprofileJson(['validate', 'profiles', '-d', 'cameras'], { cwd: studio(files) });
  const problems = result.diagnostics.filter(({ severity }) => severity !== 'note');
  return { ...result, codes: problems.map(({ code }) => code) };
}

const extra = (text) => ({ 'profiles/z.yaml': `match: { serial: HOST01 }\n${text}` });

test('each profile meets its own camera, and no other', () => {
  const { status, codes, cameras } = validate();
  expect([status, codes]).toEqual([0, []]);
  expect(cameras.map(({ path, profiles }) => [path, profiles])).toEqual(
    ['guest', 'host', 'overhead'].map((it) => [`cameras/${it}.json`, [`profiles/${it}.yaml`]]),
  );
});

test.each([
  ['a match for no camera', { 'profiles/z.yaml': 'match: { serial: HOST02 }' }, 1, ['no-match']],
  ["another camera's control", extra('controls: { zoom_absolute: 100 }'), 1, ['unknown-control']],
  ['a bad value in a scene', extra('scenes: { x: { gain: 999 } }'), 1, ['out-of-range']],
  [
    'a description with no identity',
    { 'cameras/z.txt': 'gain (int) : min=0 max=1' },
    1,
    ['description'],
  ],
  ['a value whose mode another layer sets', extra('controls: { focus_absolute: 5 }'), 0, []],
  ['a mode that idles a value', extra('controls: { auto_exposure: auto }'), 0, ['skipped']],
  ['an automatic scene', extra('scenes: { x: { auto_exposure: auto } }'), 0, []],
])('%s', (_, files, status, codes) => expect(validate(files)).toMatchObject({ status, codes }));

test('a listing that cannot answer a match is said to prove nothing', () => {
  const { codes } = validate({ 'cameras/z.txt': readFileSync(WEBCAM) });
  expect(codes).toEqual(['description', 'description', 'description']);
});

test('the CI job passes, and fails without a description', () => {
  const cwd = studio();
  const { jobs } = parse(readFileSync(join(cwd, '.github/workflows/profiles.yaml'), 'utf8'));
  const options = { cwd, shell: true, env: environmentWithProgram() };
  const job = () => spawnSync(jobs.validate.steps.at(-1).run, options).status;
  expect(job()).toBe(0);
  rmSync(join(cwd, 'cameras/guest.json'));
  expect(job()).toBe(1);
});

test("nothing tells the user to fetch the name camprofile, which may be a stranger's", () => {
  const files = ['docs', 'examples', 'src']
    .map((folder) => inProject(folder))
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((it) => join(folder, it)))
    .filter((path) => statSync(path).isFile());
  const byName = /\b(npm (i|install|exec)|npx)( +(-\S+|"[^"\n]*"))* +camprofile(?![\w-])/;
  expect(
    [...files, inProject('README.md')].filter((path) => byName.test(readFileSync(path, 'utf8'))),
  ).toEqual([]);
});

describeWithProgram('git', 'the pre-commit hook', () => {
  test('judges what is staged, not the working tree', () => {
    const options = { cwd: studio(), shell: true, encoding: 'utf8', env: environmentWithProgram() };
    const commit = 'git -c user.name=Test -c user.email=test@example.org commit -qm Change';
    const first = `git init -q && git config core.hooksPath .githooks && git add . && ${commit}`;
    expect(spawnSync(first, options).status).toBe(0);
    writeFiles(options.cwd, extra('controls: { gain: 999 }'));
    const refused = spawnSync(`git add . && rm profiles/z.yaml && ${commit}`, options);
    expect(refused.status).toBe(1);
    expect(refused.stderr).toMatch(/^profiles\/z.yaml:2:\d+: error: .*240/m);
  });
});
