// Beside chokidar, the watcher has code for two things. If a half of a test fails, that code can go.
import { once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { watch } from 'chokidar';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FileWatcher } from '../../../src/watch/sources/file-watcher.js';
import { tempFolder } from '../../support/folders.js';

test.each([
  ["a change of a folder's permissions", 'cameras', (folder) => chmodSync(folder, 0o750)],
  [
    'an edit in a folder with a backslash',
    'a\\b',
    (folder) => writeFileSync(join(folder, 'desk.yaml'), 'new'),
  ],
])('%s is noticed, though chokidar has no event for it', async (_, name, change) => {
  const top = tempFolder({ [`${name}/desk.yaml`]: '' });
  const folder = join(top, name);
  const [noticed, events] = [vi.fn(), []];
  await new FileWatcher(noticed, expect.unreachable).follow([folder]);
  const plain = watch([top, folder], { ignoreInitial: true, depth: 0 }).on('all', (event, path) =>
    events.push(path),
  );
  onTestFinished(() => plain.close());
  await once(plain, 'ready');

  change(folder);
  const marker = join(top, 'marker');
  writeFileSync(marker, '');
  await expect
    .poll(() => noticed.mock.calls.length > 0 && events.includes(marker), { timeout: 30_000 })
    .toBe(true);
  expect(events.filter((path) => path === folder || path === join(folder, 'desk.yaml'))).toEqual(
    [],
  );
});
