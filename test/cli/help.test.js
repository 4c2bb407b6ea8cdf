import { readFileSync } from 'node:fs';
import { parse as words } from 'shell-quote';
import { describe, expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { WEBCAM } from '../support/cameras.js';
import { fakeWebcam, ID } from '../support/fake-cameras.js';
import { machine } from '../support/machine.js';

test.each([
  ['diff', '"camprofile check"'],
  ['status', '"camprofile check"'],
  ['plan desk.yaml', '"camprofile apply --dry-run"'],
  ['edit', '"camprofile tune"'],
  ['version', '"camprofile --version"'],
  ['aply', 'did you mean apply?'],
  ['help aply', 'did you mean apply?'],
  ['xyzzy', '--help" lists the commands'],
  ['apply -f desk.yaml', '"camprofile apply desk.yaml"; --force has no short form'],
  ['apply -f', '"camprofile apply FILE"; --force'],
  ['check --file=desk.yaml', '"camprofile check desk.yaml"'],
  ['apply --froce', 'Did you mean --force?'],
  ['save desk.yaml', 'save -o FILE'],
])('%s gets a hint', async (line, hint) => {
  expect(await machine().run(...line.split(' '))).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining(hint),
  });
});

describe('--help', () => {
  test.each(['--help', 'help'])('%s groups the commands by what one wants to do', async (word) => {
    const { status, stdout } = await machine().run(word);
    expect(status).toBe(0);
    expect(stdout).toMatch(/\nLook at a camera:\n {2}list +list the cameras/);
    expect(stdout).toMatch(/\nUse a profile:\n {2}apply +set the cameras/);
  });

  test.each([...COMMANDS.keys()])('%s has an example, with options that exist', async (name) => {
    const { run } = machine();
    const { status, stdout: help } = await run(name, '--help');
    const [usage, examples] = help.split('\nExamples:\n');
    expect([status, examples]).toEqual([0, expect.stringContaining(`camprofile ${name}`)]);
    expect((await run('--help')).stdout).toContain(`\n  ${name} `);
    const own = examples.match(new RegExp(`camprofile ${name}[^|>#\\n]*`, 'g')).join(' ');
    for (const option of own.match(/(?<= )--?[a-z][a-z-]*/g) ?? []) expect(usage).toContain(option);
  });

  test.each(['list', 'show', 'get', 'save', 'validate', 'check', 'apply', 'set', 'reset'])(
    "%s's examples run",
    async (name) => {
      for (const example of (await COMMANDS.get(name)()).command.examples) {
        const profile = 'match: any\ncontrols: { gain: 0 }\nscenes: { night: { gain: 9 } }';
        const video2 = fakeWebcam({ card: 'HD C920' }, [{ id: ID.zoom, label: 'Zoom, Absolute' }]);
        const places = [
          'conf/desk.yaml',
          'studio/a.yaml',
          'profiles/a.yaml',
          ...(name === 'save' ? [] : ['desk.yaml']),
        ];
        const files = {
          ...Object.fromEntries(places.map((place) => [place, profile])),
          'cameras/a.txt': readFileSync(WEBCAM),
        };
        const { status, stderr } = await machine({ video2 }, files).run(
          ...words(example.split(' > ')[0])
            .slice(1)
            .filter((word) => typeof word === 'string'),
        );
        expect(status, `${example}\n${stderr}`).toBe(0);
      }
    },
  );
});
