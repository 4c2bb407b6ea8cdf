import type { Catalogue, CommandDefinition } from './command.js';

type Loader = () => Promise<{ command: CommandDefinition }>;

/** Every command, in the order of `--help`. A run loads only its own. */
export const COMMANDS: ReadonlyMap<string, Loader> = new Map<string, Loader>([
  ['list', () => import('./commands/list.js')],
  ['show', () => import('./commands/show.js')],
  ['save', () => import('./commands/save.js')],
  ['validate', () => import('./commands/validate.js')],
  ['check', () => import('./commands/check.js')],
  ['apply', () => import('./commands/apply.js')],
  ['set', () => import('./commands/set.js')],
  ['reset', () => import('./commands/reset.js')],
  ['watch', () => import('./commands/watch.js')],
  ['scene', () => import('./commands/scene.js')],
  ['install', () => import('./commands/install.js')],
  ['uninstall', () => import('./commands/uninstall.js')],
  ['doctor', () => import('./commands/doctor.js')],
  ['import', () => import('./commands/import.js')],
  ['tune', () => import('./commands/tune.js')],
  ['schema', () => import('./commands/schema.js')],
  ['completion', () => import('./commands/completion.js')],
]);

export async function loadCommands(): Promise<Catalogue> {
  const entries = [...COMMANDS].map(
    async ([name, load]) => [name, (await load()).command] as const,
  );
  return new Map(await Promise.all(entries));
}
