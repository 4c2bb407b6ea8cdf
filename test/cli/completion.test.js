// Presses Tab in each real shell, on a terminal that script(1) provides, and reads back the line.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { camprofile } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { describeWithProgram } from '../support/needs.js';
import { environmentWithProgram } from '../support/on-path.js';

const SHELLS = {
  bash: ['bash --norc', 'source <(camprofile completion bash)'],
  zsh: [
    'zsh -f',
    'bindkey -e; autoload compinit; compinit -uD; source <(camprofile completion zsh)',
  ],
  fish: ['fish --no-config', 'camprofile completion fish | source'],
};

const HOSTILE = '$(touch pwned) a:b';

/** What is typed after `camprofile`, and the last argument that the program would then get. */
const CASES = [
  ['vali\t', 'validate'],
  ['apply --dry\t', '--dry-run'],
  ['watch --log-level=deb\t', '--log-level=debug'],
  ['apply inst\t', 'installed'],
  ['apply my\t', 'my desk.yaml'],
  ['apply ~/my\\ d\t', expect.stringMatching(/^\/.*\/my desk.yaml$/)],
  ['apply --scene "nig\t', 'night shift'],
  ['apply --scene nig\t', 'night shift'],
  ['apply my\\ desk.yaml --scene \t', HOSTILE],
  ['install --link et\tx', 'etc/x'],
  ['show -d ca\t', 'cam.txt'],
  ['show --device=ca\t', '--device=cam.txt'],
  ['-d cam.txt show shar\t', 'sharpness'],
  ['set -d ~/cam.txt brig\t5', 'brightness=5'],
  ['set --device=cam.txt power_line_frequency=5\t', 'power_line_frequency=50_hz'],
  ['set -d cam.txt gain=1,exposure_auto=Ap\t', 'gain=1,exposure_auto=aperture_priority_mode'],
  ['set -d cam.txt focus_auto=tog\t', 'focus_auto=toggle'],
  ['get -d cam.txt shar\t', 'sharpness'],
  ['apply no-flicker-5\t', 'no-flicker-50hz'],
  ['lock --only focus,whi\t', 'focus,white-balance'],
  ['scene night my\t', 'my desk.yaml'],
  ['set -d absent.txt brig\t', 'brig'],
];

async function lastArguments([shell, setUp], lines) {
  const cwd = tempFolder({
    'cam.txt': readFileSync(WEBCAM),
    'my desk.yaml': `scenes: { "${HOSTILE}": {} }`,
    'my notes.md': '',
    'etc/installed.yaml': 'match: any\nscenes: { night shift: {} }',
  });
  const env = environmentWithProgram({
    HOME: cwd,
    TERM: 'xterm',
    CAMPROFILE_PATH: join(cwd, 'etc'),
  });
  const terminal = spawn('script', ['-qec', shell, '/dev/null'], { cwd, env });
  onTestFinished(() => terminal.kill('SIGKILL'));
  let screen = '';
  terminal.stdout.on('data', (text) => (screen += text));
  terminal.stdin.write(`${setUp}\r`);
  const found = [];
  for (const [i, line] of lines.entries()) {
    const file = join(cwd, `.line-${i}`);
    // Control-A, then a command that prints the words of the completed line.
    terminal.stdin.write(`camprofile ${line} >${file}\x01printf '%s\\n' \r`);
    const read = () => (existsSync(file) && readFileSync(file, 'utf8')) || screen;
    await expect.poll(read, { timeout: 30_000 }).toMatch(/^camprofile\n/);
    found.push([line, read().trimEnd().split('\n').at(-1)]);
  }
  expect(existsSync(join(cwd, 'pwned'))).toBe(false);
  return found;
}

for (const [name, shell] of Object.entries(SHELLS)) {
  describeWithProgram(name, name, () => {
    test('completes commands, options, profiles, scenes, controls and labels', async () => {
      const lines = CASES.map(([line]) => line);
      expect(await lastArguments(shell, lines)).toEqual(CASES);
    });
  });
}

test('another shell is an error that names the three', () => {
  const { status, stderr } = camprofile(['completion', 'csh']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('bash, zsh or fish')]);
});
