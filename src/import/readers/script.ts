import type { ParsedScript } from 'unbash';
import { diagnosticsOf, fail } from '../../support/diagnostic.js';
import type { Source } from '../../support/source.js';
import { type Finding, inScene, leftOut, type Reader } from '../finding.js';
import { contentLines } from '../ini.js';
import { checkCount } from '../limits.js';
import { leftOutEach } from '../mentions.js';
import { commandsIn, parseScript } from '../shell/parse-script.js';
import { Budget, Scope } from '../shell/scope.js';
import { type ReadWritten, Shell } from '../shell/shell.js';
import { MENTIONS_TOOL, SETS } from '../shell/tools.js';
import { crontab } from './crontab.js';
import { systemd } from './systemd.js';
import { udev } from './udev.js';

/** What an init script is given at boot. */
const START = 'start';

const settingsOf = (findings: readonly Finding[]): string =>
  findings
    .filter(({ kind }) => kind !== 'other')
    .map(({ name, typed, camera }) => [name, typed, camera?.key].join())
    .join('\n');

/** Commands that set something, and that no way of calling the script was seen to reach. */
function unreached(source: Source, tree: ParsedScript, shells: readonly Shell[]): Finding[] {
  const commands = commandsIn(tree, new Budget(source.at(0)));
  return commands.flatMap((command) => {
    const text = source.text.slice(command.pos, command.end);
    if (shells.some(({ reached }) => reached.has(command)) || !SETS.test(text)) return [];
    if (/^(echo|printf|cat)\b/.test(text)) return [];
    const why = 'the script does not reach it, as far as can be told without a run';
    return leftOutEach(text, why, source.at(command.pos));
  });
}

/** An argument that fits nothing is compared with every choice, where a default stops at its own. */
function choicesOf(source: Source, tree: ParsedScript, budget: Budget): ReadonlySet<string> {
  const scope = new Scope(budget);
  scope.args = ['?'];
  scope.defaultChoices.add('?');
  new Shell(source, scope).follow(tree);
  return scope.choices;
}

/** The script as run without arguments, and as a scene for each argument or function it offers. */
function readScript(source: Source, budget: Budget, readWritten?: ReadWritten): Finding[] {
  const tree = parseScript(source.text, budget);
  const [problem] = tree.errors ?? [];
  if (problem) {
    const message = `not a valid sh or bash script: ${problem.message}; correct it, or keep only the commands that set the camera`;
    fail('syntax', message, source.at(Math.min(problem.pos, source.text.length)));
  }
  const shells: Shell[] = [];
  const follow = (arg?: string): Shell => {
    const shell = new Shell(source, new Scope(budget), readWritten);
    if (arg !== undefined) shell.scope.args = [arg];
    shell.follow(tree);
    shells.push(shell);
    return shell;
  };
  const bare = follow();
  const { defaultChoices } = bare.scope;
  const choices = defaultChoices.size > 0 ? choicesOf(source, tree, budget) : bare.scope.choices;
  checkCount(choices.size, source, 'scenes');
  const scenes = new Map([...choices].map((choice) => [choice, follow(choice).findings]));
  const base = scenes.get(START) ?? bare.findings;
  for (const [choice, findings] of scenes) {
    if (!defaultChoices.has(choice) && settingsOf(findings) === settingsOf(base)) {
      scenes.delete(choice);
    }
  }
  // A file of functions or aliases. Those defined last are the likeliest to call the others.
  for (const name of [...bare.uncalled].reverse()) {
    if (!shells.every(({ uncalled }) => uncalled.has(name)) || scenes.has(name)) continue;
    scenes.set(name, bare.callLater(name));
  }
  return [
    ...base,
    ...[...scenes].flatMap(([scene, findings]) => inScene(scene, findings)),
    ...unreached(source, tree, shells),
  ];
}

function readWrittenFile(written: Source, budget: Budget): Finding[] {
  const reader = [udev, systemd, crontab].find((each) => each.recognises(written));
  budget.spend(written.text.length);
  try {
    return reader ? reader.read(written) : readScript(written, budget);
  } catch (caught) {
    return diagnosticsOf(caught).map(({ message }) => leftOut('this text', message, written.at(0)));
  }
}

export const script: Reader = {
  name: 'script',
  title: 'a shell script that calls v4l2-ctl, uvcdynctrl, cameractrls or a streamer',
  recognises: (source) =>
    !/^#!.*(python|perl|node|ruby)/.test(source.text) &&
    contentLines(source).some(({ text }) => MENTIONS_TOOL.test(text)),
  read(source) {
    const budget = new Budget(source.at(0));
    return readScript(source, budget, (written) => readWrittenFile(written, budget));
  },
};
