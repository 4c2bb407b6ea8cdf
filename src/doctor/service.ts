/** Whether anything will set the cameras after the next boot, and from these very profiles. */
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../../package.json' with { type: 'json' };
import type { Camera } from '../camera/camera.js';
import { watchClaims } from '../runtime-state/claims.js';
import { loadProfiles } from '../profile/load-profiles.js';
import type { Profile } from '../profile/profile.js';
import type { Gathered } from '../operations/gather.js';
import { type Diagnostic, error, warning } from '../support/diagnostic.js';
import { attempt } from '../support/system-error.js';
import { ALL_UNITS, serviceFindings } from '../install/activate.js';
import { contentAt } from '../install/file-changes.js';
import { originalsOf } from '../install/copy-profiles.js';
import { unreadableProfiles } from '../install/service-files.js';
import { InstallPaths, PLUG_UNIT, realPath, RULE, SERVICE } from '../install/paths.js';
import { shellWord } from '../install/quoting.js';
import { hasSystemd, lastLogLines, systemctl, unitsIn } from '../install/systemd.js';
import { installedIn } from '../install/uninstall.js';
import { isOpenToVideo, openToVideo } from './access.js';
import { copyFindings } from './copies.js';
import { standbyFindings } from './daemons.js';
import { type Check, textOf, withFix } from './finding.js';
import { checkHooks } from './hooks.js';

interface Installation {
  readonly paths: InstallPaths;
  readonly isOneshot: boolean;
  /** Where it takes its profiles from. */
  readonly folder: string;
}

export function installations(): Installation[] {
  return [new InstallPaths(false), new InstallPaths(true)].flatMap((paths) => {
    const has = (unit: string): boolean => contentAt(join(paths.units, unit)) !== undefined;
    if (!has(SERVICE) && !has(PLUG_UNIT)) return [];
    return [
      { paths, isOneshot: !has(SERVICE), folder: installedIn(paths)?.link ?? paths.profiles },
    ];
  });
}

const installAgain = ({ paths, isOneshot, folder }: Installation): string =>
  `${paths.command('install')}${isOneshot ? ' --oneshot' : ''}${realPath(folder) === realPath(paths.profiles) ? '' : ` --link ${shellWord(folder)}`}`;

function stateOf(installation: Installation): { summary: string; findings: Diagnostic[] } {
  const { paths, isOneshot } = installation;
  const command = paths.isUser ? 'systemctl --user' : 'sudo systemctl';
  const problem = (message: string, ...fix: string[]): Diagnostic =>
    withFix(error('system', message), ...fix);
  const failed = unitsIn(paths, 'failed', ...ALL_UNITS).map((unit) =>
    problem(
      `${unit} failed; fix what its log names, and run "${command} restart ${unit}":`,
      ...lastLogLines(paths, [unit]),
    ),
  );
  if (isOneshot) {
    const noRule = problem(
      `${RULE} is missing, so nothing starts the units; run:`,
      installAgain(installation),
    );
    return {
      summary: 'udev starts a unit for each camera',
      findings: existsSync(RULE) ? failed : [noRule, ...failed],
    };
  }
  const name = `${paths.isUser ? 'your ' : ''}${SERVICE}`;
  const { ok, lines } = systemctl(
    paths,
    'show',
    '--property=ActiveState,SubState,UnitFileState',
    SERVICE,
  );
  if (!ok) {
    const message = `systemd does not say how ${name} is; run this from a login of your own, on the machine itself`;
    return {
      summary: `${name} is installed`,
      findings: [withFix(warning('system', message), ...lines)],
    };
  }
  const property = (key: string): string =>
    lines.find((line) => line.startsWith(`${key}=`))?.slice(key.length + 1) ?? '';
  const [state, enabled] = [property('ActiveState'), property('UnitFileState')];
  const findings = [...failed];
  if (state === 'active') findings.push(...serviceFindings(paths));
  else if (property('SubState').startsWith('auto-restart'))
    findings.push(
      problem(`${name} keeps failing; fix what its log names:`, ...lastLogLines(paths, [SERVICE])),
    );
  else if (state === 'inactive')
    findings.push(problem(`${name} is not running; run:`, `${command} start camprofile`));
  if (enabled !== 'enabled')
    findings.push(
      problem(
        `${name} is ${enabled || 'not loaded'}, so it will not start by itself; run:`,
        `${command} ${enabled.startsWith('masked') ? 'unmask' : 'enable'} camprofile`,
      ),
    );
  return { summary: `${name} is ${state} and ${enabled || 'not loaded'}`, findings };
}

