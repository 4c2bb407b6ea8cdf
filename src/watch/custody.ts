import type { Camera } from '../camera/camera.js';
import {
  claimForWatch,
  isBeingTuned,
  type WatchClaim,
  watchClaims,
} from '../runtime-state/claims.js';
import type { OwnRecord } from '../runtime-state/records.js';
import { type Diagnostic, diagnosticsOf, note, warning } from '../support/diagnostic.js';

const SINCE = Math.round(performance.timeOrigin);

export type Terms = Omit<WatchClaim, 'pid' | 'since'>;

/** Who looks after one camera. Two that both did would each wake the other for ever. */
export class Custody {
  #claim: { readonly text: string; readonly record: OwnRecord | undefined } | undefined;

  constructor(private readonly camera: Camera) {}

  /** Why we must leave the camera to somebody else for now, if we must. */
  objection(): Diagnostic | undefined {
    if (isBeingTuned(this.camera))
      return note('daemon', 'paused while "camprofile tune" has the camera');
    const elder = watchClaims(this.camera).find(
      ({ since, pid }) => since < SINCE || (since === SINCE && pid < process.pid),
    );
    return (
      elder &&
      warning(
        'daemon',
        `another "camprofile watch" (pid ${elder.pid}) is already running for this camera; standing by until it stops`,
      )
    );
  }

  /** Tells other camprofile processes what we keep. Returns why that could not be done. */
  claim(terms: Terms): readonly Diagnostic[] {
    const text = JSON.stringify(terms);
    if (text === this.#claim?.text) return [];
    const earlier = this.#claim?.record;
    try {
      this.#claim = {
        text,
        record: claimForWatch(this.camera, { ...terms, pid: process.pid, since: SINCE }),
      };
      return [];
    } catch (caught) {
      this.#claim = { text, record: undefined };
      return diagnosticsOf(caught).map((each) => ({ ...each, severity: 'warning' }));
    } finally {
      earlier?.remove();
    }
  }

  release(): void {
    this.#claim?.record?.remove();
    this.#claim = undefined;
  }
}
