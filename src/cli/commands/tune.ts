import { OUTPUT_VERSION, diagnosticReport } from '../../report/report.js';
import { type Diagnostic, fail, note } from '../../support/diagnostic.js';
import { safeJson } from '../../support/printable.js';
import type { CommandDefinition } from '../command.js';
import { diagnosticLines } from '../diagnostic-text.js';
import { stderr, stdout } from '../terminal.js';

interface Options {
  readonly open: boolean;
  readonly port?: string;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

function portIn(text: string): number {
  return /^\d{1,5}$/.test(text) && Number(text) <= 65535
    ? Number(text)
    : fail('usage', `--port cannot be "${text}"; give a number up to 65535, such as 8421`);
}

/** A second signal ends the process at once, should a camera hang. */
function untilSignalled(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      for (const signal of STOP_SIGNALS.slice(0, 2)) process.off(signal, stop);
      resolve();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
  });
}

const tell = (...notes: Diagnostic[]): void => stderr.writeLines(diagnosticLines(notes));

export const command: CommandDefinition<Options> = {
  operands: '[profile]',
  summary: 'make or edit a profile in the browser, while looking at the picture',
  description:
    'Serve a private page on 127.0.0.1, with a live preview beside the controls, and print its address. Save edits the profile in place, or makes it if there is none.',
  options: [
    { flags: '--no-open', summary: 'print the address, but open no browser' },
    { flags: '--port <number>', summary: 'listen on this port, not on any that is free' },
  ],
  examples: ['camprofile tune desk.yaml', 'camprofile tune --no-open --port 8421 -d C920'],
  async run([profile], { device, json, open, port = '0' }) {
    const wantedPort = portIn(port);
    const [{ prepare }, { serve }, { isRemote, openBrowser }] = await Promise.all([
      import('../../tune/session/prepare.js'),
      import('../../tune/server/server.js'),
      import('../../tune/server/open-browser.js'),
    ]);
    const { session, file, notes } = await prepare(profile, device);
    try {
      await session.start();
      const served = await serve(session, wantedPort);
      const { url } = served;
      const signalled = untilSignalled();
      const tunnel = `on your own machine, run "ssh -N -L ${served.port}:127.0.0.1:${served.port} HOST" and open the address there`;
      const all = isRemote() ? [...notes, note('system', tunnel)] : notes;
      const document = {
        version: OUTPUT_VERSION,
        changed: false,
        cameras: [],
        url,
        file: file.path,
      };
      stdout.writeLines([
        json ? safeJson({ ...document, diagnostics: all.map(diagnosticReport) }) : url,
      ]);
      if (!json) tell(...all);
      if (open && !isRemote())
        openBrowser(url, () =>
          tell(note('system', 'no browser could be started; open the address yourself')),
        );
      await signalled;
      served.close();
    } finally {
      await session.stop();
    }
    if (!json) tell(...session.lastWords());
    return { printed: true };
  },
};
