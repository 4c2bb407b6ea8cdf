import { CameraError, ioctlFault } from '../../camera/camera-error.js';
import type { Camera, Session } from '../../camera/camera.js';
import { tryClaimForTuning, type WatchClaim, watchClaims } from '../../runtime-state/claims.js';
import { onControlEvents } from '../../camera/on-control-events.js';
import type { OwnRecord } from '../../runtime-state/records.js';
import { type Snapshot, takeSnapshot, valueIn } from '../../camera/snapshot.js';
import { type Control, has, isReadable } from '../../control/control.js';
import { ControlIndex } from '../../control/names.js';
import { isAction } from '../../control/roles.js';
import { sameValue, type Value } from '../../control/value.js';
import type { Layer } from '../../profile/profile.js';
import type { ReconcileOptions } from '../../reconcile/outcome.js';
import { reconcile } from '../../reconcile/reconcile.js';
import { type Diagnostic, error } from '../../support/diagnostic.js';
import { isSmall, layerOf, settingsIn } from '../../authoring/values.js';

export const NOTHING: Snapshot = { controls: new Map(), readings: new Map() };

interface Connection {
  readonly session: Session;
  claim?: OwnRecord | undefined;
  unsubscribe?: (() => Promise<void>) | undefined;
}

/** One camera that is being tuned, across unplugging. Its methods must not overlap. */
export class TunedCamera {
  /** The camera as it was first seen. */
  start = NOTHING;
  now = NOTHING;
  index = new ControlIndex([], false);
  /** Why `now` is out of date. */
  fault: CameraError | undefined;
  isPresent = true;
  /** The `watch` that had the camera before us. While it is paused, it says nothing of itself. */
  daemon: WatchClaim | undefined;
  #connection: Connection | undefined;
  /** What was last written to the controls that cannot be read. */
  readonly #unreadable = new Map<number, Value>();

  /** Controls that let a read time out. Each would hold up every slider for five seconds again. */
  readonly #silent = new Set<number>();

  constructor(
    public camera: Camera,
    private readonly onEvent: () => void,
  ) {}

  get isOpen(): boolean {
    return this.#connection !== undefined;
  }

  /** Reads the camera afresh, and opens it if need be. A failure is left in `fault`. */
  async refresh(): Promise<void> {
    await this.#use(() => Promise.resolve());
  }

  /** Writes through the reconciler, and returns what the user should know of it. */
  async write(
    layers: readonly Layer[],
    options: Omit<ReconcileOptions, 'mode'> = {},
  ): Promise<Diagnostic[]> {
    const result = await this.#use((session) =>
      reconcile(session, { layers }, { ...options, mode: 'apply' }).then((reconciled) => {
        for (const { control, status, desired } of reconciled.outcomes) {
          if (control && status === 'changed') this.#silent.delete(control.id);
          const isState = control && !isReadable(control) && !isAction(control);
          if (isState && status === 'unverifiable' && desired !== undefined)
            this.#unreadable.set(control.id, desired);
        }
        return reconciled;
      }),
    );
    if (!result) return [error('camera', (this.fault ?? new CameraError('gone')).message)];
    return result.diagnostics.filter(({ code }) => code !== 'unknown-range');
  }

  async revert(): Promise<Diagnostic[]> {
    // A manual value that an automatic mode hid at the start goes back before that mode does.
    const hidden = settingsIn(this.start).filter(({ control }) => has(control, 'inactive'));
    return [
      ...(await this.write([layerOf(hidden)], { keepGoing: true })),
      ...(await this.write([layerOf(settingsIn(this.start))], { keepGoing: true })),
    ];
  }

  /** Some UVC cameras forget their settings when a stream starts, and the driver does not notice. */
  async rewrite(): Promise<void> {
    if (this.camera.identity.driver !== 'uvcvideo') return;
    await this.refresh();
    const forgettable = settingsIn(this.now).filter(
      ({ control, value }) =>
        value !== control.default || !sameValue(value, valueIn(this.start, control.id)),
    );
    await this.write([layerOf(forgettable)], { force: true, keepGoing: true });
  }

  /** Lets go of the camera, which a running `watch` then takes over. */
  async close(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    await connection?.unsubscribe?.();
    await connection?.session.close();
    connection?.claim?.remove();
  }

  async #use<T>(job: (session: Session) => Promise<T>): Promise<T | undefined> {
    try {
      if (!this.isPresent) throw new CameraError('gone');
      const session = this.#connection?.session ?? (await this.#connect());
      this.#keepClaim();
      const result = await job(session);
      await this.#read(session);
      this.fault = undefined;
      return result;
    } catch (caught) {
      this.fault = ioctlFault(caught);
      if (this.fault.kind === 'gone') await this.close();
      return undefined;
    }
  }

  /** Without a claim, a running `watch` would undo the user's work. */
  #keepClaim(): void {
    const connection = this.#connection;
    if (!connection || connection.claim?.exists()) return;
    connection.claim?.remove();
    connection.claim = tryClaimForTuning(this.camera);
  }

  async #read(session: Session): Promise<void> {
    const isWanted = (control: Control): boolean =>
      isSmall(control) && !this.#silent.has(control.id);
    const { controls, readings } = await takeSnapshot(session, isWanted);
    for (const [id, reading] of readings) {
      if (reading instanceof CameraError && reading.kind === 'timeout') this.#silent.add(id);
    }
    this.now = { controls, readings: new Map([...readings, ...this.#unreadable]) };
    this.index = new ControlIndex([...controls.values()], session.standardFirst);
  }

  async #connect(): Promise<Session> {
    const session = await this.camera.open();
    const connection: Connection = (this.#connection = { session });
    try {
      this.daemon ??= watchClaims(this.camera)[0];
      this.#keepClaim();
      // A camera that comes back has forgotten all that was tuned.
      if (this.now !== NOTHING) {
        const layers = [layerOf(settingsIn(this.now))];
        await reconcile(session, { layers }, { mode: 'apply', keepGoing: true });
      }
      await this.#read(session);
      if (this.start === NOTHING) this.start = this.now;
      if (!this.camera.described) {
        const ids = [...this.now.controls.keys()];
        connection.unsubscribe = await onControlEvents(session, ids, this.onEvent);
      }
      return session;
    } catch (caught) {
      await this.close();
      throw caught;
    }
  }
}
