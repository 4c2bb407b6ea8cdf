import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from './files.js';
import { run } from './processes.js';

/** Runs camprofile under strace. Returns each ioctl on the node, as `{ name, line }`. */
export async function traceIoctls(node, args, options) {
  const file = join(folderWith(), 'trace');
  const strace = ['strace', '-f', '--seccomp-bpf', '-e', 'trace=ioctl', '-X', 'verbose', '-s', 999];
  await run([...strace, '-P', node, '-o', file, 'camprofile', ...args], options);
  const lines = readFileSync(file, 'utf8').split('\n');
  return lines
    .filter((line) => line.includes('ioctl('))
    .map((line) => ({ name: /(?:VIDIOC|UVCIOC)_(\w+)/.exec(line)?.[1] ?? line, line }));
}

/** How often each key occurs. */
export function tally(keys) {
  const counts = {};
  for (const key of keys) counts[key] = (counts[key] ?? 0) + 1;
  return counts;
}
