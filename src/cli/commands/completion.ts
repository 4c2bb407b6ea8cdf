import { quote } from '../../control/spelling.js';
import { fail } from '../../support/diagnostic.js';
import type { CommandDefinition } from '../command.js';
import { complete } from '../completion/complete.js';
import { isShell, SCRIPTS } from '../completion/scripts.js';
import { stdout } from '../terminal.js';

export const command: CommandDefinition<object> = {
  operands: '<shell>',
  summary: 'print the completion script for bash, zsh or fish',
  description:
    "Print a script that has bash, zsh or fish complete commands, options, profiles, scenes, and the camera's own control names and menu labels.",
  examples: [
    'source <(camprofile completion bash)',
    'camprofile completion fish > ~/.config/fish/completions/camprofile.fish',
  ],
  async run([shell = ''], _, catalogue) {
    if (!isShell(shell))
      fail('usage', `there is no completion for ${quote(shell)}; name bash, zsh or fish`);
    const line = process.env.CAMPROFILE_LINE;
    if (line === undefined) stdout.write(SCRIPTS[shell]);
    else stdout.writeLines(await complete(shell, line, await catalogue()));
    return { printed: true };
  },
};
