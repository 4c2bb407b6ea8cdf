import { PassThrough } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Log } from '../../../src/watch/log/log.js';

async function linesOf(use) {
  let text = '';
  const stream = new PassThrough().on('data', (line) => (text += line));
  use(new Log({ level: 'info', json: false, journal: true, stream }));
  await setImmediate();
  return text.split('\n').slice(0, -1);
}

test('a standing error is logged once, at each power of ten, and with its count at the end', async () => {
  const lines = await linesOf((log) => {
    for (let count = 0; count < 12; count++)
      log.problems('camera', [{ level: 'error', message: 'stalled' }]);
    log.problems('camera', []);
  });
  expect(lines).toEqual([
    '<3>error: stalled',
    '<3>error: stalled (10 times)',
    '<6>ended: stalled (12 times)',
  ]);
});

test("a camera's name can forge neither a line nor an escape sequence", async () => {
  const name = 'Cam\n<0>panic\x1b[2J';
  const lines = await linesOf((log) =>
    log.write({ level: 'warn', camera: '/dev/video0', name, message: 'drift' }),
  );
  expect(lines).toEqual([expect.stringMatching(/^<4>warning: Cam[ -~]+: drift$/)]);
});
