/** camprofile(1), from the same definitions as --help. Only the build runs this. */
import manifest from '../../package.json' with { type: 'json' };
import { COMMON_OPTIONS, type CommandDefinition, type OptionDefinition } from './command.js';
import { loadCommands } from './commands.js';
import { EXIT_CODES, FIRST_STEPS, SUMMARY } from './program.js';

const ENVIRONMENT = {
  CAMPROFILE_PATH: 'Folders and files to take profiles from when none is named, joined by colons.',
  CAMPROFILE_RUNTIME_DIR:
    'Where processes share the chosen scene, in place of /run/lock or /dev/shm.',
  NO_COLOR: 'Turns colour off.',
};

const FILES = {
  '/etc/camprofile/*.yaml': "The machine's profiles, layered in name order.",
  '$XDG_CONFIG_HOME/camprofile/*.yaml': "The user's profiles, layered over those.",
};

const PROFILE = `match:
  usb: 046d:0892
controls:
  auto_exposure: manual
  exposure_time_absolute: 300
  power_line_frequency: 50 Hz
  brightness: 55%
scenes:
  night: { gain: 200 }`;

/** roff would take these for commands, or set them as characters that no shell accepts. */
const GLYPHS: Readonly<Record<string, string>> = {
  '\\': '\\e',
  '-': '\\-',
  "'": '\\(aq',
  '"': '\\(dq',
  '`': '\\(ga',
  '~': '\\(ti',
  '^': '\\(ha',
};

function roff(text: string): string {
  return text
    .replace(/[\\\-'"`~^]/g, (character) => GLYPHS[character] ?? character)
    .replace(
      /\P{ASCII}/gu,
      (character) =>
        `\\[u${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}]`,
    )
    .replace(/^\./gm, '\\&.');
}

const usage = (text: string): string =>
  `\\fB${roff(text).replace(/<([^>]+)>|(?<=\[)[\w.]+(?=\])/g, (all, name?: string) => `\\fI${name ?? all}\\fB`)}\\fR`;

const example = (lines: readonly string[]): string[] => [
  '.PP',
  '.RS 4',
  '.EX',
  ...lines.map(roff),
  '.EE',
  '.RE',
];

const item = ([term, text]: readonly [string, string]): string[] => [
  '.TP',
  usage(term),
  roff(text),
];

const option = ({ flags, summary, choices }: OptionDefinition): string[] =>
  item([flags, choices ? `${summary} (${choices.join(', ')})` : summary]);

function section([name, definition]: readonly [string, CommandDefinition]): string[] {
  const { operands = '', summary, description, options = [], examples } = definition;
  return [
    `.SS ${roff(`${name} ${operands}`.trim())}`,
    roff(description ?? `${summary.charAt(0).toUpperCase()}${summary.slice(1)}.`),
    ...options.flatMap(option),
    ...example(examples),
  ];
}

export async function manPage(): Promise<string> {
  const lines = [
    `.TH CAMPROFILE 1 "" "camprofile ${manifest.version}" "User Commands"`,
    '.nr HY 0',
    '.nh',
    '.ad l',
    '.SH NAME',
    `camprofile \\- ${roff(SUMMARY.replace(/^./, (first) => first.toLowerCase()).replace(/\.$/, ''))}`,
    '.SH SYNOPSIS',
    usage('camprofile <command> [option...] [operand...]'),
    '.SH DESCRIPTION',
    'A profile says which cameras it is for, and gives values by control name.',
    'A control that it does not name is never written.',
    ...example(PROFILE.split('\n')),
    '.PP',
    'To begin:',
    ...example(FIRST_STEPS),
    '.SH OPTIONS',
    'Every command takes these.',
    ...[...COMMON_OPTIONS, { flags: '-h, --help', summary: 'show the usage' }].flatMap(option),
    '.SH COMMANDS',
    ...[...(await loadCommands())].flatMap(section),
    '.SH EXIT STATUS',
    roff(EXIT_CODES),
    '.SH ENVIRONMENT',
    ...Object.entries(ENVIRONMENT).flatMap(item),
    '.SH FILES',
    ...Object.entries(FILES).flatMap(item),
    '.SH SEE ALSO',
    '.BR v4l2\\-ctl (1),',
    roff('and the manual in the docs folder of "$(npm root -g)/camprofile".'),
  ];
  return `${lines.join('\n')}\n`;
}
