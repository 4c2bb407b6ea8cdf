import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  statSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import type { Camera } from '../camera/camera.js';
import {
  findProfiles,
  isFolder,
  isProfileName,
  searchPath,
  shippedProfiles,
} from '../profile/find-profiles.js';
import { loadProfile } from '../profile/load-profiles.js';
import type { Profile } from '../profile/profile.js';
import { watchClaims } from '../runtime-state/claims.js';
import { encodeLike } from './encode-like.js';
import {
  type Diagnostic,
  DiagnosticError,
  diagnosticsOf,
  fail,
  warning,
} from '../support/diagnostic.js';
import { STANDARD_INPUT } from '../support/read-source.js';
import { attempt, errorCode, fileErrorCause } from '../support/system-error.js';
import { checkReplaceable, writeFile, type WriteRules } from '../support/write-file.js';
import { ProfileStack } from './profile-stack.js';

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
    fail(
      'usage',
      `this command edits one file, and "${arg}" is not one; name a profile, old or new`,
    );
  const shipped = shippedProfiles();
  const found = findProfiles([arg]).files.findLast(({ path }) => !shipped.includes(path))?.path;
  if (found !== undefined || isProfileName(arg)) return found ?? arg;
  // Where a bare name will be looked up.
  const folder = searchPath().findLast((place) => isFolder(place) || !existsSync(place));
  return join(folder ?? '.', `${arg}.yaml`);
}

/** The profile that a command edits, as it was when last read. No other file is ever written. */
export class ProfileFile {
  /** Undefined until there is one. */
  profile: Profile | undefined;
  #bytes: Buffer | undefined;
  #stacks: ProfileStack[] | undefined;
  /** Where a running `watch` has its profiles. Once paused for us, it does not tell. */
  #watched: readonly string[] | undefined;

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
    [this.profile, this.#bytes, this.#stacks] = [loaded?.profile, bytes, undefined];
  }

  /** The profiles that `watch` or `apply` gives this camera together with the file, were that `own`. */
  stackFor(camera: Camera, own: Profile): readonly Profile[] {
    this.#watched ??= watchClaims(camera)[0]?.profiles ?? [];
    this.#stacks ??= [this.#watched, []].map((places) => new ProfileStack(this.path, places));
    return this.#stacks.find((stack) => stack.readsFile())?.around(own, camera) ?? [own];
  }

  isChangedOnDisk(): boolean {
    const bytes = this.#bytesOnDisk();
    return bytes && this.#bytes ? !bytes.equals(this.#bytes) : bytes !== this.#bytes;
  }

  get #rules(): WriteRules {
    return { replace: this.#bytes ? 'any' : 'nothing', inputs: [] };
  }

  #encode(text: string): Buffer | string {
    if (!this.#bytes || !this.profile) return text;
    return (
      encodeLike(this.#bytes, text) ??
      fail(
        'unwritable-file',
        `${this.path} is not all UTF-8, and some of its characters would be lost; save it as UTF-8 in an editor, and try again`,
      )
    );
  }

  /** Why it cannot be written. A rename would replace even a file that was made read-only. */
  obstacle(text = ''): string | undefined {
    try {
      const { target, existing } = checkReplaceable(this.path, { replace: 'any', inputs: [] });
      let folder = dirname(target);
      while (!existsSync(folder)) folder = dirname(folder);
      if (existing) accessSync(target, constants.W_OK);
      accessSync(folder, constants.W_OK);
      this.#encode(text);
      return undefined;
    } catch (caught) {
      if (errorCode(caught) === undefined) return diagnosticsOf(caught)[0]?.message;
      return `cannot write ${this.path}: ${fileErrorCause(caught)}; change its permissions or its folder's, or use a copy`;
    }
  }

  /** What an atomic write cannot keep. */
  warnings(): Diagnostic[] {
    const links = attempt(() => statSync(this.path).nlink) ?? 1;
    const message = `${this.path} has another name (a hard link), and saving leaves the old text under that name; use a symbolic link instead`;
    return links > 1 ? [warning('unwritable-file', message)] : [];
  }

  /** Writes it in the encoding and with the line ends that it had. Throws a DiagnosticError. */
  save(text: string): void {
    if (this.isChangedOnDisk())
      fail(
        'file-exists',
        `${this.path} has changed on disk, so nothing was saved; reload it first`,
      );
    if (text === this.profile?.at.source.text) return;
    const { target } = checkReplaceable(this.path, this.#rules);
    attempt(() => mkdirSync(dirname(target), { recursive: true, mode: 0o775 }));
    writeFile(this.path, this.#encode(text), this.#rules);
    this.reload();
  }
}
