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
import { planCopies } from './copy-profiles.js';
import { commitUnder, contentAt, type FileChange, hasEffect, planWrite } from './file-changes.js';
import { InstallPaths } from './paths.js';
import { planUnits } from './plan-units.js';
import { shellWord } from './quoting.js';
import { serviceFilesOf } from './service-files.js';
import { installedIn, ourLink, type Result, type UninstallOptions } from './uninstall.js';
import { camerasToVetOn, vetProfiles } from './vet-profiles.js';
import { ensureCodeCache } from './warm-up.js';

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
function linkedFolder(paths: InstallPaths, typed: string | undefined): string | undefined {
  if (typed === undefined) return undefined;
  const folder = [paths.onDisk(resolve(typed)), resolve(typed)].find(isFolder);
  return folder ?? fail('usage', `--link needs a folder of profiles, and ${typed} is not one`);
}

interface FolderPlan extends Result {
  /** The profiles that the service will read where they are. */
  readonly inPlace: readonly Profile[];
}

/** The usual folder becomes a link too, if it is free, so that `check` and `scene` see the same. */
function planLink(paths: InstallPaths, link: string, { profiles }: LoadedProfiles): FolderPlan {
  const path = paths.onDisk(paths.profiles);
  const present = contentAt(path);
  const isEmpty = !present?.link && attempt(() => readdirSync(path).length) === 0;
  const change = planWrite(path, { link }, present, isEmpty || ourLink(paths) !== undefined);
  if (link === paths.profiles) return { changes: [], diagnostics: [], inPlace: profiles };
  if (change.status !== 'kept') return { changes: [change], diagnostics: [], inPlace: profiles };
  const message = `the service follows ${link} alone, but other commands read ${path}; move that away and install again, or set CAMPROFILE_PATH=${shellWord(link)}`;
  return { changes: [], diagnostics: [warning('system', message)], inPlace: profiles };
}

function planFolder(paths: InstallPaths, { profiles }: LoadedProfiles, force: boolean): FolderPlan {
  const path = paths.onDisk(paths.profiles);
  const isNew = ourLink(paths) !== undefined;
  const { changes, staying, diagnostics } = planCopies(profiles, path, { force, isNew });
  const others = staying.filter(({ file }) => !profiles.some((it) => resolve(it.file) === file));
  return {
    changes: [...(isNew ? [{ path, status: 'removed' } as const] : []), ...changes],
    diagnostics: diagnostics.concat(
      others
        .filter(({ broken, match }) => broken || match === 'absent')
        .map(({ file }) =>
          warning(
            'system',
            `${file} is also installed, and has errors; "camprofile doctor" shows them`,
          ),
        ),
    ),
    inPlace: staying,
  };
}

function inTheWay({ path, status }: FileChange): Diagnostic[] {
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
function emptiness(named: readonly string[], paths: InstallPaths): Diagnostic {
  const message = `there is no profile in ${paths.profiles} yet; add one with "${paths.command('install')} FILE"`;
  return named.length > 0 ? noProfiles(named) : note('no-profile', message);
}

/** Validates and plans everything first: with any error, nothing is written. */
export async function install(args: readonly string[], options: InstallOptions): Promise<Result> {
  const { user = false, oneshot = false, force = false, root, dryRun } = options;
  checkUsage(args, options);
  const paths = new InstallPaths(user, root);
  // With nothing named, an earlier link holds.
  const linked = linkedFolder(
    paths,
    options.link ?? (args.length > 0 ? undefined : installedIn(paths)?.link),
  );
  const link = linked && paths.onTarget(linked);
  const loaded = loadFor(args, linked ?? paths.onDisk(paths.profiles));
  const folder = hasErrors(loaded.diagnostics)
    ? { changes: [], diagnostics: [], inPlace: [] }
    : link
      ? planLink(paths, link, loaded)
      : planFolder(paths, loaded, force);
  const cameras = await camerasToVetOn(options.device, root === undefined);
  const diagnostics = await vetProfiles(loaded, folder.inPlace, cameras, root === undefined);
  if (loaded.profiles.length === 0 && !hasErrors(diagnostics))
    diagnostics.push(emptiness(linked ? [linked] : args, paths));
  if (hasErrors(diagnostics)) return { changes: [], diagnostics };

  const service = serviceFilesOf(paths, linked, folder.inPlace);
  const changes = [...folder.changes, ...planUnits(service, { link, oneshot, force })];
  diagnostics.push(...folder.diagnostics, ...service.diagnostics, ...changes.flatMap(inTheWay));
  if (dryRun) return { changes, diagnostics };

  try {
    if (root === undefined) {
      requireSystemd(paths);
      requireRights(paths, 'install');
    }
  } catch (caught) {
    diagnostics.push(...diagnosticsOf(caught));
  }
  if (hasErrors(diagnostics)) return { changes: [], diagnostics };
  if (root !== undefined) {
    commitUnder(root, changes);
    return { changes, diagnostics };
  }
  commitLive(paths, changes);
  if (!user) ensureCodeCache(oneshot ? 'apply' : 'watch');
  return {
    changes,
    diagnostics: [...diagnostics, ...start(paths, oneshot, changes.some(hasEffect))],
  };
}
