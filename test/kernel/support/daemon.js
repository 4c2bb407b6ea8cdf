import assert from 'node:assert/strict';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { start } from './processes.js';
import { sleep, waitFor } from './wait.js';

const CALM_MS = 600;
/** Waiting for an open camera's stream costs this much on a busy host, and a pass costs far more. */
const CALM_TICKS = 12;

/** How long a test looks on before it believes that something does not happen. */
export const OBSERVATION_MS = 3000;

/** By then the daemon has seen a stream start, and has ended the writes that follow one. */
export const STREAM_FOLLOW_UPS_MS = 5000;

function matches(record, pattern) {
  return Object.entries(pattern).every(([key, wanted]) =>
    wanted instanceof RegExp ? wanted.test(record[key] ?? '') : record[key] === wanted,
  );
}

/** The fields of /proc/PID/stat after the command's name, which may hold spaces. */
function statFields(path) {
  return readFileSync(path, 'utf8').split(') ').at(-1).split(' ');
}

/** A running `camprofile watch`, as seen from outside. */
export class Daemon {
  #parsed = new Map();

  /** `process` prints the log. */
  constructor(process, pid = process.pid) {
    this.process = process;
    this.proc = `/proc/${pid}`;
  }

  parse(line) {
    return JSON.parse(line);
  }

  /** The `--json` log so far; with a pattern of strings and regular expressions, what matches. */
  records(pattern = {}) {
    const { stdout, stderr } = this.process;
    const lines = [stdout, stderr].flatMap((text) => text.split('\n').slice(0, -1));
    for (const line of lines) if (!this.#parsed.has(line)) this.#parsed.set(line, this.parse(line));
    return lines.map((line) => this.#parsed.get(line)).filter((record) => matches(record, pattern));
  }

  /** Waits until the log has `count` records that match, and returns the last of them. */
  async logged(pattern, count = 1) {
    const what = `a log record like ${Object.entries(pattern).join('; ')}`;
    return waitFor(what, () => this.records(pattern)[count - 1]);
  }

  /** The end of the log, for a failed test. Its times compare with those of a usbcam's log. */
  excerpt(pattern) {
    const text = ({ time, camera, reason, message }) =>
      [(Date.parse(time) / 1000).toFixed(3), camera, reason, message].join(' ');
    return `the daemon's log:\n${this.records(pattern).slice(-25).map(text).join('\n')}`;
  }

  showLogIfFailed(t) {
    t.after(() => t.passed || t.diagnostic(this.excerpt()));
  }

  /** User and system time, in hundredths of a second. */
  cpuTicks() {
    const fields = statFields(`${this.proc}/stat`);
    return Number(fields[11]) + Number(fields[12]);
  }

  residentKiB() {
    return Number(/^VmRSS:\s*(\d+)/m.exec(readFileSync(`${this.proc}/status`, 'utf8'))[1]);
  }

  descriptors() {
    return readdirSync(`${this.proc}/fd`).flatMap((fd) => {
      try {
        return [readlinkSync(`${this.proc}/fd/${fd}`)];
      } catch {
        return []; // closed meanwhile
      }
    });
  }

  openCameras() {
    return this.descriptors().filter((target) => target.startsWith('/dev/video'));
  }

  #isAsleep() {
    const threads = readdirSync(`${this.proc}/task`);
    return threads.every((id) => statFields(`${this.proc}/task/${id}/stat`)[0] === 'S');
  }

  /** Waits until it has nothing to do: every thread sleeps, and it hardly uses the CPU. */
  async idle() {
    await waitFor('the daemon to be idle', async () => {
      if (this.process.status !== undefined) return true;
      const before = this.cpuTicks();
      await sleep(CALM_MS);
      return this.#isAsleep() && this.cpuTicks() - before <= CALM_TICKS;
    });
    assert.equal(this.process.status, undefined, `the daemon ended:\n${this.process.output}`);
  }
}

/** Starts `camprofile watch --json` until the test `t` ends, and waits for its start to be over. */
export async function watch(t, args, options) {
  const daemon = new Daemon(start(t, ['camprofile', 'watch', '--json', ...args], options));
  daemon.showLogIfFailed(t);
  if (!args.includes('--log-level')) await daemon.logged({ message: /^watching/ });
  await daemon.idle();
  return daemon;
}

/** Asserts that nothing is written to the camera from now on. */
export async function assertNoWrites(camera) {
  camera.clearLog();
  await sleep(OBSERVATION_MS);
  assert.deepEqual(camera.writes(), []);
}

/** Asserts that nothing more is written to the camera, once the daemon has finished its work. */
export async function assertLeftAlone(daemon, camera) {
  await daemon.idle();
  await sleep(OBSERVATION_MS);
  assert.deepEqual(camera.writes(), []);
}
