import { rmSync } from 'node:fs';
import { cleanUp } from './cleanup.js';
import { write } from './files.js';
import { run } from './processes.js';

/** Gives udev one more rule, until the test `t` ends. */
export async function addUdevRule(t, rule) {
  const reload = () => run(['udevadm', 'control', '--reload']);
  const file = write('/run/udev/rules.d/99-test.rules', `${rule}\n`);
  cleanUp(t, () => {
    rmSync(file);
    return reload();
  });
  await reload();
}
