import type { Catalogue, CommandDefinition } from './command.js';

type Loader = () => Promise<{ command: CommandDefinition }>;

/** Every command, under what one wants to do, in the order of `--help`. A run loads only its own. */
export const GROUPS: Readonly<Record<string, Readonly<Record<string, Loader>>>> = {
  'Look at a camera': {
    list: () => import('./commands/list.js'),
    show: () => import('./commands/show.js'),
    get: () => import('./commands/get.js'),
  },
  'Change it now': {
    set: () => import('./commands/set.js'),
    reset: () => import('./commands/reset.js'),
  },
  'Make a profile': {
    save: () => import('./commands/save.js'),
    lock: () => import('./commands/lock.js'),
    tune: () => import('./commands/tune.js'),
    import: () => import('./commands/import.js'),
    validate: () => import('./commands/validate.js'),
  },
  'Use a profile': {
    apply: () => import('./commands/apply.js'),
    check: () => import('./commands/check.js'),
    scene: () => import('./commands/scene.js'),
  },
  'Keep the settings': {
    install: () => import('./commands/install.js'),
    uninstall: () => import('./commands/uninstall.js'),
    watch: () => import('./commands/watch.js'),
    doctor: () => import('./commands/doctor.js'),
  },
  'Set up an editor or a shell': {
    schema: () => import('./commands/schema.js'),
    completion: () => import('./commands/completion.js'),
  },
};

export const COMMANDS: ReadonlyMap<string, Loader> = new Map(
  Object.values(GROUPS).flatMap((group) => Object.entries(group)),
);

export async function loadCommands(): Promise<Catalogue> {
  const entries = [...COMMANDS].map(
    async ([name, load]) => [name, (await load()).command] as const,
  );
  return new Map(await Promise.all(entries));
}
