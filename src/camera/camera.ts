import type { Control } from '../control/control.js';
import type { Format, FormatChoice } from '../control/format.js';
import type { Stream } from '../control/frame.js';
import type { Change, Value } from '../control/value.js';
import type { UsbActivity } from '../linux/usb-activity.js';
import type { MatchKey } from '../profile/profile.js';
import type { Diagnostic } from '../support/diagnostic.js';
import type { CameraError } from './camera-error.js';

/** The match keys' values: empty where the camera has none, absent where nobody can tell. */
export type Identity = Readonly<Partial<Record<Exclude<MatchKey, 'path'>, string>>> & {
  /** The node's name in sysfs, which `name` may match in place of the card's. */
  readonly nodeName?: string;
};

export interface Camera {
  /** The node, or the file that describes the camera. */
  readonly path: string;
  readonly identity: Identity;
  /** It lives in memory only. */
  readonly described: boolean;
  /** Why it could not be opened when it was found. */
  readonly fault?: CameraError | undefined;
  /** A USB camera's firmware revision (bcdDevice), as four hex digits. */
  readonly firmware?: string | undefined;
  /** What a described camera's file holds and could not be read. */
  readonly warnings?: readonly Diagnostic[];
  open(): Promise<Session>;
  /** A live USB camera's traffic, seen with no handle and without waking it. Undefined once it has gone. */
  usbActivity?(): UsbActivity | undefined;
}

/** A value, or why the camera did not give it. */
export type Reading = Value | CameraError;

/** What other programs have done since the last look. */
export interface Activity {
  /** The controls that another handle has written. */
  readonly changed: readonly number[];
  /** There were events, if only about flags. Those can come of our own writes too. */
  readonly hasEvents: boolean;
  readonly isStreaming: boolean;
}

/** Its calls must not overlap, and it must be closed before its session. */
export interface Observer {
  /** The controls whose changes raise events. */
  readonly ids: readonly number[];
  look(): Promise<Activity>;
  /** Resolves when there is an event, when the time is up, or at interrupt(). It takes no event. */
  wait(milliseconds: number): Promise<void>;
  interrupt(): void;
  /** Whether a stream has come and gone since the last call. False where the driver cannot tell. */
  missedStream(): Promise<boolean>;
  close(): Promise<void>;
}

/** An open camera. Its methods reject with a CameraError, and any of them may take seconds. */
export interface Session {
  /** Whether a standard name always means the standard control: see ControlIndex. */
  readonly standardFirst: boolean;
  /** Every control. Describing the vendor controls costs transfers, so they can be left out. */
  enumerate(options?: { readonly vendor: boolean }): Promise<Control[]>;
  /**
   * One control with its flags and range of this moment. Undefined only if there is no such control:
   * where the camera fails to tell, it rejects.
   */
  query(id: number): Promise<Control | undefined>;
  /** The id that a name has here if it exists at all, so that no enumeration is needed. */
  certainId(name: string): number | undefined;
  /** The vendor controls that it probably has, which costs no transfer to tell. */
  vendorNames?(): string[];
  /** Why vendor files were not used, once a vendor control has been looked for. */
  vendorWarnings?(): readonly Diagnostic[];
  /** By id. One unreadable control does not spoil the rest. */
  read(controls: readonly Control[]): Promise<Map<number, Reading>>;
  readDefault(control: Control): Promise<Value | undefined>;
  /** All at once. A failure may leave any part applied. */
  write(changes: readonly Change[]): Promise<void>;
  /** Undefined where they are not known. */
  formats(): Promise<FormatChoice[] | undefined>;
  format(): Promise<Format>;
  setFormat(format: Format): Promise<void>;
  /** Whether any program is streaming. It makes no USB transfer. */
  isStreaming(): Promise<boolean>;
  /** Listens for what other programs do to these controls and to the stream. One at a time. */
  observe(ids: readonly number[]): Promise<Observer>;
  /** Why stream() cannot work, if that is so. */
  readonly noFrames: 'described' | 'not-capture' | 'multi-planar' | undefined;
  /**
   * Captures for as long as `use` runs, then puts the format and the frame rate back. Close the
   * session afterwards: it may still be the camera's owner.
   */
  stream<T>(format: Format, use: (stream: Stream) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

export async function withSession<T>(
  camera: Camera,
  use: (session: Session) => Promise<T>,
): Promise<T> {
  const session = await camera.open();
  try {
    return await use(session);
  } finally {
    await session.close();
  }
}

/** What we call a described camera whose description gives no name. */
export const UNNAMED = 'Described camera';

export function cameraName({ identity }: Camera): string {
  return identity.name ?? UNNAMED;
}

/** `HD Pro Webcam C920 (/dev/video0)` */
export function cameraTitle(camera: Camera): string {
  return `${cameraName(camera)} (${camera.path})`;
}
