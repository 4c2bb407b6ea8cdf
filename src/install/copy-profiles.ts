/** Puts profiles in the installation's folder. A ledger there tells our copies from the user's files. */
import { dirname, join } from 'node:path';
import { isFolder } from '../profile/find-profiles.js';
import { loadProfiles } from '../profile/load-profiles.js';
import type { Profile } from '../profile/profile.js';
import { safeJson } from '../support/printable.js';
import { type Change, type Content, contentAt, planWrite } from './changes.js';
import { layOut } from './lay-out.js';
import { LEDGER, realPath } from './places.js';
import { checksum } from './stamp.js';

interface Entry {
  readonly sha256?: unknown;
  readonly from?: unknown;
  readonly original?: unknown;
}

function parseLedger(text: string | undefined): Map<string, Entry | null> {
  try {
    return new Map(Object.entries(JSON.parse(text ?? '{}') as Record<string, Entry | null>));
  } catch {
    // Without it no file counts as ours, which is the safe side.
    return new Map();
  }
}

function checksumAt(path: string): string | undefined {
  const text = contentAt(path)?.text;
  return text === undefined ? undefined : checksum(text);
}

export interface Original {
  readonly from: string;
  readonly copy: string;
  /** It was edited after it was copied. */
  readonly isNewer: boolean;
}

/** The files that `install` copied to the folder. */
export function originalsOf(folder: string): Original[] {
  return [...parseLedger(contentAt(join(folder, LEDGER))?.text)].flatMap(([path, entry]) => {
    const [from, copy] = [entry?.from, join(folder, path)];
    if (typeof from !== 'string' || !contentAt(copy)) return [];
    return [{ from, copy, isNewer: ![undefined, entry?.original].includes(checksumAt(from)) }];
  });
}

export interface Copying {
  readonly changes: readonly Change[];
  /** The profiles in the folder that stay as they are. */
  readonly staying: readonly Profile[];
}

/** `isNew` says that whatever is at `folder` now will be gone. */
export function planCopies(
  profiles: readonly Profile[],
  folder: string,
  { force, isNew }: { readonly force: boolean; readonly isNew: boolean },
): Copying {
  const exists = !isNew && isFolder(folder);
  const present = (path: string): Content | undefined =>
    exists ? contentAt(join(folder, path)) : undefined;
  const ledger = parseLedger(present(LEDGER)?.text);
  const files = profiles
    .map(({ file }) => file)
    .filter((file) => !exists || realPath(dirname(file)) !== realPath(folder));
  const replaced = [...layOut(files, () => false).keys()].map((path) => join(folder, path));
  const staying = (exists ? loadProfiles([folder]).profiles : []).filter(
    ({ file }) => !replaced.includes(file),
  );
  const inUse = new Set(staying.flatMap((profile) => profile.files));
  const copies = layOut(
    files,
    (path, from) => inUse.has(join(folder, path)) && ledger.get(path)?.from !== from,
  );

  const changes = [...copies].map(([path, { from, text }]) => {
    const now = present(path);
    const isOurs = !now?.link && checksum(now?.text ?? '') === ledger.get(path)?.sha256;
    ledger.set(path, { sha256: checksum(text), from, original: checksumAt(from) });
    return planWrite(join(folder, path), { text }, now, force || isOurs);
  });
  const text = `${safeJson(Object.fromEntries(ledger), 2)}\n`;
  return {
    changes:
      changes.length > 0
        ? [...changes, planWrite(join(folder, LEDGER), { text }, present(LEDGER), true)]
        : exists
          ? []
          : [{ path: folder, status: 'created' }],
    staying,
  };
}
