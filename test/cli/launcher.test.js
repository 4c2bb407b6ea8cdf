// The launcher's head, which is a shell script. A script stands in for Node, and prints its arguments.
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROGRAM } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';

const UDEV = { DEVPATH: '/devices/x', ACTION: 'add' };

function launch(environmentIn) {
  const script = 'my prefix/lib/node_modules/camprofile/dist/camprofile.cjs';
  const node = (name) => `#!/bin/sh\nprintf '%s\\n' ${name} "$@"\n`;
  const files = {
    'my prefix/bin/node': node('beside'),
    'path/node': node('on-path'),
    [script]: '',
  };
  const folder = tempFolder(files);
  copyFileSync(PROGRAM, join(folder, script));
  for (const name of Object.keys(files)) chmodSync(join(folder, name), 0o755);
  const link = join(folder, 'camprofile');
  symlinkSync(script, link);
  const output = execFileSync(link, ['apply', 'a *'], { env: environmentIn(folder) });
  return output.toString().replace(link, 'SELF').trimEnd().split('\n');
}

test('a shell gets the Node on its PATH, with no flag', () => {
  const lines = launch((folder) => ({ PATH: `${folder}/path`, ACTION: 'add' }));
  expect(lines).toEqual(['on-path', 'SELF', 'apply', 'a *']);
});

test('without a Node on the PATH, the one beside the package runs', () => {
  expect(launch((folder) => ({ PATH: folder }))).toEqual(['beside', 'SELF', 'apply', 'a *']);
});

test('udev, which sets no PATH, gets a Node that compiles nothing', () => {
  expect(launch(() => UDEV)).toEqual([
    'beside',
    '--jitless',
    '--no-expose-wasm',
    'SELF',
    'apply',
    'a *',
  ]);
});
