// The installed package under the oldest and the newest Node, and under those that are too old.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { inProject, tempFolder } from '../support/folders.js';
import { copyOfCheckout, env, QUIETLY, released, run, withNode } from './support.js';

const CAMERA = '-d cameras/example-webcam.txt';
const FOREVER = 'until it is stopped';

/** Each command's arguments, its exit code, and something that it prints. */
const RUNS = {
  list: [CAMERA, 0, /Example Webcam/],
  show: [CAMERA, 0, /brightness/],
  get: [`brightness ${CAMERA}`, 0, /^120/],
  save: [`${CAMERA} -o saved.yaml --force`, 0, /saved\.yaml/],
  validate: [`desk.yaml ${CAMERA}`, 0, /valid/],
  check: [`desk.yaml ${CAMERA}`, 2, /drift/],
  apply: [`desk.yaml no-flicker-60hz --atomic ${CAMERA}`, 0, /changed/],
  set: [`brightness=999 ${CAMERA}`, 1, /255/],
  reset: [CAMERA, 0, /example-webcam/],
  watch: [`desk.yaml --metrics m.prom ${CAMERA}`, FOREVER, /watching/],
  scene: [`night -p desk.yaml ${CAMERA}`, 0, /night/],
  install: ['desk.yaml --root image', 0, /up to date/],
  uninstall: ['--root image', 0, /removed/],
  doctor: ['desk.yaml', 1, /other tools/],
  import: [`old.sh ${CAMERA}`, 0, /gain: 5/],
  tune: [`desk.yaml --no-open ${CAMERA}`, FOREVER, /http:\/\/127\S+\s/],
  lock: [CAMERA, 1, /example-webcam/],
  schema: [CAMERA, 0, /brightness/],
  completion: ['bash', 0, /complete/],
};

const CRASH = /this is a bug|^\s+at .*:\d+|Warning:|TypeError|ReferenceError/m;

test('every command is in the table', () => {
  expect(Object.keys(RUNS).sort()).toEqual([...COMMANDS.keys()].sort());
});

/** A folder of examples, with the tarball installed by that Node's npm. */
async function installedUnder(node) {
  const home = tempFolder({ 'old.sh': 'v4l2-ctl -c gain=5\n' });
  cpSync(inProject('examples'), home, { recursive: true });
  await run(
    home,
    ...withNode(node),
    'npm',
    'install',
    '-g',
    '--prefix',
    home,
    ...QUIETLY,
    released('.tgz'),
  );
  return home;
}

async function expectRun(node, home, name, isTerminal) {
  const [args, status, pattern] = RUNS[name];
  const line = `echo $$ >pid; exec bin/camprofile ${name} ${args}`;
  const shell = isTerminal ? ['script', '-qec', line, '/dev/null'] : ['sh', '-c', line];
  const [program, ...rest] = [...withNode(node), ...shell];
  const own = {
    CAMPROFILE_RUNTIME_DIR: home,
    SHELL: '/bin/sh',
    TERM: 'xterm',
    NO_COLOR: undefined,
  };
  const child = spawn(program, rest, { cwd: home, env: { ...env, ...own } });
  onTestFinished(() => child.kill('SIGKILL'));
  const ended = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (it) => (output += it));
  if (status === FOREVER) {
    await vi.waitFor(() => expect(output).toMatch(pattern), 60_000);
    const url = /http:\S+/.exec(output)?.[0];
    if (url) expect((await fetch(url, { redirect: 'manual' })).status).toBeLessThan(400);
    process.kill(Number(readFileSync(join(home, 'pid'), 'utf8')), 'SIGTERM');
  }
  const [code] = await ended;
  expect.soft(code, `${name}: ${output}`).toBe(status === FOREVER ? 0 : status);
  expect.soft(output, name).toMatch(pattern);
  expect.soft(output, name).not.toMatch(CRASH);
  if (name === 'apply') expect(output.includes('\x1b['), 'colour').toBe(isTerminal);
}

test.each([
  ['debian', /^v18\./],
  ['newest', /^v(2[4-9]|[3-9]\d)\./],
])('under the %s Node, every command runs on a terminal and in a pipe', async (node, version) => {
  const home = await installedUnder(node);
  const shell = (line) => run(home, ...withNode(node), 'sh', '-c', `${line} 2>&1`);
  expect(await shell('node --version')).toMatch(version);
  for (const isTerminal of [true, false])
    for (const name of Object.keys(RUNS)) await expectRun(node, home, name, isTerminal);

  const root = 'lib/node_modules/camprofile';
  expect(await shell(`node ${root}/examples/library.js`)).toContain('gain: changed');

  expect(
    await shell(
      `ACTION=add DEVPATH=/devices/x bin/camprofile apply desk.yaml --missing-ok -d /dev/null`,
    ),
  ).toBe('');
});

test("a checkout installs and starts under Debian's Node and npm", async () => {
  const both = `npm ci ${QUIETLY.join(' ')} && npm start`;
  expect(await run(copyOfCheckout(), ...withNode('debian'), 'sh', '-c', both)).toMatch(
    /changed +brightness/,
  );
});

test.each(['12', '18.18'])('Node %s gets one line from every entry point', async (node) => {
  const cwd = copyOfCheckout();
  await run(cwd, 'tar', '-xzf', released('.tgz'));
  const { engines } = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
  const line = `camprofile needs Node.js ${engines.node.slice(2)} or later, and this is ${node}\\..*\\n`;
  const [program, ...args] = withNode(node);
  await run(cwd, program, ...args, 'true');
  for (const command of [
    ['package/dist/camprofile.cjs', '--version'],
    ['node', 'package/dist/index.js'],
    ['npm', 'start', '--silent'],
  ]) {
    const result = spawnSync(program, [...args, ...command], { cwd, env, encoding: 'utf8' });
    expect(result).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(`^${line}$`),
    });
  }
});
