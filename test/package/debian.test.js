// What is in the Debian packages. test/kernel/deb installs one, and test/kernel/arm runs the others.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inProject, tempFolder } from '../support/folders.js';
import { copyOfCheckout, released, run } from './support.js';

const MACHINES = { amd64: 'X86-64', arm64: 'AArch64', armhf: 'ARM' };

test.each(Object.keys(MACHINES))('%s has all its parts, and one binary', async (architecture) => {
  const root = tempFolder();
  await run(root, 'dpkg-deb', '--extract', released(`_${architecture}.deb`), '.');
  const files = (await run(root, 'find', 'usr', '-type', 'f')).split('\n');
  expect(files).toEqual(
    expect.arrayContaining([
      'usr/share/man/man1/camprofile.1.gz',
      'usr/share/bash-completion/completions/camprofile',
      'usr/share/zsh/vendor-completions/_camprofile',
      'usr/share/fish/vendor_completions.d/camprofile.fish',
      'usr/share/camprofile/schemas/profile.schema.json',
      'usr/share/camprofile/profiles/no-flicker-50hz.yaml',
    ]),
  );
  const binaries = files.filter((path) => /\.(node|cache)$/.test(path));
  expect(binaries).toHaveLength(1);
  expect(await run(root, 'readelf', '-h', binaries[0])).toMatch(
    new RegExp(`Machine:.* ${MACHINES[architecture]}$`, 'm'),
  );
  const copyright = readFileSync(join(root, 'usr/share/doc/camprofile/copyright'), 'utf8');
  for (const name of ['koffi', 'yaml', 'winston', 'preact', 'Independent\nJPEG Group'])
    expect(copyright).toContain(name);
});

test('lintian finds no error', async () => {
  const debs = Object.keys(MACHINES).map((architecture) => released(`_${architecture}.deb`));
  expect(await run(inProject(), 'lintian', '--fail-on', 'error', ...debs)).not.toMatch(/^E:/m);
});

test('another folder, time and umask give the same bytes', async () => {
  const sums = (folder) =>
    readdirSync(folder).map((name) => [
      name,
      createHash('sha256')
        .update(readFileSync(join(folder, name)))
        .digest('hex'),
    ]);
  const copy = copyOfCheckout();
  await run(copy, 'cp', '-a', `${inProject('node_modules')}/.`, 'node_modules');
  symlinkSync(inProject('.git'), join(copy, '.git'));
  await run(copy, 'sh', '-c', 'chmod -R go-rwx .; umask 077; TZ=Asia/Tokyo npm run package');
  expect(sums(join(copy, 'release'))).toEqual(sums(inProject('release')));
});
