import { fstatSync } from 'node:fs';
import { diagnosticsOf, fail } from '../../support/diagnostic.js';
import { attempt } from '../../support/system-error.js';
import type { Level } from '../../watch/log/log.js';
import { type CommandDefinition, EXIT } from '../command.js';
import { stderr, stdout } from '../terminal.js';

interface Options {
  readonly interval?: string;
  readonly logLevel?: Level | 'warning';
  readonly metrics?: string;
}

/** systemd names the stream that leads to the journal, so that a child whose output goes elsewhere can tell. */
function isJournal(fd: number): boolean {
  const stats = attempt(() => fstatSync(fd, { bigint: true }));
  return stats !== undefined && process.env.JOURNAL_STREAM === `${stats.dev}:${stats.ino}`;
}

function secondsIn(text: string): number {
  const [, number, unit = 's'] = /^([\d.]+) ?(ms|s|m)?$/.exec(text) ?? [];
  const seconds = Number(number) * (unit === 'ms' ? 0.001 : unit === 'm' ? 60 : 1);
  return seconds >= 0.05 && seconds <= 86_400
    ? seconds
    : fail('usage', `--interval cannot be "${text}"; give seconds from 0.05 to 86400, such as 5`);
}

export const command: CommandDefinition<Options> = {
  operands: '[profile...]',
  summary: 'keep the cameras as their profiles say, until stopped',
  description:
    'Apply the profiles now, and again when a camera is plugged in, a profile changes, a stream starts or the machine wakes. Report or correct what other programs change. SIGHUP reloads the profiles and writes everything again.',
  options: [
    {
      flags: '--interval <seconds>',
      summary: 'also check this often, for drivers that send no events',
    },
    {
      flags: '--log-level <level>',
      summary: 'how much to log; info unless given',
      choices: ['error', 'warn', 'warning', 'info', 'debug'],
    },
    {
      flags: '--metrics <file>',
      summary: "keep drift, presence and failures in this file, in Prometheus' text format",
    },
  ],
  examples: ['camprofile watch desk.yaml', 'camprofile watch studio/ --json --log-level debug'],
  async run(profiles, { device, metrics, json = false, logLevel = 'info', ...options }) {
    const interval = options.interval === undefined ? undefined : secondsIn(options.interval);
    (await import('../../watch/prepare-process.js')).prepareProcess();
    const [{ Daemon }, { lineOf, Log }, { Writable }] = await Promise.all([
      import('../../watch/daemon.js'),
      import('../../watch/log/log.js'),
      import('node:stream'),
    ]);
    const stream = new Writable({
      write(text: Buffer, _, done) {
        (json ? stdout : stderr).write(text.toString());
        done();
      },
    });
    const log = new Log({
      level: logLevel === 'warning' ? 'warn' : logLevel,
      json,
      journal: isJournal(json ? 1 : 2),
      stream,
    });
    const daemon = new Daemon({ profiles, device, interval, metrics }, log);

    process.on('SIGHUP', () => void daemon.reload('reload'));
    // Not waiting for any camera: one that hangs would take seconds over each further transfer.
    for (const signal of ['SIGTERM', 'SIGINT'])
      process.once(signal, () => void daemon.stop().then(() => process.exit(0)));
    await daemon.start().catch(async (caught: unknown) => {
      log.problems(
        'start',
        diagnosticsOf(caught).map((each) => lineOf(each)),
      );
      await daemon.stop();
      process.exit(EXIT.error);
    });
    return { printed: true };
  },
};
