import { closeSync } from 'node:fs';
import { struct } from './abi.js';
import { libc } from './libc.js';

const create = libc<[number]>('epoll_create1', 'int', ['int']);
const control = libc<[number, number, number, Buffer]>('epoll_ctl', 'int', [
  'int',
  'int',
  'int',
  'void *',
]);
const wait = libc<[number, Buffer, number, number]>('epoll_wait', 'int', [
  'int',
  'void *',
  'int',
  'int',
]);

const EPOLL_CLOEXEC = 0x80000;
const EPOLL_CTL_ADD = 1;
export const EPOLL = { IN: 0x1, ET: 0x80000000 };
/** The larger of the ABIs' sizes. We use no `data`, whose offset differs. */
const EPOLL_EVENT = { sizeof: 16, events: 0 };

/** An epoll descriptor that holds one node. Its calls reach the driver's poll(), which can block. */
export interface Epoll {
  /** Whether there was an event. It does not wait for one. */
  take(): Promise<boolean>;
  close(): void;
}

export async function epollOn(node: number, events: number): Promise<Epoll> {
  const fd = create(EPOLL_CLOEXEC);
  await control
    .async(fd, EPOLL_CTL_ADD, node, struct(EPOLL_EVENT, { events }))
    .catch((caught: unknown) => {
      closeSync(fd);
      throw caught;
    });
  return {
    take: async () => (await wait.async(fd, struct(EPOLL_EVENT), 1, 0)) > 0,
    close: () => closeSync(fd),
  };
}
