/** camprofile(1), from the same definitions as --help. Only the build runs this. */
import manifest from '../../package.json' with { type: 'json' };
import profileSchema from '../../schemas/profile.schema.json' with { type: 'json' };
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
  '/etc/camprofile/*.yaml': "The machine's profiles, in name order. A later one wins.",
  '$XDG_CONFIG_HOME/camprofile/*.yaml': "The user's profiles, which win over the machine's.",
};

const PROFILE = `match:
  usb: 046d:0892
controls:
  auto_exposure: manual
  exposure_time_absolute: 1/50
  power_line_frequency: 50 Hz
  brightness: 55%
scenes:
  night: { gain: 200 }`;

const VALUES = {
  'A number': '140, 0x8c, 55% of the range, min, max or default.',
  'A number with a unit':
    '10ms or 1/50 for exposure_time_absolute; 5200K for white_balance_temperature; -2deg for pan_absolute, tilt_absolute and rotate; -1EV for auto_exposure_bias; ISO400 for iso_sensitivity; 4Mbit/s for a bit rate. Like a percentage, it goes to the nearest step.',
  'On or off': 'on, off, true, false, yes, no, 1 or 0.',
  'A menu item':
    'Its label (50 Hz), a word that only its label has, or its index (1). A number that is not an index is tried as a label. Where the labels are numbers, 4 is the index and 4.0 is the label. auto_exposure also takes auto and manual.',
  'A bit mask': 'A number, such as 0x80000001.',
  Text: 'As it is, or in quotes.',
  'An array': 'Nested lists, a flat list, or one value for every element.',
  'An area, a rectangle': '1920x1080; { left: 0, top: 0, width: 640, height: 480 }.',
  Bytes: '{ hex: "00ff" }, at the exact size.',
  'The long form':
    '{ value: 120, optional: true, tolerance: 2 }. A camera that lacks an optional control skips it. A value within the tolerance counts as right.',
};

type Keys = Readonly<Record<string, { description?: string; enum?: readonly unknown[] }>>;

/** Each key with what the schema says of it, so that the two cannot differ. */
function keyItems(keys: Keys, prefix = ''): [string, string][] {
  return Object.entries(keys).map(([key, { description = '', enum: choices = [] }]) => {
    const words = choices.filter((each) => typeof each === 'string' && /^[a-z]/.test(each));
    return [
      prefix + key,
      `${description}${words.length > 0 ? ` One of: ${words.join(', ')}.` : ''}`,
    ];
  });
}

function profileKeys(): [string, string][] {
  const { properties, definitions } = profileSchema;
  const { controls, match, format, ...others } = { ...properties, controls: definitions.controls };
  return [
    ...keyItems({ controls, match }),
    ...keyItems(definitions.match.properties, 'match.'),
    ...keyItems({ format }),
    ...keyItems(format.properties, 'format.'),
    ...keyItems(others),
  ];
}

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
    '.SH PROFILE KEYS',
    'Every key is optional.',
    ...profileKeys().flatMap(item),
    '.SH VALUES',
    'A profile and set take the same values. One that the control cannot take is an error.',
    ...Object.entries(VALUES).flatMap(item),
    '.SH EXIT STATUS',
    roff(EXIT_CODES),
    '.SH ENVIRONMENT',
    ...Object.entries(ENVIRONMENT).flatMap(item),
    '.SH FILES',
    ...Object.entries(FILES).flatMap(item),
    '.SH SEE ALSO',
    '.BR v4l2\\-ctl (1),',
    roff(
      'and the manual in /usr/share/doc/camprofile, or from npm in "$(npm root -g)/camprofile/docs".',
    ),
  ];
  return `${lines.join('\n')}\n`;
}
