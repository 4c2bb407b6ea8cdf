import { closeSync, openSync, readSync } from 'node:fs';
import { attempt } from '../support/system-error.js';
import { isAsleep } from './sysfs.js';

/** The last two are read from sysfs at each use, so that a caller who needs neither pays for neither. */
export interface UsbActivity {
  /** The requests that anybody has sent to the device, ours and its microphone's included. It wraps. */
  readonly transfers: number;
  readonly isAsleep: boolean;
  /** How long it has been plugged in. Undefined on a kernel without power management. */
  readonly connectedMs: number | undefined;
}

const scratch = Buffer.alloc(16);

/** Three system calls and no new buffer, where readFileSync takes five and a page. */
function readCounter(path: string): number {
  const fd = openSync(path, 'r');
  try {
    return Number(scratch.toString('latin1', 0, readSync(fd, scratch)));
  } finally {
    closeSync(fd);
  }
}

/** Reads what sysfs counts for the USB device in `folder`. Undefined once the device has gone. */
export function usbActivityReader(folder: string): () => UsbActivity | undefined {
  const counter = `${folder}/urbnum`;
  return () => {
    const transfers = attempt(() => readCounter(counter));
    if (transfers === undefined) return undefined;
    return {
      transfers,
      get isAsleep() {
        return isAsleep({ folder });
      },
      get connectedMs() {
        return attempt(() => readCounter(`${folder}/power/connected_duration`));
      },
    };
  };
}
