import { closeSync } from 'node:fs';
import { attempt } from '../support/system-error.js';
import { libc } from './libc.js';

// Node has no datagram sockets in the Unix domain.
const socket = libc<[number, number, number]>('socket', 'int', ['int', 'int', 'int']);
const sendto = libc<[number, Buffer, number, number, Buffer, number]>('sendto', 'long', [
  'int',
  'void *',
  'size_t',
  'int',
  'void *',
  'unsigned int',
]);

const [AF_UNIX, SOCK_DGRAM, SOCK_CLOEXEC] = [1, 2, 0x80000];

/** Tells the service manager, if one is listening, of a state such as `READY=1`: see sd_notify(3). */
export function notifyService(state: string): void {
  const path = process.env.NOTIFY_SOCKET;
  if (!path) return;
  const address = Buffer.concat([Buffer.from([AF_UNIX, 0]), Buffer.from(path.replace(/^@/, '\0'))]);
  const message = Buffer.from(state);
  const fd = attempt(() => socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  if (fd === undefined) return;
  attempt(() => sendto(fd, message, message.length, 0, address, address.length));
  closeSync(fd);
}
