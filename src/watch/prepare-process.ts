import { getPriority, setPriority } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { refuseHugePages } from '../linux/huge-pages.js';
import { diagnosticsOf } from '../support/diagnostic.js';
import { attempt } from '../support/system-error.js';

const NICE = -10;

/** Suits the process to sleeping long and working in bursts. Call it before any worker thread starts. */
export function prepareProcess(): void {
  // V8's compilers would cost time in each burst, and 4 MiB.
  setFlagsFromString('--no-opt --no-sparkplug --no-maglev');
  if (process.platform !== 'linux') return;
  // With them, the first touch of a thread's stack or heap can take 2 MiB.
  try {
    attempt(refuseHugePages);
  } catch (caught) {
    // Described cameras work where koffi has no binary.
    diagnosticsOf(caught);
  }
  // udev is at its busiest just when a new camera is to be set. Only root may go ahead of it.
  if (getPriority() === 0) attempt(() => setPriority(NICE));
}
