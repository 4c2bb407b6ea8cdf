import type { Diagnostic } from '../support/diagnostic.js';

export const EXIT = { done: 0, error: 1, drift: 2, noCamera: 3 } as const;

export interface CommonOptions {
  readonly device?: string;
  readonly json?: boolean;
}

/** What a command has to say. Only the view that was asked for is made. */
export interface Output {
  /** Lines for standard output. Text from a file or a device must have been through printable(). */
  readonly text?: () => readonly string[];
  /** Fields for the JSON document, beside or over `version`, `changed` and `cameras`. */
  readonly json?: () => object;
  readonly diagnostics?: readonly Diagnostic[];
  /** Diagnostics must then say which camera they are about. */
  readonly severalCameras?: boolean;
  /** The exit code if there is no error among the diagnostics. */
  readonly exitCode?: number;
  /** The command has printed its own results, in either form. */
  readonly printed?: boolean;
}

export interface OptionDefinition {
  /** As commander takes them: `-o, --output <file>`. */
  readonly flags: string;
  readonly summary: string;
  readonly choices?: readonly string[];
}

/** A command, as `--help`, the man page and shell completion all know it. */
export interface CommandDefinition<Options = never> {
  /** As commander takes them: `[profile...]`. */
  readonly operands?: string;
  readonly summary: string;
  readonly description?: string;
  readonly options?: readonly OptionDefinition[];
  readonly examples: readonly string[];
  run(
    operands: string[],
    options: Options & CommonOptions,
    catalogue: () => Promise<Catalogue>,
  ): Promise<Output>;
}

/** Every command, by name. */
export type Catalogue = ReadonlyMap<string, CommandDefinition>;

export const COMMON_OPTIONS: readonly OptionDefinition[] = [
  {
    flags: '-d, --device <device>',
    summary: 'a node, a link, a number, a part of a name, or a file that describes a camera',
  },
  { flags: '--json', summary: 'print the result as JSON' },
];
