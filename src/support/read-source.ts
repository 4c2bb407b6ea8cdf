import { closeSync, constants, openSync, readSync, statSync } from 'node:fs';
import { decodeText, isInOtherCodePage } from './decode-text.js';
import { type Diagnostic, DiagnosticError, fail, warning } from './diagnostic.js';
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
  return isInOtherCodePage(bytes) ? new GarbledSource(name, text) : new Source(name, text);
}

/** A file in an unknown code page. Its ASCII is right, and all else is wrong. */
class GarbledSource extends Source {}

const BEYOND_ASCII = /[\u0080-\uffff]/g;

/** Stands for a character that could not be read. */
export const UNREADABLE = '\ufffd';

/** The same file with UNREADABLE for each wrong letter, so that none is taken for the real one. */
export function withUnreadableMarked(source: Source): Source {
  if (!(source instanceof GarbledSource)) return source;
  return new Source(source.file, source.text.replace(BEYOND_ASCII, UNREADABLE));
}

export function codePageWarning(at: Location): Diagnostic {
  const message =
    'this text cannot be read, because the file is not UTF-8; convert the file from its code page, as in "iconv -f GBK -t UTF-8" or "iconv -f CP1251 -t UTF-8"';
  return warning('unreadable-file', message, at);
}

/** One for each line with text that could not be read. A comment may hold any. */
export function codePageWarnings(source: Source): Diagnostic[] {
  const marked = withUnreadableMarked(source);
  if (!marked.text.includes(UNREADABLE)) return [];
  return [...marked.lines()].flatMap(({ text, at }) => {
    const column = text.indexOf(UNREADABLE);
    const isComment = /(^|\s)#|^\s*;/.test(text.slice(0, column));
    return column < 0 || isComment ? [] : codePageWarning(marked.at(at.offset + column));
  });
}
