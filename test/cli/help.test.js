import { readFileSync } from 'node:fs';
import { parse as words } from 'shell-quote';
import { describe, expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { WEBCAM } from '../support/cameras.js';
import { fakeWebcam, ID } from '../support/fake-cameras.js';
import { machine } from '../support/machine.js';

describe('--help', () => {
  test.each([...COMMANDS.keys()])('%s has an example, with options that exist', async (name) => {
    const { run } = machine();
    const { status, stdout: help } = await run(name, '--help');
    const [usage, examples] = help.split('\nExamples:\n');
    expect([status, examples]).toEqual([0, expect.stringContaining(`camprofile ${name}`)]);
    expect((await run('--help')).stdout).toContain(`\n  ${name} `);
    const own = examples.match(new RegExp(`camprofile ${name}[^|>#\\n]*`, 'g')).join(' ');
    for (const option of own.match(/(?<= )--?[a-z][a-z-]*/g) ?? []) expect(usage).toContain(option);
  });

  test.each(['list', 'show', 'save', 'validate', 'check', 'apply', 'set', 'reset'])(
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
