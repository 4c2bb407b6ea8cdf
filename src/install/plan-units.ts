import { contentAt, type FileChange, planWrite } from './file-changes.js';
import { isPristine, stamp } from './stamp.js';
import { planRemovals } from './uninstall.js';
import { generatedPaths, oneshotFiles, residentFiles, type Setup } from './units.js';

interface UnitOptions {
  /** The folder that `--link` named. */
  readonly link: string | undefined;
  readonly oneshot: boolean;
  readonly force: boolean;
}

/** Writes and enables one kind of installation, and removes the other. */
export function planUnits(setup: Setup, { link, oneshot, force }: UnitOptions): FileChange[] {
  const { paths, node, script } = setup;
  const files = oneshot ? oneshotFiles(setup) : residentFiles(setup);
  const write = (path: string, wanted: { text: string } | { link: string }): FileChange => {
    const present = contentAt(paths.onDisk(path));
    const isOurs = 'link' in wanted ? present?.link !== undefined : isPristine(present?.text);
    return planWrite(paths.onDisk(path), wanted, present, force || isOurs);
  };
  const wanted = files.map(({ path }) => path);
  return [
    ...planRemovals(paths, wanted, force),
    ...files.flatMap(({ path, body }) => [
      write(path, { text: stamp(body, { node, script, link }) }),
      ...(generatedPaths(paths).get(path) ?? []).map((each) => write(each, { link: path })),
    ]),
  ];
}
