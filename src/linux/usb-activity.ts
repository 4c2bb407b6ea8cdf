import { closeSync, openSync, readdirSync, readSync } from 'node:fs';
import { attempt } from '../support/system-error.js';
import { attribute, isAsleep } from './sysfs.js';

/** The last two are read from sysfs at each use, so that a caller who needs neither pays for neither. */
export interface UsbActivity {
  /** The requests that anybody has sent to the device, ours and its microphone's included. It wraps. */
  readonly transfers: number;
  readonly isAsleep: boolean;
  /** Its microphone or speaker is in use. */
  readonly isAudioActive: boolean;
}

const CLASS_AUDIO = '01';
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

function audioInterfaces(folder: string): string[] {
  return (attempt(() => readdirSync(folder)) ?? [])
    .filter((name) => name.includes(':'))
    .map((name) => `${folder}/${name}`)
    .filter((each) => attribute(each, 'bInterfaceClass') === CLASS_AUDIO);
}

/** Reads what sysfs counts for the USB device in `folder`. Undefined once the device has gone. */
export function usbActivityReader(folder: string): () => UsbActivity | undefined {
  const counter = `${folder}/urbnum`;
  let audio: string[] | undefined;
  return () => {
    const transfers = attempt(() => readCounter(counter));
    if (transfers === undefined) return undefined;
    return {
      transfers,
      get isAsleep() {
        return isAsleep({ folder });
      },
      // An audio interface has no endpoint in its alternate setting 0, and is kept there while idle.
      get isAudioActive() {
        audio ??= audioInterfaces(folder);
        return audio.some((each) => Number(attribute(each, 'bAlternateSetting')) > 0);
      },
    };
  };
}
