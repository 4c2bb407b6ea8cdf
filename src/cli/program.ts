import { Command, Option } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { fail } from '../support/diagnostic.js';
import { COMMON_OPTIONS, type CommandDefinition, type Output } from './command.js';
import { COMMANDS, loadCommands } from './commands.js';
import { stdout } from './terminal.js';

export const SUMMARY = 'Keep the settings of Linux (V4L2) cameras in YAML profiles.';

export const FIRST_STEPS = [
  "camprofile save -o desk.yaml    # the camera's settings, as a profile to edit",
  'camprofile apply desk.yaml      # set the camera as the profile says',
];

export const EXIT_CODES =
  '0 done or in sync; 1 an error; 2 drift (check only); 3 no camera matched.';

const indented = (lines: readonly string[]): string => lines.map((line) => `  ${line}`).join('\n');

function define(
  program: Command,
  name: string,
  definition: CommandDefinition,
  done: (output: Output) => void,
): void {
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

/** Parses the arguments and runs their command. Rejects with a CommanderError after help or a misuse. */
export async function runProgram(typed: readonly string[]): Promise<Output> {
  const args = commandFirst(typed);
  const program = new Command('camprofile')
    .description(SUMMARY)
    .version(manifest.version)
    .addHelpText('after', `\nTo begin:\n${indented(FIRST_STEPS)}\n\nExit codes: ${EXIT_CODES}`)
    .exitOverride()
    .configureOutput({ writeOut: (text) => stdout.write(text), outputError: () => undefined });
  let output: Output = {};
  for (const [name, load] of COMMANDS) {
    const isNeeded = name === args[0] || !COMMANDS.has(args[0] ?? '');
    if (isNeeded) define(program, name, (await load()).command, (result) => (output = result));
  }
  await program.parseAsync(args.length > 0 ? args : ['--help'], { from: 'user' });
  return output;
}
