import { basename } from 'node:path';
import type { MatchRule } from '../profile/profile.js';

/** A camera, as a file refers to it. */
export interface CameraReference {
  /** Equal for two mentions of one camera. */
  readonly key: string;
  /** Tells its profile from the others of the same file. */
  readonly name: string;
  /** Any one must hold. None if the file does not identify the camera. */
  readonly rules: readonly MatchRule[];
  /** What may tell it from another camera with the same rules, the best first. */
  readonly places?: readonly MatchRule[];
  /** What the user should know about how well the rules fit. */
  readonly doubt?: string | undefined;
}

/** The node that v4l2-ctl and the others open unless told otherwise. */
export const DEFAULT_NODE = '/dev/video0';

export function unidentified(reference: string): CameraReference {
  const doubt = `the camera is given as ${reference}, which does not say which it is`;
  return { key: reference, name: basename(reference), rules: [], doubt };
}

/**
 * udev joins maker, model and serial with the character that also replaces their spaces. They come
 * apart with certainty only where it fell back on the USB ids, as it does for Logitech.
 */
function identityInLink(link: string): MatchRule {
  const [, vendor, rest = ''] = /^usb-([0-9a-f]{4})_(.+)-video-index\d+$/.exec(link) ?? [];
  const product = /^([0-9a-f]{4})(_|$)/.exec(rest)?.[1];
  const serial = /_([0-9A-F]{8})$/.exec(rest)?.[1];
  return { ...(vendor && product && { usb: `${vendor}:${product}` }), ...(serial && { serial }) };
}

/** The camera at a node, a link, `video2` or `2`. */
export function cameraAt(device: string): CameraReference {
  const number = /^(?:video)?(\d{1,3})$/.exec(device)?.[1];
  const path = number === undefined ? device : `/dev/video${Number(number)}`;
  if (/^\/dev\/video(\[0-9\])?[*?]$/.test(path)) return { key: path, name: 'any', rules: [{}] };
  if (!/^\/[^*?[]+$/.test(path) || path.length > 1024) return unidentified(device);
  const link = basename(path);
  const rule: MatchRule = {
    ...identityInLink(link),
    path,
    ...(link.includes('subdev') && { kind: 'subdev' }),
  };
  const doubt = /^(video|v4l-subdev)\d+$/.test(link)
    ? `${path} may be another camera after a replug or a reboot`
    : undefined;
  return { key: path, name: link.replace(/^usb-|-video-index0$/g, ''), rules: [rule], doubt };
}
