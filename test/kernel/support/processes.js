import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { cleanUp } from './cleanup.js';
import { DEADLINE_MS } from './wait.js';

const VIDEO_GID = 44;
const RUN_LIMIT_MS = 120_000;

/** Values for the `user` option. Root is the default. */
export const USERS = {
  alice: { uid: 1001, groups: [VIDEO_GID] },
  bob: { uid: 1002, groups: [VIDEO_GID] },
  outsider: { uid: 1003, groups: [] },
};

function asUser({ uid, groups }, commandLine) {
  const membership = groups.length > 0 ? `--groups=${groups.join()}` : '--clear-groups';
  return ['setpriv', `--reuid=${uid}`, `--regid=${uid}`, membership, ...commandLine];
}

/** A process whose output gathers in `stdout` and `stderr`; `status` is set when it has ended. */
class Process {
  stdout = '';
  stderr = '';
  status = undefined;

  constructor(commandLine, { user, env, input, keepsInputOpen, cwd = '/', timeout }) {
    const [file, ...args] = (user ? asUser(user, commandLine) : commandLine).map(String);
    const home = user ? { HOME: '/nonexistent' } : {};
    this.child = spawn(file, args, {
      cwd,
      env: { ...process.env, NODE_TEST_CONTEXT: undefined, ...home, ...env },
      stdio: [input === undefined && !keepsInputOpen ? 'ignore' : 'pipe', 'pipe', 'pipe'],
      timeout,
      killSignal: 'SIGKILL',
    });
    this.pid = this.child.pid;
    if (!keepsInputOpen) this.child.stdin?.end(input);
    this.child.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.child.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.ended = new Promise((resolve, reject) => {
      this.child.on('error', reject);
      this.child.on('close', (code, signal) => resolve((this.status = code ?? signal)));
    });
  }

  get output() {
    return this.stdout + this.stderr;
  }

  get json() {
    return JSON.parse(this.stdout);
  }

  signal(name) {
    this.child.kill(name);
  }

  /** Ends the process, and returns its exit code or the signal that killed it. */
  async stop(signal = 'SIGTERM') {
    this.signal(signal);
    const timer = setTimeout(() => this.signal('SIGKILL'), DEADLINE_MS);
    await this.ended;
    clearTimeout(timer);
    return this.status;
  }
}

/** Starts a program that is stopped when the test `t` ends. Options: `user`, `env`, `cwd`, `keepsInputOpen`. */
export function start(t, commandLine, options = {}) {
  const started = new Process(commandLine, options);
  cleanUp(t, () => started.stop());
  return started;
}

/**
 * Runs a program to its end, and asserts that it exits with `status` (0 unless given; `null` takes
 * any). Other options: `user`, `env`, `cwd`, `input`, `timeout`.
 */
export async function run(commandLine, { status = 0, timeout = RUN_LIMIT_MS, ...rest } = {}) {
  const result = new Process(commandLine, { timeout, ...rest });
  await result.ended;
  if (status !== null && result.status !== status) {
    assert.fail(`${commandLine.join(' ')} gave ${result.status}, not ${status}:\n${result.output}`);
  }
  return result;
}

/** Runs a shell script, as `run` does, and returns its trimmed standard output. */
export async function sh(script, options) {
  return (await run(['bash', '-euo', 'pipefail', '-c', script], options)).stdout.trim();
}

/** Runs the installed command, as `run` does. */
export function camprofile(args, options) {
  return run(['camprofile', ...args], options);
}
