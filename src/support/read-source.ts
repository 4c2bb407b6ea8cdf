import { closeSync, constants, openSync, readSync, statSync } from 'node:fs';
import { decodeText } from './decode-text.js';
import { DiagnosticError, fail } from './diagnostic.js';
import { mebibytes } from './limits.js';
import { pauseBriefly } from './sleep.js';
import { type Location, Source } from './source.js';
import { errorCode, fileErrorCause } from './system-error.js';

export const STANDARD_INPUT = '-';

/** What a shell passes for `<(command)`. */
export const SHELL_PIPE = /^\/(dev\/stdin|(dev|proc\/self)\/fd\/\d+)$/;

function readChunk(fd: number): Buffer {
  const chunk = Buffer.allocUnsafe(16 * 1024);
  for (;;) {
    try {
      return chunk.subarray(0, readSync(fd, chunk));
    } catch (caught) {
      // Whoever shares our standard input may have left it non-blocking.
      if (errorCode(caught) !== 'EAGAIN') throw caught;
      pauseBriefly();
    }
  }
}

/** Stops just past the limit, since neither a pipe nor a file in /proc tells its size. */
function readBounded(fd: number, maxBytes: number): Buffer {
  const chunks: Buffer[] = [];
  for (let size = 0; size <= maxBytes;) {
    const chunk = readChunk(fd);
    if (chunk.length === 0) break;
    chunks.push(chunk);
    size += chunk.length;
  }
  return Buffer.concat(chunks);
}

function readBytes(path: string, maxBytes: number, namedAt: Location | undefined): Buffer {
  if (path === STANDARD_INPUT) return readBounded(0, maxBytes);
  // Looked at before it is opened: opening a device can act on it, and opening a pipe can hang.
  const stats = statSync(path);
  const isShellPipe = namedAt === undefined && SHELL_PIPE.test(path);
  if (!stats.isFile() && !isShellPipe) {
    const kind = stats.isDirectory()
      ? 'a folder'
      : stats.isFIFO()
        ? 'a pipe'
        : 'a device or socket';
    fail('unreadable-file', `${path} is ${kind}; name a regular file`, namedAt);
  }
  const fd = openSync(path, constants.O_RDONLY | (isShellPipe ? 0 : constants.O_NONBLOCK));
  try {
    return readBounded(fd, maxBytes);
  } finally {
    closeSync(fd);
  }
}

/**
 * Reads a text file, or standard input for `-`. `namedAt` is the place in another file that asked
 * for this one. Throws a DiagnosticError.
 */
export function readSource(path: string, maxBytes: number, namedAt?: Location): Source {
  const name = path === STANDARD_INPUT ? '<stdin>' : path;
  let bytes: Buffer;
  try {
    bytes = readBytes(path, maxBytes, namedAt);
  } catch (caught) {
    if (caught instanceof DiagnosticError) throw caught;
    fail('unreadable-file', `cannot read ${name}: ${fileErrorCause(caught)}`, namedAt);
  }
  const at = namedAt ?? new Source(name, '').at(0);
  if (bytes.length > maxBytes) {
    const limit = mebibytes(maxBytes);
    fail('limit', `${name} is larger than the limit of ${limit}; is it the right file?`, at);
  }
  const text = decodeText(bytes);
  if (text.includes('\0')) {
    fail('unreadable-file', `${name} is not a text file; save it as UTF-8 text`, at);
  }
  return new Source(name, text);
}