function programFindings(installation: Installation): Diagnostic[] {
  const installed = installedIn(installation.paths);
  if (!installed) return [];
  // In a home folder that is closed to us, a file may well be there.
  const isGone = (path: string): boolean =>
    attempt(() => !statSync(path, { throwIfNoEntry: false })) ?? false;
  if (isGone(installation.folder)) {
    const message = `the service's profiles were in ${installation.folder}, which is gone; put it back, or install them again`;
    return [error('system', message)];
  }
  const gone = [installed.node, installed.script].find(isGone);
  if (gone !== undefined)
    return [
      withFix(
        error('system', `the service needs ${gone}, which is gone; run:`),
        installAgain(installation),
      ),
    ];
  const message = `the service was installed by camprofile ${installed.version}, and this is ${manifest.version}; run:`;
  return installed.version === manifest.version
    ? []
    : [withFix(warning('system', message), installAgain(installation))];
}

/** What the system's service, which is neither root nor us, cannot open. */
function permissionFindings(
  { paths, folder }: Installation,
  own: readonly Profile[],
  cameras: readonly Camera[],
): Diagnostic[] {
  if (paths.isUser) return [];
  const closed = cameras.filter(({ path }) => !isOpenToVideo(path));
  return [
    ...closed.map(({ path }) =>
      withFix(
        error(
          'permission',
          `the service opens cameras as a member of the group video, which may not open ${path}; run:`,
        ),
        ...openToVideo(path),
      ),
    ),
    ...unreadableProfiles(folder, own),
  ];
}

function editFindings(
  { paths, isOneshot, folder }: Installation,
  own: readonly Profile[],
): Diagnostic[] {
  const install = `${paths.command('install')}${isOneshot ? ' --oneshot' : ''}`;
  return originalsOf(folder)
    .filter(({ isNewer }) => isNewer)
    .map(({ from, copy }) => {
      const what = own.some(({ file }) => file === copy) ? shellWord(from) : 'PROFILE';
      return withFix(
        warning(
          'system',
          `${from} has changed since it was installed, and the service reads the copy, ${copy}; run:`,
        ),
        `${install} ${what}`,
      );
    });
}

function notInstalled({ byCamera }: Gathered): Check {
  const daemon = [...byCamera.keys()].flatMap(watchClaims)[0];
  const summary = `not installed${daemon ? `; "camprofile watch" runs as pid ${daemon.pid}` : ''}`;
  const wayOut = hasSystemd()
    ? 'run "sudo camprofile install PROFILE"'
    : 'have your init system or container run "camprofile watch"';
  const message = `nothing sets the cameras after a reboot, and most forget their settings; ${wayOut}`;
  return { topic: 'service', summary, findings: [warning('system', message)] };
}

function checkInstallations(found: readonly Installation[], gathered: Gathered): Check {
  const [first] = found;
  if (!first) return checkHooks() ?? notInstalled(gathered);
  const cameras = [...gathered.byCamera.keys()];
  const parts = found.map((installation) => {
    const own = existsSync(installation.folder) ? loadProfiles([installation.folder]).profiles : [];
    const { summary, findings } = stateOf(installation);
    return {
      own,
      summary,
      findings: [
        ...programFindings(installation),
        ...findings,
        ...permissionFindings(installation, own, cameras),
        ...editFindings(installation, own),
      ],
    };
  });
  const read = [
    ...parts.flatMap(({ own }) => own.flatMap(({ files }) => files)),
    ...found.flatMap(({ folder }) => originalsOf(folder).map(({ from }) => from)),
  ].map(textOf);
  const unread = gathered.profiles
    .filter(({ file }) => !read.includes(textOf(file)))
    .map(({ file }) =>
      warning('system', `the service does not read ${file}; put it in ${first.folder}`),
    );
  const message =
    'the system and you each have a service, and only one keeps a camera; run "camprofile uninstall --user"';
  return {
    topic: 'service',
    summary: parts.map(({ summary }) => summary).join('; '),
    findings: [
      ...parts.flatMap(({ findings }) => findings),
      ...unread,
      ...(found.length > 1 ? [warning('daemon', message)] : []),
    ],
  };
}

export function checkService(gathered: Gathered): Check {
  const found = installations();
  const check = checkInstallations(found, gathered);
  const scripts = found.flatMap(({ paths }) => installedIn(paths)?.script ?? []);
  const standby = gathered.selection.cameras.flatMap(standbyFindings);
  return { ...check, findings: [...check.findings, ...standby, ...copyFindings(scripts)] };
}
