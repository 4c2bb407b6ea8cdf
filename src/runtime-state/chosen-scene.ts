import { unlinkSync } from 'node:fs';
import type { MatchRule } from '../profile/profile.js';
import { attempt } from '../support/system-error.js';
import type { Camera } from '../camera/camera.js';
import { matches } from '../camera/match.js';
import {
  isOurs,
  isTrusted,
  readRecords,
  recordKey,
  type StoredRecord,
  writeRecord,
} from './records.js';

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
  const latest = readRecords('scene').findLast(
    (record) => covers(record, camera) && isTrusted(record, camera),
  );
  return typeof latest?.content.scene === 'string' ? latest.content.scene : undefined;
}

/**
 * Stores a choice, or with no scene the return to the base, which must outrank other users' records.
 * `camera` is one that the choice is for.
 */
export function chooseScene(scene: string | undefined, scope: SceneScope, camera: Camera): void {
  const isReplaced = ({ content }: StoredRecord): boolean =>
    'all' in scope
      ? content.description === undefined
      : Object.entries(scope).every(
          ([key, value]) => JSON.stringify(content[key]) === JSON.stringify(value),
        );
  const replaced = readRecords('scene').filter((record) => isOurs(record) && isReplaced(record));
  if (scene !== undefined || !camera.described)
    writeRecord('scene', { scene: scene ?? null, ...scope }, camera);
  for (const { path } of replaced) attempt(() => unlinkSync(path));
}
