import { Command, CommanderError, Option } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { fail } from '../support/diagnostic.js';
import { COMMON_OPTIONS, type CommandDefinition, type Output } from './command.js';
import { COMMANDS, GROUPS, loadCommands } from './commands.js';
import { stdout } from './terminal.js';
import { fileOptionHint, unknownCommand } from './usage-hints.js';

export const SUMMARY = 'Keep the settings of Linux (V4L2) cameras in YAML profiles.';

export const FIRST_STEPS = [
  "camprofile save -o desk.yaml    # the camera's settings, as a profile to edit",
  'camprofile apply desk.yaml      # set the camera as the profile says',
  'camprofile apply --help         # the options and examples of a command',
];

export const EXIT_CODES =
  '0 done or in sync; 1 an error; 2 drift (check only); 3 no camera matched.';

const indented = (lines: readonly string[]): string => lines.map((line) => `  ${line}`).join('\n');

function define(
  program: Command,
  name: string,
  definition: CommandDefinition,
  done: (output: Output) => void,
): Command {
  const { operands, summary, description, options = [], examples } = definition;
  const command = program
    .command(operands ? `${name} ${operands}` : name)
    .summary(summary)
    .description(description ?? summary)
    .addHelpText('after', `\nExamples:\n${indented(examples)}`)
    .action(async () =>
      done(await definition.run(command.args, command.opts<never>(), loadCommands)),
    );
  for (const { flags, summary: text, choices } of [...options, ...COMMON_OPTIONS]) {
    const option = new Option(flags, text);
    command.addOption(choices ? option.choices(choices) : option);
  }
  return command;
}

/** `camprofile -d 2 show`: the common options may also come before the command. */
function commandFirst(args: readonly string[]): string[] {
  let index = 0;
  while (/^(--json|-d.*|--device(=.*)?)$/.test(args[index] ?? ''))
    index += /^(-d|--device)$/.test(args[index] ?? '') ? 2 : 1;
  if (index > 0 && index >= args.length)
    fail('usage', 'the command is missing; "camprofile --help" lists the commands');
  return [...args.slice(index, index + 1), ...args.slice(0, index), ...args.slice(index + 1)];
}

/** Says what is wrong in our own words, where commander's would name no way out. */
async function explain(caught: unknown, [name = '', ...args]: readonly string[]): Promise<never> {
  const code = caught instanceof CommanderError ? caught.code : undefined;
  if (code === 'commander.excessArguments' && name === 'save')
    fail('usage', 'save takes no file as an argument; write "camprofile save -o FILE"');
  if (code === 'commander.unknownOption') {
    if (name === '-v') fail('usage', 'there is no option -v; --version prints the version');
    if (name === 'set' && args.some((arg) => /^-[=\d]/.test(arg)))
      fail('usage', 'write each control without spaces, as in hue=-10 or gain-=10');
    const { operands = '', options = [] } = (await COMMANDS.get(name)?.())?.command ?? {};
    const canForce = options.some(({ flags }) => flags === '--force');
    const hint = /profile|file/.test(operands) ? fileOptionHint(name, args, canForce) : undefined;
    if (hint !== undefined) fail('usage', hint);
  }
  throw caught;
}

/** Parses the arguments and runs their command. Rejects with a CommanderError after help or a misuse. */
export async function runProgram(typed: readonly string[]): Promise<Output> {
  const args = commandFirst(typed);
  const [first = '--help', second] = args;
  const named = first === 'help' ? second : first;
  if (named !== undefined && !named.startsWith('-') && !COMMANDS.has(named))
    fail('usage', unknownCommand(named));
  const program = new Command('camprofile')
    .description(SUMMARY)
    .usage('<command> [options]')
    .version(manifest.version, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'show the usage')
    .configureHelp({
      subcommandTerm: (command) => command.name(),
      visibleCommands: (command) => [...command.commands],
    })
    .addHelpText('after', `\nTo begin:\n${indented(FIRST_STEPS)}\n\nExit codes: ${EXIT_CODES}`)
    .exitOverride()
    .configureOutput({ writeOut: (text) => stdout.write(text), outputError: () => undefined });
  let output: Output = {};
  for (const [heading, group] of Object.entries(GROUPS)) {
    for (const [name, load] of Object.entries(group)) {
      if (name !== first && COMMANDS.has(first)) continue;
      const { command } = await load();
      define(program, name, command, (result) => (output = result)).helpGroup(`${heading}:`);
    }
  }
  await program
    .parseAsync(args.length > 0 ? args : ['--help'], { from: 'user' })
    .catch((caught: unknown) => explain(caught, args));
  return output;
}
