import { isAbsolute } from 'node:path';
import type { Policies } from '../profile/profile.js';
import type { Camera } from '../camera/camera.js';
import { diagnosticsOf } from '../support/diagnostic.js';
import {
  type OwnRecord,
  readRecords,
  recordKey,
  type StoredRecord,
  writeRecord,
} from './records.js';

const STREAM_POLICIES = ['reapply', 'nudge', 'ignore'] as const;

/** What a running `watch` says of a camera that it looks after. */
export interface WatchClaim extends Policies {
  readonly pid: number;
  /** When the daemon started. Of two on one camera, the older keeps it. */
  readonly since: number;
  /** Where its profiles are. */
  readonly profiles: readonly string[];
  /** The controls that it keeps, by their printed names. */
  readonly controls: readonly string[];
}

function claimsOn(kind: 'watch' | 'tune', camera: Camera): StoredRecord[] {
  if (process.platform !== 'linux') return [];
  return readRecords(kind, camera).filter(({ content }) => content.camera === recordKey(camera));
}

const textsIn = (value: unknown): string[] =>
  Array.isArray(value) ? value.filter((each) => typeof each === 'string') : [];

/** The daemons that look after this camera, the one in charge first. */
export function watchClaims(camera: Camera): WatchClaim[] {
  return claimsOn('watch', camera)
    .map(({ content }): WatchClaim => ({
      pid: Number(content.pid),
      since: Number(content.since),
      profiles: textsIn(content.profiles).filter((path) => isAbsolute(path)),
      controls: textsIn(content.controls),
      onDrift: content.onDrift === 'correct' ? 'correct' : 'report',
      onStreamStart: STREAM_POLICIES.find((it) => it === content.onStreamStart) ?? 'reapply',
    }))
    .sort((a, b) => a.since - b.since || a.pid - b.pid);
}

export function claimForWatch(camera: Camera, claim: WatchClaim): OwnRecord {
  return writeRecord('watch', { camera: recordKey(camera), ...claim }, camera);
}

/** Makes a daemon leave the camera alone until the record is removed, or this process ends. */
export function claimForTuning(camera: Camera): OwnRecord {
  return writeRecord('tune', { camera: recordKey(camera), pid: process.pid }, camera);
}

/** Where no record can be written, as in a read-only container, tuning goes on without. */
export function tryClaimForTuning(camera: Camera): OwnRecord | undefined {
  try {
    return camera.described ? undefined : claimForTuning(camera);
  } catch (caught) {
    return void diagnosticsOf(caught);
  }
}

export function isBeingTuned(camera: Camera): boolean {
  return claimsOn('tune', camera).length > 0;
}
