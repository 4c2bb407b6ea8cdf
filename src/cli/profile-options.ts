import type { OptionDefinition } from './command.js';

export interface ProfileOptions {
  readonly strict?: boolean;
  readonly scene?: string;
  readonly missingOk?: boolean;
}

/** What `check` and `apply` share. */
export const PROFILE_OPTIONS: readonly OptionDefinition[] = [
  { flags: '--scene <name>', summary: 'use this scene, for this run only' },
  { flags: '--strict', summary: 'fail if any setting is skipped, or cannot be read' },
  {
    flags: '--missing-ok',
    summary: 'succeed silently when nothing matches, or the node is not a camera',
  },
];
