import type { Location } from '../../support/source.js';
import { cameraAt, type CameraReference, unidentified } from '../camera-reference.js';
import type { Finding } from '../finding.js';
import { isResolved, readable, unresolved, unresolvedReason } from './unresolved.js';

export interface Arg {
  readonly text: string;
  readonly at: Location;
}

/** What a program sets, given the arguments after its name. */
export type Tool = (args: readonly Arg[]) => Finding[];

/**
 * A word that only a run could tell, and that may hold any options, the camera's too. The script's
 * own arguments are not such a word, since it is followed as if it had none.
 */
export const UNKNOWN_OPTIONS = new RegExp(`^(?!${unresolved('$1')}$)\\0[0-9a-f_]*\\0$`);

export function cameraNamed(device: string | undefined): CameraReference | undefined {
  if (device === undefined) return undefined;
  return isResolved(device) ? cameraAt(device) : { ...unidentified(readable(device)), key: device };
}

/** Leaves out a finding of which a part is not known, and says which part. */
export function withoutMarks(finding: Finding): Finding {
  const { kind, name, typed } = finding;
  const why = unresolvedReason(name + (typed ?? ''));
  if (why === undefined) return finding;
  return {
    ...finding,
    kind: isResolved(name) ? kind : 'other',
    name: readable(name),
    typed: typed && readable(typed),
    meaning: { leftOut: why },
  };
}
