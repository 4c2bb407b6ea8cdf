import type { Device } from './device.js';
import { isAsleep, type UsbInfo } from './sysfs.js';

/** A camera that hangs as it wakes holds up the next for no longer than this. */
const LONGEST_TURN_MS = 1000;

/** For so long after a camera was seen awake, sysfs is not asked again. */
const TRUST_AWAKE_MS = 250;

let lastTurn: Promise<unknown> = Promise.resolve();

function endOfTurn(waking: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, LONGEST_TURN_MS);
    const end = (): void => {
      clearTimeout(timer);
      resolve();
    };
    waking.then(end, end);
  });
}

function inTurn<T>(wake: () => Promise<T>): Promise<T> {
  const waking = lastTurn.then(wake);
  lastTurn = lastTurn.then(() => endOfTurn(waking));
  return waking;
}

/**
 * Opens a node so that its camera wakes at no time with another. vhci-hcd, the host controller of USB/IP
 * (as under WSL), has one "resuming" flag for all its ports: of two cameras that wake at once, it
 * disconnects one. Older uvcvideo wakes a camera at the open, and newer at any ioctl that needs it.
 */
export async function openInTurn(
  usb: UsbInfo | undefined,
  open: () => Promise<Device>,
): Promise<Device> {
  if (!usb?.folder.includes('/vhci_hcd.')) return open();
  let seenAwake = -Infinity;
  const mayWake = <T>(call: () => Promise<T>): Promise<T> => {
    if (Math.abs(Date.now() - seenAwake) < TRUST_AWAKE_MS) return call();
    if (isAsleep(usb)) return inTurn(call);
    seenAwake = Date.now();
    return call();
  };
  const device = await mayWake(open);
  return { ...device, ioctl: (...args) => mayWake(() => device.ioctl(...args)) };
}
