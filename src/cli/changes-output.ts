import { printable } from '../support/printable.js';
import { type FileChange, hasEffect, isChange } from '../install/file-changes.js';
import type { Result } from '../install/uninstall.js';
import type { OptionDefinition, Output } from './command.js';
import { type Cell, stdout, table } from './terminal.js';

/** What `install` and `uninstall` share. */
export const PATH_OPTIONS: readonly OptionDefinition[] = [
  { flags: '--user', summary: "the current user's service, not the system's" },
  { flags: '--root <dir>', summary: 'change files under this folder, and start or stop nothing' },
];

function preview({ path, status, text, link }: FileChange): string[] {
  const verdict = status === 'unchanged' || status === 'kept' ? status : `to be ${status}`;
  const title = stdout.paint('bold', `# ${path}${link ? ` -> ${link}` : ''} (${verdict})`);
  return text === undefined ? [title] : [title, ...text.split('\n').map(printable)];
}

/** Both views of what was done to files. `summary` is the last line, after a success. */
export function changesOutput(
  { changes, diagnostics }: Result,
  dryRun: boolean | undefined,
  summary: string | undefined,
): Output {
  const rows = changes
    .filter(isChange)
    .map(({ path, status, link }): Cell[] => [
      ['green', status],
      link ? `${path} -> ${link}` : path,
    ]);
  return {
    text: () =>
      dryRun
        ? changes.flatMap(preview)
        : [...table(rows, ''), ...(summary === undefined ? [] : [printable(summary)])],
    json: () => ({
      changed: !dryRun && changes.some(hasEffect),
      files: changes.map(({ path, status }) => ({ path, status })),
    }),
    diagnostics,
  };
}
