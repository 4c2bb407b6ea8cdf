import { constants } from 'node:os';
import type Koffi from 'koffi';
import { koffi } from './koffi.js';

/** A failed system call. `code` is the errno's name, as in Node's own errors. */
export class SystemCallError extends Error {
  constructor(
    readonly code: string,
    readonly call: string,
  ) {
    super(`${call}: ${code}`);
  }
}

// Node has no name for these two, and uvcvideo returns both.
const MORE_ERRNOS = { EBADRQC: 56, EREMOTE: 66, ESHUTDOWN: 108 };

function errnoName(errno: number): string {
  const known = Object.entries({ ...constants.errno, ...MORE_ERRNOS });
  return known.find(([, number]) => number === errno)?.[0] ?? `errno ${errno}`;
}

type NativeFunction = ReturnType<ReturnType<typeof Koffi.load>['func']>;

export interface LibcFunction<Args extends unknown[]> {
  /** For calls that cannot block. */
  (...args: Args): number;
  /** On a worker thread. */
  async(...args: Args): Promise<number>;
}

/**
 * A function of the process's own C library, glibc or musl, that fails by returning -1. `otherName` is
 * for a library that lacks `name`.
 */
export function libc<Args extends unknown[]>(
  name: string,
  result: string,
  parameters: string[],
  otherName?: string,
): LibcFunction<Args> {
  let native: NativeFunction | undefined;
  function bind(): NativeFunction {
    const library = koffi().load(null);
    try {
      return library.func(name, result, parameters);
    } catch (caught) {
      if (otherName === undefined) throw caught;
      return library.func(otherName, result, parameters);
    }
  }
  const bound = (): NativeFunction => (native ??= bind());
  const failure = (): SystemCallError => new SystemCallError(errnoName(koffi().errno()), name);

  const call = (...args: Args): number => {
    const returned = bound()(...args) as number;
    if (returned === -1) throw failure();
    return returned;
  };
  call.async = (...args: Args): Promise<number> =>
    new Promise((resolve, reject) => {
      // koffi restores the worker's errno for the length of this callback only.
      bound().async(...args, (thrown: Error | null, returned: number) => {
        if (thrown || returned === -1) reject(thrown ?? failure());
        else resolve(returned);
      });
    });
  return call;
}

/** Calls back whenever a descriptor is readable, from Node's own event loop. Returns how to stop. */
export function whenReadable(fd: number, callback: () => void): () => void {
  // This call is undocumented, which is why koffi's version is pinned. It runs its callback outside
  // any of Node's callback scopes, where promises would not settle until something else woke the loop.
  const handle = koffi().node.poll(fd, { readable: true }, () => {
    callback();
    setImmediate(() => undefined);
  });
  return () => handle.close();
}
