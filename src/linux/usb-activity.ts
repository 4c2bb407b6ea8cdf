import { isAsleep, readCounter } from './sysfs.js';

/** The last two are read from sysfs at each use, so that a caller who needs neither pays for neither. */
export interface UsbActivity {
  /** The requests that anybody has sent to the device, ours and its microphone's included. It wraps. */
  readonly transfers: number;
  readonly isAsleep: boolean;
  /** How long it has been plugged in. Undefined on a kernel without power management. */
  readonly connectedMs: number | undefined;
}

/** Reads what sysfs counts for the USB device in `folder`. Undefined once the device has gone. */
export function usbActivityReader(folder: string): () => UsbActivity | undefined {
  const counter = `${folder}/urbnum`;
  return () => {
    const transfers = readCounter(counter);
    if (transfers === undefined) return undefined;
    return {
      transfers,
      get isAsleep() {
        return isAsleep({ folder });
      },
      get connectedMs() {
        return readCounter(`${folder}/power/connected_duration`);
      },
    };
  };
}
