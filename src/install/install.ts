import { existsSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { isFolder } from '../profile/find-profiles.js';
import { type LoadedProfiles, loadProfiles } from '../profile/load-profiles.js';
import type { Profile } from '../profile/profile.js';
import { noProfiles } from '../operations/gather.js';
import {
  type Diagnostic,
  diagnosticsOf,
  error,
  fail,
  hasErrors,
  note,
  warning,
} from '../support/diagnostic.js';
import { SHELL_PIPE, STANDARD_INPUT } from '../support/read-source.js';
import { attempt } from '../support/system-error.js';
import { commitLive, requireRights, requireSystemd, start } from './activate.js';
import { type Change, commitUnder, contentAt, hasEffect, planWrite } from './changes.js';
import { planCopies } from './copy-profiles.js';
import { type Needs, needsOf } from './needs.js';
import { Places } from './places.js';
import { shellWord } from './quoting.js';
import { isPristine, stamp } from './stamp.js';
import {
  installedIn,
  ourLink,
  planRemovals,
  type Result,
  type UninstallOptions,
} from './uninstall.js';
import { generatedPaths, oneshotFiles, residentFiles } from './units.js';
import { camerasToVetOn, installedOverrides, vetProfiles } from './vet-profiles.js';

export interface InstallOptions extends UninstallOptions {
  readonly link?: string | undefined;
  readonly oneshot?: boolean | undefined;
  readonly device?: string | undefined;
}

function checkUsage(args: readonly string[], { link, oneshot, user }: InstallOptions): void {
  if (oneshot && user)
    fail('usage', '--oneshot needs a udev rule, which only root can add; leave out one of the two');
  if (link !== undefined && args.length > 0)
    fail('usage', '--link takes its profiles from the folder; name no others');
  if (args.some((arg) => arg === STANDARD_INPUT || SHELL_PIPE.test(arg)))
    fail('usage', 'an installed profile needs a name; save it to a file, and name that');
}

/** The folder to follow, on this machine's disk. */
function linkedFolder(places: Places, typed: string | undefined): string | undefined {
  if (typed === undefined) return undefined;
  const folder = [places.onDisk(resolve(typed)), resolve(typed)].find(isFolder);
  return folder ?? fail('usage', `--link needs a folder of profiles, and ${typed} is not one`);
}

interface FolderPlan extends Result {
  /** The profiles that the service will read where they lie now. */
  readonly inPlace: readonly Profile[];
}

/** The usual folder becomes a link too, if it is free, so that `check` and `scene` see the same. */
function planLink(places: Places, link: string, { profiles }: LoadedProfiles): FolderPlan {
  const path = places.onDisk(places.profiles);
  const present = contentAt(path);
  const isEmpty = !present?.link && attempt(() => readdirSync(path).length) === 0;
  const change = planWrite(path, { link }, present, isEmpty || ourLink(places) !== undefined);
  if (link === places.profiles) return { changes: [], diagnostics: [], inPlace: profiles };
  if (change.status !== 'kept') return { changes: [change], diagnostics: [], inPlace: profiles };
  const message = `the service follows ${link} alone, but other commands read ${path}; move that away and install again, or set CAMPROFILE_PATH=${shellWord(link)}`;
  return { changes: [], diagnostics: [warning('system', message)], inPlace: profiles };
}

function planFolder(places: Places, { profiles }: LoadedProfiles, force: boolean): FolderPlan {
  const path = places.onDisk(places.profiles);
  const isNew = ourLink(places) !== undefined;
  const { changes, staying } = planCopies(profiles, path, { force, isNew });
  const others = staying.filter(({ file }) => !profiles.some((it) => resolve(it.file) === file));
  return {
    changes: [...(isNew ? [{ path, status: 'removed' } as const] : []), ...changes],
    diagnostics: others
      .filter(({ broken, match }) => broken || match === 'absent')
      .map(({ file }) =>
        warning(
          'system',
          `${file} is also installed, and has errors; "camprofile doctor" shows them`,
        ),
      ),
    inPlace: staying,
  };
}

function planUnits(needs: Needs, link: string | undefined, options: InstallOptions): Change[] {
  const { places, node, script } = needs;
  const { oneshot, force = false } = options;
  const files = oneshot ? oneshotFiles(needs) : residentFiles(needs);
  const write = (path: string, wanted: { text: string } | { link: string }): Change => {
    const present = contentAt(places.onDisk(path));
    const isOurs = 'link' in wanted ? present?.link !== undefined : isPristine(present?.text);
    return planWrite(places.onDisk(path), wanted, present, force || isOurs);
  };
  const paths = files.map(({ path }) => path);
  return [
    ...planRemovals(places, paths, force),
    ...files.flatMap(({ path, body }) => [
      write(path, { text: stamp(body, { node, script, link }) }),
      ...(generatedPaths(places).get(path) ?? []).map((each) => write(each, { link: path })),
    ]),
  ];
}

function inTheWay({ path, status }: Change): Diagnostic[] {
  const message = `${path} was edited, or is not ours; move it away, or replace it with --force`;
  return status === 'kept' ? [error('file-exists', message)] : [];
}

function loadFor(args: readonly string[], folder: string): LoadedProfiles {
  if (args.length > 0) return loadProfiles(args);
  return existsSync(folder)
    ? loadProfiles([folder])
    : { profiles: [], diagnostics: [], incomplete: false };
}

/** An empty folder may be filled later, but whoever names one has probably named the wrong one. */
function emptiness(named: readonly string[], places: Places): Diagnostic {
  const message = `there is no profile in ${places.profiles} yet; add one with "${places.command('install')} FILE"`;
  return named.length > 0 ? noProfiles(named) : note('no-profile', message);
}

/** Validates and plans everything first: with any error, nothing is written. */
export async function install(args: readonly string[], options: InstallOptions): Promise<Result> {
  const { user = false, oneshot = false, force = false, root, dryRun } = options;
  checkUsage(args, options);
  const places = new Places(user, root);
  // With nothing named, an earlier link holds.
  const linked = linkedFolder(
    places,
    options.link ?? (args.length > 0 ? undefined : installedIn(places)?.link),
  );
  const link = linked && places.onTarget(linked);
  const loaded = loadFor(args, linked ?? places.onDisk(places.profiles));
  const cameras = await camerasToVetOn(options.device, root === undefined);
  const diagnostics = await vetProfiles(loaded, cameras, root === undefined);
  if (loaded.profiles.length === 0 && !hasErrors(diagnostics))
    diagnostics.push(emptiness(linked ? [linked] : args, places));
  if (hasErrors(diagnostics)) return { changes: [], diagnostics };

  const folder = link ? planLink(places, link, loaded) : planFolder(places, loaded, force);
  const needs = needsOf(places, linked, folder.inPlace);
  const changes = [...folder.changes, ...planUnits(needs, link, options)];
  diagnostics.push(
    ...installedOverrides([...loaded.profiles, ...folder.inPlace], cameras),
    ...folder.diagnostics,
    ...needs.diagnostics,
    ...changes.flatMap(inTheWay),
  );
  if (dryRun) return { changes, diagnostics };

  try {
    if (root === undefined) {
      requireSystemd(places);
      requireRights(places, 'install');
    }
  } catch (caught) {
    diagnostics.push(...diagnosticsOf(caught));
  }
  if (hasErrors(diagnostics)) return { changes: [], diagnostics };
  if (root !== undefined) {
    commitUnder(root, changes);
    return { changes, diagnostics };
  }
  commitLive(places, changes);
  return {
    changes,
    diagnostics: [...diagnostics, ...start(places, oneshot, changes.some(hasEffect))],
  };
}
