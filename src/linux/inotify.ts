// Node's fs.watch reports neither opens nor closes.
import { closeSync } from 'node:fs';
import { attempt } from '../support/system-error.js';
import { readString } from './abi.js';
import { libc, whenReadable } from './libc.js';

const init = libc<[number]>('inotify_init1', 'int', ['int']);
const addWatch = libc<[number, string, number]>('inotify_add_watch', 'int', [
  'int',
  'str',
  'uint32_t',
]);
const removeWatch = libc<[number, number]>('inotify_rm_watch', 'int', ['int', 'int']);
const ioctl = libc<[number, number, Buffer]>('ioctl', 'int', ['int', 'unsigned long', 'void *']);
const read = libc<[number, Buffer, number]>('read', 'long', ['int', 'void *', 'size_t']);

export const IN = {
  ATTRIB: 0x4,
  CLOSE: 0x18,
  OPEN: 0x20,
  MOVED_FROM: 0x40,
  MOVED_TO: 0x80,
  CREATE: 0x100,
  DELETE: 0x200,
} as const;

const IN_Q_OVERFLOW = 0x4000;
const [IN_NONBLOCK, IN_CLOEXEC] = [0x800, 0x80000];
const FIONREAD = 0x541b;
const EVENT = { sizeof: 16, wd: 0, mask: 4, len: 12 };

/** `name` is the entry of a watched folder that the event is about. */
export type Listener = (mask: number, name: string) => void;

export class Inotify {
  readonly #fd = init(IN_NONBLOCK | IN_CLOEXEC);
  readonly #listeners = new Map<number, Listener>();
  readonly #stopPolling = whenReadable(this.#fd, () => this.drain());
  readonly #pending = Buffer.alloc(4);

  constructor(private readonly onOverflow: () => void) {}

  /** Starts or changes the watch on a file, and returns how to end it. Throws a system error. */
  watch(path: string, mask: number, listener: Listener): () => void {
    const watch = addWatch(this.#fd, path, mask);
    this.#listeners.set(watch, listener);
    return () => {
      if (this.#listeners.get(watch) !== listener) return;
      this.#listeners.delete(watch);
      // The kernel has already dropped the watch on a deleted file.
      attempt(() => removeWatch(this.#fd, watch));
    };
  }

  /** Delivers every event so far, now. */
  drain(): void {
    ioctl(this.#fd, FIONREAD, this.#pending);
    const size = this.#pending.readUInt32LE();
    if (size === 0) return;
    const events = Buffer.allocUnsafe(size);
    const end = read(this.#fd, events, size);
    for (let offset = 0; offset < end;) {
      const [mask, length] = [
        events.readUInt32LE(offset + EVENT.mask),
        events.readUInt32LE(offset + EVENT.len),
      ];
      if (mask & IN_Q_OVERFLOW) this.onOverflow();
      else
        this.#listeners.get(events.readInt32LE(offset + EVENT.wd))?.(
          mask,
          readString(events, offset + EVENT.sizeof, length),
        );
      offset += EVENT.sizeof + length;
    }
  }

  close(): void {
    this.#stopPolling();
    closeSync(this.#fd);
  }
}
