import { isAsleep, type UsbInfo } from './sysfs.js';

/** A camera that hangs as it wakes holds up the next for no longer than this. */
const LONGEST_TURN_MS = 1000;

let lastTurn: Promise<unknown> = Promise.resolve();

function endOfTurn(opening: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, LONGEST_TURN_MS);
    const end = (): void => {
      clearTimeout(timer);
      resolve();
    };
    opening.then(end, end);
  });
}

/**
 * Opens a node, which wakes its camera. vhci-hcd, the host controller of USB/IP (as under WSL), has
 * one "resuming" flag for all its ports: of two cameras that wake at once, it disconnects one.
 */
export function wakeInTurn<T>(usb: UsbInfo | undefined, open: () => Promise<T>): Promise<T> {
  if (!usb?.folder.includes('/vhci_hcd.') || !isAsleep(usb)) return open();
  const opening = lastTurn.then(open);
  lastTurn = lastTurn.then(() => endOfTurn(opening));
  return opening;
}
