import { closeSync } from 'node:fs';
import { sleep } from '../support/sleep.js';
import { succeeds } from './device.js';
import { libc } from './libc.js';

const poll = libc<[Buffer, number, number]>('poll', 'int', ['void *', 'unsigned long', 'int']);
const eventfd = libc<[number, number]>('eventfd', 'int', ['unsigned int', 'int']);
const eventfdRead = libc<[number, Buffer]>('eventfd_read', 'int', ['int', 'void *']);
const eventfdWrite = libc<[number, number]>('eventfd_write', 'int', ['int', 'uint64_t']);

export const POLL = { IN: 0x1, PRI: 0x2, ERR: 0x8, HUP: 0x10 } as const;
const POLLFD = { sizeof: 8, fd: 0, events: 4, revents: 6 };
const EFD_CLOEXEC = 0x80000;

export type PollRequest = readonly [fd: number, events: number];

/** What is ready on each descriptor. A driver's poll() takes its mutex, so this runs on a worker thread. */
export async function pollFds(
  requests: readonly PollRequest[],
  milliseconds: number,
): Promise<number[]> {
  const pollfds = Buffer.alloc(requests.length * POLLFD.sizeof);
  for (const [i, [fd, events]] of requests.entries()) {
    pollfds.writeInt32LE(fd, i * POLLFD.sizeof + POLLFD.fd);
    pollfds.writeUInt16LE(events, i * POLLFD.sizeof + POLLFD.events);
  }
  await succeeds(poll.async(pollfds, requests.length, Math.ceil(milliseconds)).then(), 'EINTR');
  return requests.map((_, i) => pollfds.readUInt16LE(i * POLLFD.sizeof + POLLFD.revents));
}

/** Each wait takes a worker thread, and enough must stay free for ioctls. A further one only pauses. */
const WAITS = { most: 8, pauseMs: 200 };
let waits = 0;

/** A poll that the main thread can end early. */
export class InterruptiblePoll {
  readonly #fd = eventfd(0, EFD_CLOEXEC);
  /** Node joins its worker threads when it exits. */
  readonly interrupt = (): void => void eventfdWrite(this.#fd, 1);

  constructor() {
    process.setMaxListeners(0).on('exit', this.interrupt);
  }

  /** An interrupt that came since the last call ends this one at once. */
  async wait(request: PollRequest, milliseconds: number): Promise<void> {
    if (waits >= WAITS.most) return sleep(Math.min(milliseconds, WAITS.pauseMs));
    waits++;
    const [, interrupted] = await pollFds([request, [this.#fd, POLL.IN]], milliseconds).finally(
      () => waits--,
    );
    if (interrupted) eventfdRead(this.#fd, Buffer.alloc(8));
  }

  close(): void {
    process.off('exit', this.interrupt);
    closeSync(this.#fd);
  }
}
