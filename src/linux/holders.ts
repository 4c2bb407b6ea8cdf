import { readdirSync, readlinkSync } from 'node:fs';
import { attempt } from '../support/system-error.js';

/** The other processes that have a node open, of those whose descriptors we may see. */
export function holdersOfNode(path: string): number[] {
  const holds = (pid: number): boolean =>
    (attempt(() => readdirSync(`/proc/${pid}/fd`)) ?? []).some(
      (fd) => attempt(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) === path,
    );
  return (attempt(() => readdirSync('/proc')) ?? [])
    .map(Number)
    .filter((pid) => pid > 0 && pid !== process.pid && holds(pid));
}
