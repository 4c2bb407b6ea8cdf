import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { inProject, tempFolder } from '../support/folders.js';

const SEEDS = Array.from({ length: 10_000 }, (_, index) => index + 1);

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
  const failures = await createRequire(import.meta.url)(outfile).failuresAmong(SEEDS);
  expect(failures.slice(0, 3), `${failures.length} orders failed`).toEqual([]);
}, 120_000);
