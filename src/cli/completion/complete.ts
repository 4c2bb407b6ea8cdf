/** Answers the shells' scripts, from the same definitions that --help prints. */
import { Option } from 'commander';
import { printable } from '../../support/printable.js';
import { type Catalogue, COMMON_OPTIONS, type OptionDefinition } from '../command.js';
import { type Candidate, type Choices, choicesFor } from './candidates.js';
import type { Shell } from './scripts.js';
import { type Words, wordsOf } from './words.js';

const HELP: OptionDefinition = { flags: '-h, --help', summary: 'show the usage' };
const VERSION: OptionDefinition = { flags: '-V, --version', summary: 'print the version' };

const placeholderIn = (usage: string): string => /[<[]([\w=]+)/.exec(usage)?.[1] ?? '';

/** The option that a word names, and the value that is joined to it, as in `-d2` or `--device=2`. */
function optionIn(
  word: string,
  options: readonly OptionDefinition[],
): { option?: OptionDefinition; value?: string } {
  const [, long, longValue, short, shortValue] =
    /^(?:(--[^=]+)(?:=(.*))?|(-\w)(.+)?)$/s.exec(word) ?? [];
  const option = options.find(({ flags }) => flags.split(/[ ,]+/).includes(long ?? short ?? ''));
  return { option, value: longValue ?? shortValue };
}

/** The shell has not yet expanded what it will pass. */
const expand = (word: string): string =>
  word.replace(/^(~|\$HOME)(?=\/|$)/, (typed) => process.env.HOME ?? typed);

async function choicesAt({ before, current }: Words, commands: Catalogue): Promise<Choices> {
  const operands: string[] = [];
  const values = new Map<string, string>();
  const known = (): OptionDefinition[] => [
    ...(commands.get(operands[0] ?? '')?.options ?? (operands.length > 0 ? [] : [VERSION])),
    ...COMMON_OPTIONS,
    HELP,
  ];
  let awaiting: OptionDefinition | undefined;
  for (const word of before.slice(1).map(expand)) {
    const { option, value } = awaiting
      ? { option: awaiting, value: word }
      : optionIn(word, known());
    awaiting = value === undefined && option?.flags.includes('<') ? option : undefined;
    if (option && value !== undefined) values.set(placeholderIn(option.flags), value);
    else if (!word.startsWith('-')) operands.push(word);
  }

  const [name, ...given] = operands;
  const usage = commands.get(name ?? '')?.operands ?? '';
  const profile = values.get('profile') ?? values.get('file');
  const choose = (placeholder: string, word: string): Promise<Choices> =>
    // The only thing that these commands call a name is a scene's.
    choicesFor(placeholder === 'name' ? 'scene' : placeholder, {
      current: word,
      device: values.get('device'),
      profiles: placeholderIn(usage) === 'profile' ? given : profile ? [profile] : [],
    });
  const { option, value } = awaiting
    ? { option: awaiting, value: current }
    : optionIn(current, known());
  if (option && value !== undefined) {
    const lead = current.slice(0, current.length - value.length);
    const { files, candidates = [] }: Choices = option.choices
      ? { candidates: option.choices.map((choice) => [choice]) }
      : await choose(placeholderIn(option.flags), value);
    return { files, candidates: candidates.map(([word, about]) => [lead + word, about]) };
  }
  if (current.startsWith('-'))
    return {
      candidates: known().map(({ flags, summary }) => [new Option(flags).long ?? '', summary]),
    };
  if (name === undefined || name === 'help')
    return { candidates: [...commands].map(([each, { summary }]) => [each, summary]) };
  const places = usage.split(' ');
  const place = places[given.length] ?? (usage.includes('...') ? places.at(-1) : undefined);
  return place === undefined ? {} : choose(placeholderIn(place), current);
}

/** Readline replaces only what follows the last `=` or `:`, and inserts it as it is. */
function bashLines(candidates: readonly Candidate[], line: string, isFiles: boolean): string[] {
  const { current, isQuoted } = wordsOf(line);
  const replaced = process.env.CAMPROFILE_WORD ?? '';
  const lead = line.endsWith(replaced)
    ? wordsOf(line.slice(0, line.length - replaced.length)).current
    : current;
  const words = candidates.map(([word]) => word.slice(lead.length));
  if (isFiles) return words;
  return isQuoted
    ? words.filter((word) => !/["'`$\\!]/.test(word))
    : words.map((word) => word.replace(/[^\w=,./:%+\-\P{ASCII}]/gu, '\\$&'));
}

/** The lines that the shell's script expects for a command line, cut at the cursor. */
export async function complete(shell: Shell, line: string, commands: Catalogue): Promise<string[]> {
  const words = wordsOf(line);
  const { files, candidates = [] } = await choicesAt(words, commands);
  const fitting = [...new Map(candidates.map((each) => [each[0], each])).values()].filter(
    ([word]) =>
      word.toLowerCase().startsWith(words.current.toLowerCase()) && printable(word) === word,
  );
  const lines =
    shell === 'bash'
      ? bashLines(fitting, line, files !== undefined)
      : fitting.map(([word, about = '']) =>
          shell === 'zsh'
            ? `${word.replace(/[\\:]/g, '\\$&')}:${printable(about)}`
            : `${word}\t${printable(about)}`,
        );
  return [files ?? 'none', ...lines];
}
