import { type Control, type Flag, has, isReadable } from '../../control/control.js';
import type { Format, FormatChoice } from '../../control/format.js';
import { likelyId } from '../../control/names.js';
import { asMeantBy, holdersOf, releasedFlags, switchesOver } from '../../control/roles.js';
import { CID } from '../../control/standard.js';
import type { Change, Value } from '../../control/value.js';
import type { Diagnostic } from '../../support/diagnostic.js';
import { CameraError } from '../camera-error.js';
import type { Camera, Identity, Observer, Reading, Session } from '../camera.js';

/** A camera at one moment, as a file tells it. */
export interface Description {
  readonly identity: Identity;
  readonly controls: readonly Control[];
  /** By id. A control without one is not readable, or its value was not printed. */
  readonly values: ReadonlyMap<number, Value>;
  /** Controls whose reading failed. */
  readonly unreadable?: ReadonlySet<number>;
  readonly format?: Format | undefined;
  readonly formats?: FormatChoice[] | undefined;
  /** What the file holds and could not be read. */
  readonly warnings?: readonly Diagnostic[];
}

const NOT_MANUAL = -1n;

/** Plays the part of the camera's driver, in memory. */
export class DescribedSession implements Session {
  readonly standardFirst: boolean;
  readonly noFrames = 'described';
  readonly #controls: Map<number, Control>;
  readonly #values: Map<number, Value>;
  #format: Format;

  constructor(private readonly description: Description) {
    this.standardFirst = description.identity.driver === 'uvcvideo';
    this.#controls = new Map(description.controls.map((control) => [control.id, control]));
    this.#values = new Map(description.values);
    this.#format = description.format ?? {};
  }

  /** Flags follow the automatic modes, unless the description shows that this driver's do not. */
  #flagsNow(control: Control): readonly Flag[] {
    if (switchesOver(control.id).length === 0) return control.flags;
    // Where a switch could not be read, the flag tells where it stood.
    const unread = (id: number): Value | undefined =>
      this.#controls.has(id) && has(control, 'inactive') ? NOT_MANUAL : undefined;
    const isHeldBy = (values: ReadonlyMap<number, Value>): boolean =>
      holdersOf(
        control.id,
        (id) => values.get(id) ?? unread(id),
        (id) => this.#controls.get(id),
      ).length > 0;
    const [wasHeld, isHeld] = [isHeldBy(this.description.values), isHeldBy(this.#values)];
    if (isHeld === wasHeld || has(control, 'inactive') !== wasHeld) return control.flags;
    if (isHeld) return [...control.flags, 'inactive'];
    return releasedFlags(control);
  }

  /** A sensor's longest exposure is its frame, so it grows line for line with the blanking. */
  #limitsNow({ id, limits }: Control): Control['limits'] {
    const [before, now] = [this.description.values.get(CID.VBLANK), this.#values.get(CID.VBLANK)];
    if (id !== CID.EXPOSURE || !limits || typeof before !== 'bigint' || typeof now !== 'bigint')
      return limits;
    return now === before ? limits : { ...limits, max: limits.max + now - before };
  }

  #now(control: Control): Control {
    const limits = this.#limitsNow(control);
    // A driver that shortens a range brings the default along.
    const isCut = limits && limits !== control.limits && (control.default ?? 0n) > limits.max;
    return {
      ...asMeantBy(this.description.identity.driver, control),
      flags: this.#flagsNow(control),
      limits,
      ...(isCut && { default: limits.max }),
    };
  }

  enumerate(): Promise<Control[]> {
    return Promise.resolve(this.description.controls.map((control) => this.#now(control)));
  }

  query(id: number): Promise<Control | undefined> {
    const control = this.#controls.get(id);
    return Promise.resolve(control && this.#now(control));
  }

  certainId(name: string): number | undefined {
    return this.standardFirst ? likelyId(name) : undefined;
  }

  read(controls: readonly Control[]): Promise<Map<number, Reading>> {
    const readings = new Map<number, Reading>();
    for (const control of controls) {
      const value = isReadable(control) ? this.#values.get(control.id) : undefined;
      if (this.description.unreadable?.has(control.id))
        readings.set(control.id, new CameraError('transient'));
      else if (value !== undefined) readings.set(control.id, value);
    }
    return Promise.resolve(readings);
  }

  readDefault(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  write(changes: readonly Change[]): Promise<void> {
    for (const { control, value } of changes) this.#values.set(control.id, value);
    const exposure = this.#controls.get(CID.EXPOSURE);
    const [longest, now] = [
      exposure && this.#limitsNow(exposure)?.max,
      this.#values.get(CID.EXPOSURE),
    ];
    const movedRange = changes.some(({ control }) => control.id === CID.VBLANK);
    if (movedRange && longest !== undefined && typeof now === 'bigint' && now > longest)
      this.#values.set(CID.EXPOSURE, longest);
    return Promise.resolve();
  }

  formats(): Promise<FormatChoice[] | undefined> {
    return Promise.resolve(this.description.formats);
  }

  format(): Promise<Format> {
    return Promise.resolve(this.#format);
  }

  setFormat({
    pixelFormat = this.#format.pixelFormat,
    size = this.#format.size,
    fps = this.#format.fps,
  }: Format): Promise<void> {
    this.#format = { pixelFormat, size, fps };
    return Promise.resolve();
  }

  isStreaming(): Promise<boolean> {
    return Promise.resolve(false);
  }

  observe(): Promise<Observer> {
    return Promise.reject(new CameraError('unsupported'));
  }

  stream(): Promise<never> {
    return Promise.reject(new CameraError('unsupported'));
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}

/** What is written to it lasts for as long as the Camera does. */
export function describedCamera(path: string, description: Description): Camera {
  const session = new DescribedSession(description);
  return {
    path,
    identity: description.identity,
    described: true,
    ...(description.warnings && { warnings: description.warnings }),
    open: () => Promise.resolve(session),
  };
}
