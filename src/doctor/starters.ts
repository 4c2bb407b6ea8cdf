/** What udev, systemd, cron and the desktop run by themselves. Files are only read. */
import { basename, join } from 'node:path';
import { userConfigFolder } from '../profile/find-profiles.js';
import { type Location, Source } from '../support/source.js';
import { RULE } from '../install/paths.js';
import { shellWord } from '../install/quoting.js';
import { namesIn, textOf } from './finding.js';

/** A file that the system runs commands from. */
interface Starter {
  readonly path: string;
  /** The lines that hold commands. */
  readonly commands: RegExp;
  readonly fix: string;
}

/** By name. As for udev and systemd, a file hides those of its name in later folders. */
function filesIn(folders: readonly string[]): Map<string, string> {
  return new Map(
    [...folders]
      .reverse()
      .flatMap((folder) => namesIn(folder).map((name) => [name, join(folder, name)] as const)),
  );
}

const systemFolders = (root: string, name: string): string[] =>
  ['etc', 'run', 'usr/local/lib', 'usr/lib', 'lib'].map((top) => join(root, top, name));

/** The services that are enabled, or that a rule or an enabled timer or path starts. */
function unitsIn(
  folders: readonly string[],
  wanted: readonly string[],
  disable: string,
): Starter[] {
  const files = filesIn(folders);
  const enabled = folders.flatMap((folder) =>
    namesIn(folder)
      .filter((name) => /\.(wants|requires)$/.test(name))
      .flatMap((name) => namesIn(join(folder, name))),
  );
  return [...wanted, ...enabled].flatMap((unit) => {
    const service = unit.replace(/\.(timer|path)$/, '.service');
    const path = files.get(service) ?? files.get(service.replace(/@.*\./, '@.'));
    if (path === undefined || /^camprofile(@.*|-resume)?\.service$/.test(service)) return [];
    const fix = wanted.includes(unit)
      ? 'remove the udev rule that starts it'
      : `run "${disable} ${shellWord(unit)}"`;
    return [{ path, commands: /^\s*Exec\w+\s*=/, fix }];
  });
}

function starters(root: string): Starter[] {
  const config = join(root, userConfigFolder());
  const rules = [...filesIn(systemFolders(root, 'udev/rules.d')).values()].filter(
    (path) => path.endsWith('.rules') && path !== join(root, RULE),
  );
  const wanted = rules.flatMap((path) =>
    [...textOf(path).matchAll(/^[^#\n]*SYSTEMD_(?:USER_)?WANTS\}\s*\+?=\s*"([^"]*)"/gm)].flatMap(
      ([, units = '']) => units.split(' '),
    ),
  );
  const scripts = [
    ...['etc/rc.local', 'etc/crontab'].map((path) => join(root, path)),
    ...['etc/cron.d', 'var/spool/cron/crontabs', 'usr/lib/systemd/system-sleep'].flatMap((path) => [
      ...filesIn([join(root, path)]).values(),
    ]),
  ];
  const fix = 'remove that line';
  return [
    ...rules.map((path) => ({
      path,
      commands: /\b(RUN|PROGRAM|IMPORT)\b/,
      fix: `${fix} from the udev rule`,
    })),
    ...unitsIn(systemFolders(root, 'systemd/system'), wanted, 'sudo systemctl disable --now'),
    ...unitsIn(
      [join(config, 'systemd/user'), ...systemFolders(root, 'systemd/user')],
      wanted,
      'systemctl --user disable --now',
    ),
    ...scripts.map((path) => ({ path, commands: /./, fix })),
    ...[...filesIn([join(config, 'autostart')]).values()].map((path) => ({
      path,
      commands: /^Exec\s*=/,
      fix: 'remove that file',
    })),
  ];
}

/** Lines with their continuations, without the comments. */
function linesOf(text: string): RegExpExecArray[] {
  return [...text.matchAll(/^(?![ \t]*#)(?:.*\\\n)*.+/gm)];
}

const runsAny = (patterns: readonly RegExp[], line: string): boolean =>
  patterns.some((pattern) => pattern.test(line.replaceAll('\\\n', ' ')));

export interface Found {
  readonly line: string;
  readonly at: Location;
  /** The script that the line runs the command through, if any. */
  readonly script: string | undefined;
  /** How to stop it. */
  readonly fix: string;
}

/** The lines that run such a command, themselves or through a script that they name. */
export function findCommands(patterns: readonly RegExp[], root: string): Found[] {
  const scriptRuns = (path: string): boolean => {
    const text = textOf(join(root, path));
    return !text.includes('\0') && linesOf(text).some(([line]) => runsAny(patterns, line));
  };
  return [...new Map(starters(root).map((each) => [each.path, each])).values()].flatMap(
    (starter) => {
      const text = textOf(starter.path);
      return linesOf(text).flatMap(({ 0: line, index: offset }) => {
        if (!starter.commands.test(line)) return [];
        const isDirect = runsAny(patterns, line);
        const paths = line.match(/\/(?!(?:dev|proc|sys)\/)[\w./@+-]+/g) ?? [];
        const script = isDirect
          ? undefined
          : paths.find((path) => !basename(path).startsWith('camprofile') && scriptRuns(path));
        return isDirect || script
          ? [{ line, at: new Source(starter.path, text).at(offset), script, fix: starter.fix }]
          : [];
      });
    },
  );
}
