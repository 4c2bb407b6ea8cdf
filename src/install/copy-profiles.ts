/** Puts profiles in the installation's folder. A ledger there tells our copies from the user's files. */
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isFolder } from '../profile/find-profiles.js';
import { loadProfiles } from '../profile/load-profiles.js';
import type { Profile } from '../profile/profile.js';
import { type Diagnostic, error } from '../support/diagnostic.js';
import { safeJson } from '../support/printable.js';
import { type FileChange, type Content, contentAt, planWrite } from './file-changes.js';
import { activeName, layOut } from './lay-out.js';
import { LEDGER, realPath } from './paths.js';
import { checksum } from './stamp.js';

interface CopyRecord {
  readonly sha256?: unknown;
  readonly from?: unknown;
  readonly original?: unknown;
}

function parseLedger(text: string | undefined): Map<string, CopyRecord | null> {
  try {
    return new Map(Object.entries(JSON.parse(text ?? '{}') as Record<string, CopyRecord | null>));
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
  readonly changes: readonly FileChange[];
  /** The profiles in the folder that stay as they are. */
  readonly staying: readonly Profile[];
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * Whether our copy at `path` is of another profile than `incoming`, and only has the same name. One
 * whose original is gone, and which is for the same cameras, is taken to have moved.
 */
function isAnotherProfile(path: string, original: unknown, incoming: Profile): boolean {
  if (typeof original !== 'string' || original === realPath(incoming.file)) return false;
  const match = loadProfiles([path]).profiles[0]?.match;
  return contentAt(original) !== undefined || !isDeepStrictEqual(match, incoming.match);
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

  const inputs = [...copies.values()].map(({ from }) => from);
  const diagnostics: Diagnostic[] = [];
  const changes = [...copies].map(([name, { from, text }]): FileChange => {
    const [path, now, record] = [join(folder, name), present(name), ledger.get(name)];
    const isOurs = !now?.link && checksum(now?.text ?? '') === record?.sha256;
    const change = planWrite(path, { text }, now, force || isOurs);
    const active = profiles.find(({ file }) => activeName(file) === name);
    if (
      change.status === 'updated' &&
      !force &&
      active &&
      isAnotherProfile(path, record?.from, active)
    ) {
      const message = `${active.file} would replace ${path}, which is a copy of ${String(record?.from)}; rename it to keep both, or replace that with --force`;
      diagnostics.push(error('conflict', message));
    }
    ledger.set(name, { sha256: checksum(text), from, original: checksumAt(from) });
    return { ...change, inputs };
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
    diagnostics,
  };
}
