/** The way out for a command line that is right for another tool, or mistyped. */
import { quote } from '../control/spelling.js';
import { nearest } from '../control/suggest.js';
import { COMMANDS } from './commands.js';

const LOOK_AT_DRIFT = '"camprofile check" shows how the cameras differ from their profiles';

/** What other tools call our commands. Spelling alone would suggest a wrong one, or none. */
// prettier-ignore
const OTHER_NAMES: readonly (readonly [names: readonly string[], hint: string])[] = [
  [['diff', 'drift', 'verify'], LOOK_AT_DRIFT],
  [['status'], `${LOOK_AT_DRIFT}, and "camprofile doctor" looks at the service too`],
  [['plan', 'dry-run'], '"camprofile apply --dry-run" shows what would change'],
  [['edit', 'gui', 'preview'], '"camprofile tune" edits a profile beside a live picture, and any text editor will do too'],
  [['help'], '"camprofile --help" lists the commands'],
  [['version'], '"camprofile --version" prints the version'],
  [['ls', 'devices', 'cameras'], '"camprofile list" lists the cameras'],
  [['info', 'controls', 'describe'], '"camprofile show" shows the controls'],
  [['init', 'export', 'dump'], '"camprofile save -o FILE" writes the settings as a profile'],
  [['load', 'restore'], '"camprofile apply FILE" sets the cameras as a profile says'],
  [['start', 'daemon', 'enable'], '"camprofile install FILE" keeps the settings, and "camprofile watch" does so in a terminal'],
];

export function unknownCommand(typed: string): string {
  const known = OTHER_NAMES.find(([names]) => names.includes(typed.toLowerCase()))?.[1];
  const [near] = nearest(typed, [...COMMANDS.keys()]);
  const wayOut =
    known ?? (near ? `did you mean ${near}?` : '"camprofile --help" lists the commands');
  return `there is no command ${quote(typed)}; ${wayOut}`;
}

/** For `apply -f desk.yaml`, which is how other tools name a file. Undefined for other options. */
export function fileOptionHint(
  name: string,
  args: readonly string[],
  canForce: boolean,
): string | undefined {
  const at = args.findIndex((arg) => /^(-f|--file(name)?(=|$))/.test(arg));
  if (at < 0) return undefined;
  const [, option, joined] = /^(-f|--\w+)=?(.*)$/s.exec(args[at] ?? '') ?? [];
  const file = [joined, args[at + 1]].find((word) => word && /^([^-]|-$)/.test(word)) ?? 'FILE';
  const force = canForce && option === '-f' ? '; --force has no short form' : '';
  return `${name} has no option ${option}; name the file without it, as in "camprofile ${name} ${file}"${force}`;
}
