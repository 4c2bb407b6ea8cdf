import type { Camera } from '../camera/camera.js';
import type { Policies } from '../profile/profile.js';
import { claimForWatch, isBeingTuned, watchClaims } from '../runtime-state/claims.js';
import type { OwnRecord } from '../runtime-state/records.js';
import { type Diagnostic, diagnosticsOf, note, warning } from '../support/diagnostic.js';
import type { Claim } from './camera-worker.js';

const SINCE = Math.round(performance.timeOrigin);

/** Who looks after one camera. Two that both did would each wake the other for ever. */
export class CameraClaim implements Claim {
  #made: { readonly text: string; readonly record: OwnRecord } | undefined;

  constructor(
    private readonly camera: Camera,
    /** Where the profiles are, for `scene` to find. */
    private readonly places: () => readonly string[],
    private readonly onProblems: (problems: readonly Diagnostic[]) => void,
  ) {}

  objection(): Diagnostic | undefined {
    if (isBeingTuned(this.camera))
      return note('daemon', 'paused while "camprofile tune" has the camera');
    const older = watchClaims(this.camera).find(
      ({ since, pid }) => since < SINCE || (since === SINCE && pid < process.pid),
    );
    return (
      older &&
      warning(
        'daemon',
        `another "camprofile watch" (pid ${older.pid}) is already running for this camera; standing by until it stops`,
      )
    );
  }

  /** Tells other camprofile processes what we keep, unless our record is there and says so. */
  make(policies: Policies, controls: readonly string[]): void {
    const claim = {
      ...policies,
      profiles: this.places(),
      controls,
      pid: process.pid,
      since: SINCE,
    };
    const [text, earlier] = [JSON.stringify(claim), this.#made];
    if (text === earlier?.text && earlier.record.exists()) return;
    try {
      this.#made = { text, record: claimForWatch(this.camera, claim) };
      this.onProblems([]);
    } catch (caught) {
      this.#made = undefined;
      this.onProblems(diagnosticsOf(caught).map((each) => ({ ...each, severity: 'warning' })));
    }
    earlier?.record.remove();
  }

  release(): void {
    this.#made?.record.remove();
    this.#made = undefined;
  }
}
