/**
 * V8's compiled code for a bundle, stored on the machine that runs it. V8 trusts such data blindly,
 * so a file is used only if it is whole, and if nobody but root or we could have written it.
 */
import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { attempt } from '../support/system-error.js';

export interface CodeCache {
  readonly path: string;
  readonly data: Buffer;
}

const WRITABLE_BY_OTHERS = 0o022;
const CHUNK_BYTES = 64 * 1024;

/** Beside the bundle; for a user who cannot write there, in their own cache folder. */
export function cachePaths(bundle: string): string[] {
  // V8 rejects code from another release or with other flags, so each has its own file.
  const flavour = process.execArgv.includes('--jitless') ? '-jitless' : '';
  const shared = `${bundle}.${process.version}-${process.arch}${flavour}.cache`;
  const { XDG_CACHE_HOME, HOME } = process.env;
  const folder = XDG_CACHE_HOME || (HOME ? join(HOME, '.cache') : '');
  // Under sudo, these variables may name another user's folder.
  if (!process.geteuid?.() || !isAbsolute(folder)) return [shared];
  return [shared, join(folder, 'camprofile', basename(shared))];
}

/** The file holds the data twice. Comparing the copies is much quicker than loading node:crypto. */
function readChecked(fd: number): Buffer | undefined {
  const { uid, mode, size } = fs.fstatSync(fd);
  const isTrusted = (uid === 0 || uid === process.geteuid?.()) && !(mode & WRITABLE_BY_OTHERS);
  if (!isTrusted || size === 0 || size % 2 !== 0) return undefined;
  const [data, chunk] = [Buffer.allocUnsafe(size / 2), Buffer.allocUnsafe(CHUNK_BYTES)];
  if (fs.readSync(fd, data) !== data.length) return undefined;
  for (let start = 0; start < data.length; start += CHUNK_BYTES) {
    const end = Math.min(start + CHUNK_BYTES, data.length);
    if (data.compare(chunk, 0, fs.readSync(fd, chunk), start, end) !== 0) return undefined;
  }
  return data;
}

export function readCodeCache(paths: readonly string[]): CodeCache | undefined {
  const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = fs.constants;
  for (const path of paths) {
    const fd = attempt(() => fs.openSync(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK));
    if (fd === undefined) continue;
    const data = attempt(() => readChecked(fd));
    fs.closeSync(fd);
    if (data) return { path, data };
  }
  return undefined;
}

/** Not writeFile(), which would follow a link, keep a stranger's ownership, and slow each start. */
function store(path: string, compile: () => Buffer): true {
  const temporary = `${path}.${process.pid}`;
  fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const fd = fs.openSync(temporary, 'wx', 0o644);
  try {
    // The service is another user, whatever our umask.
    fs.fchmodSync(fd, 0o644);
    const data = compile();
    fs.writeFileSync(fd, data);
    fs.writeFileSync(fd, data);
    fs.renameSync(temporary, path);
    return true;
  } finally {
    fs.closeSync(fd);
    attempt(() => fs.unlinkSync(temporary));
  }
}

/** At the first of the paths that we may write to. If there is none, nothing is compiled. */
export function storeCodeCache(paths: readonly string[], compile: () => Buffer): void {
  paths.some((path) => attempt(() => store(path, compile)));
}
