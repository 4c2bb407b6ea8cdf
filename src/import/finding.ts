import type { Control } from '../control/control.js';
import { scalar, type ScalarLiteral } from '../control/literal.js';
import type { Location, Source } from '../support/source.js';
import type { CameraReference } from './camera-reference.js';

/** What a value in another tool's file comes to. */
export type Meaning =
  /** `caveat` says how it differs from what was typed. */
  | { readonly literal: ScalarLiteral; readonly caveat?: string | undefined }
  /** It counts from the control's limits, so only a camera can tell. `relative` says so. */
  | { readonly relative: string; readonly scale: (control: Control) => bigint | undefined }
  | { readonly leftOut: string };

/** One thing that a file sets, or that it holds and a profile cannot. */
export interface Finding {
  readonly kind: 'control' | 'format' | 'other';
  /** A control's name in any spelling, a key of `format`, or a few words for anything else. */
  readonly name: string;
  /** The value as the file has it. */
  readonly typed?: string | undefined;
  readonly meaning: Meaning;
  readonly at: Location;
  /** Absent where the file does not say which camera. */
  readonly camera?: CameraReference | undefined;
  readonly scene?: string | undefined;
  /** The branches that it lies in, outermost first, where only a run could tell if they are taken. */
  readonly conditions?: readonly Location[];
  /** Why the value may be wrong, though it probably is not. */
  readonly doubt?: string | undefined;
  /** What the file tells of the control itself. */
  readonly control?: Control;
  /** It was set only on a camera that has it. */
  readonly isOptional?: boolean;
  /** The tool chose it where it could, without being told to. */
  readonly isPreference?: boolean;
}

/** One kind of file. */
export interface Reader {
  /** For `--from`. */
  readonly name: string;
  /** What it reads, in a few words. */
  readonly title: string;
  /** Why a setting that it passes over is not read, where that lies in the kind of file. */
  readonly cause?: string;
  /** Fits what looks like a setting in this kind of file, and is none. */
  readonly lookalikes?: RegExp;
  recognises(source: Source): boolean;
  /** In the order in which the tool applied them. Throws nothing but a DiagnosticError. */
  read(source: Source): Finding[];
}

export const ACTION = 'it is an action, not a setting; "camprofile set" performs those';

export function plain(value: bigint | number | string, caveat?: string): Meaning {
  return { literal: scalar(String(value)), caveat };
}

export function setting(name: string, typed: string, meaning: Meaning, at: Location): Finding {
  return { kind: 'control', name, typed, meaning, at };
}

export function leftOut(what: string, why: string, at: Location): Finding {
  return { kind: 'other', name: what, meaning: { leftOut: why }, at };
}

export function isKept({ meaning }: Finding): boolean {
  return !('leftOut' in meaning);
}

export function aimedAt(
  camera: CameraReference | undefined,
  findings: readonly Finding[],
): Finding[] {
  return findings.map((finding) => ({ ...finding, camera }));
}

export function inScene(scene: string | undefined, findings: readonly Finding[]): Finding[] {
  return findings.map((finding) => ({ ...finding, scene }));
}

/** Findings in a piece of text, placed in the file that the piece came from. */
export function relocated(
  findings: readonly Finding[],
  place: (at: Location) => Location,
): Finding[] {
  return findings.map((finding) => ({
    ...finding,
    at: place(finding.at),
    conditions: finding.conditions?.map(place) ?? [],
  }));
}

/**
 * What commands set that a user runs one at a time: a scene each, unless there is only one. One
 * without a name always runs.
 */
export function asScenes(
  commands: readonly (readonly [name: string | undefined, findings: readonly Finding[]])[],
): Finding[] {
  const setters = commands.filter(([, own]) => own.some(({ kind }) => kind !== 'other'));
  const isSeveral = new Set(setters.map(([name]) => name)).size > 1;
  return commands.flatMap(([name, own]) => inScene(isSeveral ? name : undefined, own));
}
