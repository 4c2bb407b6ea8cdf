import { existsSync, unlinkSync } from 'node:fs';
import { userInfo } from 'node:os';
import type { MatchRule } from '../profile/profile.js';
import { type Diagnostic, warning } from '../support/diagnostic.js';
import { attempt } from '../support/system-error.js';
import type { Camera } from '../camera/camera.js';
import { matches } from '../camera/match.js';
import { readRecords, recordKey, type StoredRecord, writeRecord } from './records.js';
import { isOurs } from './trust.js';

/** Whom a choice is for: the real cameras that match, or one described camera. */
export type SceneScope =
  { readonly match: MatchRule } | { readonly description: string } | { readonly all: true };

function isRule(value: unknown): value is MatchRule {
  return (
    typeof value === 'object' &&
    value !== null &&
    Object.values(value).every((text) => typeof text === 'string')
  );
}

function covers({ content }: StoredRecord, camera: Camera): boolean {
  if (camera.described) return content.description === recordKey(camera);
  return content.all === true || (isRule(content.match) && matches([content.match], camera));
}

/** The scene that the `scene` command last chose for this camera, if any. */
export function chosenScene(camera: Camera): string | undefined {
  const latest = readRecords('scene', camera).findLast((record) => covers(record, camera));
  return typeof latest?.content.scene === 'string' ? latest.content.scene : undefined;
}

/** logind's RemoveIPC= empties /dev/shm of a user's files at their last logout, unless they linger. */
function endsAtLogout(path: string): Diagnostic[] {
  if (!path.startsWith('/dev/shm/') || process.geteuid?.() === 0) return [];
  if (attempt(() => existsSync(`/var/lib/systemd/linger/${userInfo().username}`))) return [];
  const message =
    'this choice is kept in /dev/shm, so it may end when you log out; to keep it until a reboot, choose it with sudo, or run "loginctl enable-linger" once';
  return [warning('system', message)];
}

/**
 * Stores a choice, or with no scene the return to the base, which must outrank other users' records.
 * `camera` is one that the choice is for. Returns a warning if the choice may not last.
 */
export function chooseScene(
  scene: string | undefined,
  scope: SceneScope,
  camera: Camera,
): Diagnostic[] {
  const isReplaced = ({ content }: StoredRecord): boolean =>
    'all' in scope
      ? content.description === undefined
      : Object.entries(scope).every(
          ([key, value]) => JSON.stringify(content[key]) === JSON.stringify(value),
        );
  const replaced = readRecords('scene', camera).filter(
    (record) => isOurs(record.stats) && isReplaced(record),
  );
  const isNeeded = scene !== undefined || !camera.described;
  const written = isNeeded && writeRecord('scene', { scene: scene ?? null, ...scope }, camera);
  for (const { path } of replaced) attempt(() => unlinkSync(path));
  return written && scene !== undefined ? endsAtLogout(written.path) : [];
}
