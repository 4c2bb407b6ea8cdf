import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { ProfileStore } from '../../../src/watch/sources/profile-store.js';
import { tempFolder, writeFiles } from '../../support/folders.js';

// The tests may run as root, whom no mode keeps out.
const closed = vi.hoisted(() => new Set());
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const readdirSync = (path, ...rest) => {
    if (closed.has(path)) throw Object.assign(new Error('EACCES'), { code: 'EACCES' });
    return fs.readdirSync(path, ...rest);
  };
  return { ...fs, readdirSync };
});

const GOOD = 'match: any\ncontrols: { brightness: 1 }\n';

function storeOf(...folders) {
  const store = new ProfileStore(folders);
  store.reload();
  return () => {
    store.reload();
    const errors = store.diagnostics.filter(({ severity }) => severity === 'error');
    return {
      files: store.profiles.map(({ file, match }) => `${basename(file)} ${typeof match}`),
      errors: errors.length,
    };
  };
}

test('a profile that loses its match stays as it was, with an error', () => {
  const folder = tempFolder({ 'a.yaml': GOOD });
  const reload = storeOf(folder);
  writeFiles(folder, { 'a.yaml': 'controls: { brightness: 2 }\n' });
  expect(reload()).toEqual({ files: ['a.yaml object'], errors: 1 });
});

test('the profiles of a folder that cannot be read keep their place among the layers', () => {
  const folders = ['a', 'b', 'c'].map((name) => tempFolder({ [`${name}.yaml`]: GOOD }));
  const reload = storeOf(...folders);
  closed.add(folders[1]);
  expect(reload()).toEqual({
    files: ['a.yaml object', 'b.yaml object', 'c.yaml object'],
    errors: 1,
  });
});

test('a profile that is removed is gone', () => {
  const folder = tempFolder({ 'a.yaml': GOOD, 'b.yaml': GOOD });
  const reload = storeOf(folder);
  rmSync(join(folder, 'a.yaml'));
  expect(reload()).toEqual({ files: ['b.yaml object'], errors: 0 });
});
