import { close, constants, open } from 'node:fs';
import { promisify } from 'node:util';
import { errorCode } from '../support/system-error.js';
import { POINTER_SIZE, type RequestName, REQUESTS } from './abi.js';
import { koffi } from './koffi.js';
import { libc, SystemCallError } from './libc.js';

/** A pointer field of a struct, and the memory that it is to point to. */
export interface Pointer {
  readonly in: Buffer;
  readonly offset: number;
  readonly to: Buffer;
}

/** An open node. Every ioctl goes through here. */
export interface Device {
  readonly fd: number;
  /** Rejects with an error whose `code` names the errno. */
  ioctl(
    request: RequestName | number,
    argument: Buffer,
    pointers?: readonly Pointer[],
  ): Promise<void>;
  close(): Promise<void>;
}

// Declared with a fixed third parameter: koffi cannot call a variadic function on a worker thread,
// and on these ABIs a pointer is passed alike either way.
const ioctl = libc<[number, number, Buffer]>('ioctl', 'int', ['int', 'unsigned long', 'void *']);

/** Keeps memory that the kernel knows only by its address from the garbage collector. */
const inFlight = new Set<readonly Pointer[]>();

export async function openDevice(path: string): Promise<Device> {
  // O_NONBLOCK keeps DQEVENT and DQBUF from waiting. Control transfers block regardless.
  const fd = await promisify(open)(path, constants.O_RDWR | constants.O_NONBLOCK);
  return {
    fd,
    async ioctl(request, argument, pointers = []) {
      for (const pointer of pointers) {
        const address = koffi().address(pointer.to);
        if (POINTER_SIZE === 8) pointer.in.writeBigUInt64LE(address, pointer.offset);
        else pointer.in.writeUInt32LE(Number(address), pointer.offset);
      }
      inFlight.add(pointers);
      try {
        for (let attempts = 1; ; attempts++) {
          try {
            await ioctl.async(
              fd,
              typeof request === 'number' ? request : REQUESTS[request],
              argument,
            );
            return;
          } catch (caught) {
            if (errorCode(caught) !== 'EINTR' || attempts === 8) throw caught;
          }
        }
      } finally {
        inFlight.delete(pointers);
      }
    },
    close: () => promisify(close)(fd),
  };
}

/** Whether an ioctl succeeded. The errnos in `refusals` mean that it did not; any other is thrown. */
export async function succeeds(call: Promise<void>, ...refusals: string[]): Promise<boolean> {
  try {
    await call;
    return true;
  } catch (caught) {
    if (refusals.includes(errorCode(caught) ?? '')) return false;
    throw caught;
  }
}

/** So many requests in a row have timed out that the fault is the device's, not one control's. */
export class SilentDeviceError extends SystemCallError {}

/** One control may never answer, as may its neighbour, and a batch that holds them fails first. */
const MAX_TIMEOUTS = 4;

/** uvcvideo waits five seconds for a control transfer. A query that takes nearly as long has met that. */
const TIMED_OUT_MS = 4500;

/** The same device, given up on once it has stopped answering: each try costs five seconds. */
export function withTimeoutLimit(device: Device): Device {
  let timeouts = 0;
  function countTimeout(request: RequestName | number): void {
    if (++timeouts >= MAX_TIMEOUTS) throw new SilentDeviceError('ETIMEDOUT', String(request));
  }
  return {
    ...device,
    async ioctl(request, argument, pointers) {
      const start = Date.now();
      try {
        await device.ioctl(request, argument, pointers);
      } catch (caught) {
        if (errorCode(caught) === 'ETIMEDOUT') countTimeout(request);
        throw caught;
      }
      // Newer uvcvideo reports success for a query that timed out, and flags the control DISABLED.
      if (request === 'VIDIOC_QUERY_EXT_CTRL' && Date.now() - start >= TIMED_OUT_MS)
        countTimeout(request);
      else timeouts = 0;
    },
  };
}

/** After these, asking the device anything more is pointless. */
export function isUnreachable(caught: unknown): boolean {
  return (
    caught instanceof SilentDeviceError ||
    ['ENODEV', 'ESHUTDOWN', undefined].includes(errorCode(caught))
  );
}
