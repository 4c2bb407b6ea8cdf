import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { inProject, tempFolder } from '../support/folders.js';

const SEEDS = Array.from({ length: 10_000 }, (_, index) => index + 1);

const WORKER = `
const { parentPort, workerData } = require('node:worker_threads');
require(workerData.outfile).failuresAmong(workerData.seeds).then((it) => parentPort.postMessage(it));`;

test('in 10,000 random orders of events, the camera ends as it should, and no harm is done', async () => {
  // Vitest looks each import up at each use, which would take most of the time.
  const outfile = join(tempFolder(), 'trial.cjs');
  await build({
    entryPoints: [inProject('test/watch/support/trial.js')],
    outfile,
    bundle: true,
    platform: 'node',
    define: { 'import.meta.url': '__filename' },
  });
  const halves = [0, 1].map((half) => {
    const workerData = { outfile, seeds: SEEDS.filter((seed) => seed % 2 === half) };
    return once(new Worker(WORKER, { eval: true, workerData }), 'message');
  });
  const failures = (await Promise.all(halves)).flat(2);
  expect(failures.slice(0, 3), `${failures.length} orders failed`).toEqual([]);
}, 180_000);
