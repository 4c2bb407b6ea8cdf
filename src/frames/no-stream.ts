import { readFileSync } from 'node:fs';
import type { CameraError } from '../camera/camera-error.js';
import type { Camera } from '../camera/camera.js';
import { holdersOfNode } from '../linux/holders.js';
import { attempt } from '../support/system-error.js';

const procFile = (pid: number, name: string): string | undefined =>
  attempt(() => readFileSync(`/proc/${pid}/${name}`, 'utf8').trim());

/** ` (obs 4211)`, or nothing if we may not see it. Of those that have the node open, one that streams has mostly mapped it too. */
export function whoStreams({ path }: Camera): string {
  const holders = holdersOfNode(path);
  const mapping = holders.filter((pid) => procFile(pid, 'maps')?.includes(` ${path}\n`));
  const names = (mapping.length > 0 ? mapping : holders).map(
    (pid) => `${procFile(pid, 'comm') ?? 'pid'} ${pid}`,
  );
  return names.length > 0 ? ` (${names.join(', ')})` : '';
}

/** Whether a stream could not start because others use up the USB bus. */
export const lacksBandwidth = ({ errno }: CameraError): boolean => errno === 'ENOSPC';
