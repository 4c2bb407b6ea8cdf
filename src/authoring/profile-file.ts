import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { findProfiles, isFolder, isProfileName, searchPath } from '../profile/find-profiles.js';
import { loadProfile } from '../profile/load-profiles.js';
import type { Profile } from '../profile/profile.js';
import { encodeLike } from './encode-like.js';
import { DiagnosticError, fail } from '../support/diagnostic.js';
import { STANDARD_INPUT } from '../support/read-source.js';
import { attempt, errorCode, fileErrorCause } from '../support/system-error.js';
import { writeAtomic } from '../support/write-atomic.js';

function unusedName(): string {
  for (let number = 1; ; number++) {
    const name = number === 1 ? 'camera.yaml' : `camera-${number}.yaml`;
    if (!attempt(() => lstatSync(name))) return name;
  }
}

/** The one file that an argument means. It need not exist yet. */
export function profilePath(arg: string | undefined): string {
  if (arg === undefined) return unusedName();
  if (arg === '' || arg === STANDARD_INPUT || arg.endsWith('/') || isFolder(arg))
    fail('usage', `"tune" edits one file, and "${arg}" is not one; name a profile, old or new`);
  const found = findProfiles([arg]).files.at(-1)?.path;
  if (found !== undefined || isProfileName(arg)) return found ?? arg;
  // Where a bare name will be looked up.
  const folder = searchPath().findLast((place) => isFolder(place) || !existsSync(place));
  return join(folder ?? '.', `${arg}.yaml`);
}

/** The profile that `tune` was started for, as it was when last read. No other file is ever written. */
export class ProfileFile {
  /** Undefined until there is one. */
  profile: Profile | undefined;
  #bytes: Buffer | undefined;

  constructor(readonly path: string) {
    this.reload();
  }

  #bytesOnDisk(): Buffer | undefined {
    const isRegular = attempt(() => statSync(this.path).isFile());
    return isRegular ? attempt(() => readFileSync(this.path)) : undefined;
  }

  /** Throws a DiagnosticError, and keeps what it had, if the file has errors. */
  reload(): void {
    // Read first, so that a change between the two readings makes Save refuse.
    const bytes = this.#bytesOnDisk();
    const isBlank = !existsSync(this.path) || bytes?.toString().trim() === '';
    const loaded = isBlank ? undefined : loadProfile({ path: this.path, named: true });
    if (loaded?.profile.broken) throw new DiagnosticError(loaded.diagnostics);
    [this.profile, this.#bytes] = [loaded?.profile, bytes];
  }

  isChangedOnDisk(): boolean {
    const bytes = this.#bytesOnDisk();
    return bytes && this.#bytes ? !bytes.equals(this.#bytes) : bytes !== this.#bytes;
  }

  /** Why it cannot be written. A rename would replace even a file that was made read-only. */
  obstacle(): string | undefined {
    let folder = dirname(attempt(() => realpathSync(this.path)) ?? this.path);
    while (!existsSync(folder)) folder = dirname(folder);
    try {
      if (existsSync(this.path)) accessSync(this.path, constants.W_OK);
      accessSync(folder, constants.W_OK);
      return undefined;
    } catch (caught) {
      if (errorCode(caught) === undefined) throw caught;
      return `cannot write ${this.path}: ${fileErrorCause(caught)}; change its permissions or its folder's, or tune a copy`;
    }
  }

  /** Writes it in the encoding and with the line ends that it had. Throws a DiagnosticError. */
  save(text: string): void {
    if (this.isChangedOnDisk())
      fail(
        'file-exists',
        `${this.path} has changed on disk, so nothing was saved; reload it first`,
      );
    if (text === this.profile?.at.source.text) return;
    attempt(() => mkdirSync(dirname(this.path), { recursive: true }));
    const bytes = this.#bytes && this.profile ? encodeLike(this.#bytes, text) : text;
    writeAtomic(this.path, bytes, { overwrite: this.#bytes !== undefined });
    this.reload();
  }
}
