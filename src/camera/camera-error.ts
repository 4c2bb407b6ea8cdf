import { isUnreachable } from '../linux/device.js';
import { type Diagnostic, diagnosticsOf, error } from '../support/diagnostic.js';
import { errorCode } from '../support/system-error.js';

export type FaultKind =
  | 'gone'
  | 'timeout'
  | 'permission'
  | 'busy'
  /** A vendor control reads as its camera's "busy", so its value is unknown for now. */
  | 'not-ready'
  /** An automatic mode holds the control, or it cannot be read or written at all. */
  | 'wrong-state'
  | 'refused'
  | 'unsupported'
  | 'transient';

const MESSAGES: Record<FaultKind, string> = {
  gone: 'the camera was unplugged; plug it in and try again',
  timeout: 'the camera does not answer; unplug it and plug it in again',
  permission:
    'no permission to open the camera; join the video group with "sudo usermod -aG video $USER", then log in again',
  busy: 'in use: another program, or a running stream, holds it; try again when that has stopped',
  'not-ready': 'the camera is not ready for it; try again in a moment, or while it streams',
  'wrong-state': 'the camera refuses it in its present state',
  refused: 'the camera refuses it',
  unsupported: 'the driver does not support this',
  transient: 'the camera failed the request; try again, or check its cable and power',
};

/** Kernels differ: uvcvideo's "wrong state" is EILSEQ in 6.1 and EACCES in 6.12. */
const KINDS: readonly (readonly [FaultKind, ...string[]])[] = [
  ['gone', 'ENODEV', 'ESHUTDOWN'],
  ['timeout', 'ETIMEDOUT'],
  ['busy', 'EBUSY'],
  ['wrong-state', 'EACCES', 'EILSEQ', 'EPERM'],
  ['refused', 'EINVAL', 'ERANGE', 'ENOSPC', 'EFAULT', 'ENOBUFS'],
  ['unsupported', 'ENOTTY', 'ENOENT', 'EBADRQC', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS'],
];

/** uvcvideo's EIO is the camera's own "no such control or request", and seldom a matter of cables. */
const EIO_MESSAGE =
  'the camera failed the request; try again, and if it always fails, the firmware lacks what it lists';

function messageFor(kind: FaultKind, errno: string | undefined): string {
  if (errno === undefined || !['transient', 'refused', 'unsupported'].includes(kind))
    return MESSAGES[kind];
  return `${errno === 'EIO' ? EIO_MESSAGE : MESSAGES[kind]} (${errno})`;
}

/** A camera's failure, in the camera's terms. */
export class CameraError extends Error {
  constructor(
    readonly kind: FaultKind,
    /** The errno's name, for bug reports. */
    readonly errno?: string,
    /** Nothing more should be asked of the camera in this pass. */
    readonly isFatal = kind === 'gone',
    message = messageFor(kind, errno),
  ) {
    super(message);
  }

  /** The same request may well succeed a moment later. A UVC camera says "not ready" with EBUSY. */
  get isTransient(): boolean {
    return !this.isFatal && ['transient', 'busy', 'not-ready'].includes(this.kind);
  }
}

/** EBUSY from a control of uvcvideo, which lets no program or stream hold one. */
export function notReadyFault(): CameraError {
  return new CameraError('busy', 'EBUSY', false, MESSAGES['not-ready']);
}

/** The kernel refuses every write at once for as long as that handle is open. */
export function priorityFault(): CameraError {
  const message =
    'in use: another program has taken "record" priority, which lets no other change the camera; try again when it has closed the camera';
  return new CameraError('busy', 'EBUSY', true, message);
}

/** What a failed ioctl means. Anything that is no system error is a bug, and is thrown again. */
export function ioctlFault(caught: unknown): CameraError {
  if (caught instanceof CameraError) return caught;
  const errno = errorCode(caught);
  if (errno === undefined || !/^(E[A-Z0-9]+|errno \d+)$/.test(errno)) throw caught;
  return new CameraError(
    KINDS.find(([, ...errnos]) => errnos.includes(errno))?.[0] ?? 'transient',
    errno,
    isUnreachable(caught),
  );
}

/** The same call, which rejects with a CameraError. */
export function translated<T>(call: Promise<T>): Promise<T> {
  return call.catch((caught: unknown) => {
    throw ioctlFault(caught);
  });
}

/** Only from open() does EACCES concern permissions. */
export function openFault(caught: unknown): CameraError {
  const errno = errorCode(caught);
  if (errno === 'EACCES' || errno === 'EPERM') return new CameraError('permission', errno);
  return errno === 'ENOENT' || errno === 'ENXIO'
    ? new CameraError('gone', errno)
    : ioctlFault(caught);
}

/** A caught CameraError or DiagnosticError, as diagnostics about the camera at `path`. */
export function faultDiagnostics(caught: unknown, path: string): readonly Diagnostic[] {
  if (!(caught instanceof CameraError)) return diagnosticsOf(caught);
  return [
    {
      ...error(
        caught.kind === 'permission' ? 'permission' : 'camera',
        `${path}: ${caught.message}`,
      ),
      camera: path,
    },
  ];
}
