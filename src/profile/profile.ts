import type { Format } from '../control/format.js';
import type { Literal } from '../control/literal.js';
import type { Value } from '../control/value.js';
import type { Location } from '../support/source.js';

/** One `name: value`, before any camera has said what either means. */
export interface Setting {
  readonly name: string;
  /** As it was typed, or a Value where the program has chosen it. */
  readonly value: Literal | Value;
  readonly optional?: boolean;
  readonly tolerance?: bigint;
  /** It came through a YAML merge key, so it yields to the settings written in its map. */
  readonly merged?: boolean | undefined;
  /** Absent for a value from the command line. */
  readonly nameAt?: Location;
  readonly valueAt?: Location;
}

/** The settings of one YAML map. Two that mean one control must agree; a later layer overrides. */
export type Layer = readonly Setting[];

export interface FormatSetting {
  readonly value: Format;
  readonly at: Partial<Record<keyof Format, Location>>;
}

/** The values and the format that a camera should have. Later layers win. */
export interface Desired {
  readonly layers: readonly Layer[];
  readonly format?: FormatSetting | undefined;
}

export const MATCH_KEYS = [
  'name',
  'driver',
  'usb',
  'serial',
  'port',
  'interface',
  'index',
  'bus',
  'path',
  'kind',
] as const;

export type MatchKey = (typeof MATCH_KEYS)[number];

/** Every key must hold. The values are text as it was typed. */
export type MatchRule = Readonly<Partial<Record<MatchKey, string>>>;

export interface Policies {
  readonly onDrift: 'report' | 'correct';
  readonly onStreamStart: 'reapply' | 'nudge' | 'ignore';
}

/** What one file asks for. */
export interface Part {
  /** The file's real path, by which it is known when it is extended again. */
  readonly realPath?: string;
  readonly controls: Layer;
  readonly scenes: ReadonlyMap<string, Layer>;
  readonly format?: FormatSetting | undefined;
  readonly policies: Partial<Policies>;
}

export interface Profile {
  readonly file: string;
  /** Whether the user named this file itself, rather than its folder. */
  readonly named: boolean;
  /** Any one rule must hold. `unknown` if the file is too broken to tell. */
  readonly match: readonly MatchRule[] | 'absent' | 'unknown';
  /** The `match` key, or else the file's start. */
  readonly at: Location;
  /** What it extends, in order, and last the file itself. */
  readonly parts: readonly Part[];
  /** Every file that it reads or tried to read, itself first. */
  readonly files: readonly string[];
  /** It has errors, and `parts` holds only what could be understood. */
  readonly broken: boolean;
}
