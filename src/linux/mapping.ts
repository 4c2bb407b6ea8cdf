import { POINTER_SIZE } from './abi.js';
import { libc } from './libc.js';

// On a 32-bit system, only mmap64 has an offset whose size does not depend on how glibc was built.
// musl's mmap always has that offset, and musl need not have the other name.
const mmap = libc<[number, number, number, number, number, number]>(
  POINTER_SIZE === 4 ? 'mmap64' : 'mmap',
  'intptr_t',
  ['intptr_t', 'size_t', 'int', 'int', 'int', 'int64_t'],
  'mmap',
);
const munmap = libc<[number, number]>('munmap', 'int', ['intptr_t', 'size_t']);
const memcpy = libc<[Buffer, number, number]>('memcpy', 'intptr_t', [
  'void *',
  'intptr_t',
  'size_t',
]);
const [PROT_READ, PROT_WRITE, MAP_SHARED] = [0x1, 0x2, 0x1];

/** A driver's memory. It is only ever copied from, so that no Buffer can outlive it. */
export interface Mapping {
  copy(bytes: number): Buffer<ArrayBuffer>;
  unmap(): void;
}

export async function mapMemory(fd: number, offset: number, length: number): Promise<Mapping> {
  const address = await mmap.async(0, length, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);
  return {
    copy(bytes) {
      const copied = Buffer.allocUnsafe(Math.min(bytes, length));
      memcpy(copied, address, copied.length);
      return copied;
    },
    unmap: () => void munmap(address, length),
  };
}
