import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadCommands } from '../../src/cli/commands.js';
import { inProject } from '../support/folders.js';
import { describeWithProgram } from '../support/needs.js';

describeWithProgram('man', 'the man page', () => {
  test('has every command, option and example as it is typed, and sets without a warning', async () => {
    const { man } = JSON.parse(readFileSync(inProject('package.json'), 'utf8'));
    const { status, stdout, stderr } = spawnSync('man', ['--warnings', '-l', inProject(man[0])], {
      encoding: 'utf8',
      env: { PATH: process.env.PATH, MANWIDTH: '200', LC_ALL: 'C.UTF-8' },
    });
    expect([status, stderr]).toEqual([0, '']);
    const sections = stdout.split(/^ {3}(?=\w)/m);
    for (const [name, { options = [], examples }] of await loadCommands()) {
      const section = sections.find((text) => text.split(/\s/, 1)[0] === name);
      for (const { flags } of options) expect(section).toContain(flags.replace(/[<>]/g, ''));
      for (const example of examples) expect(section).toContain(example);
    }
    const [keys, values] = stdout.split(/^(?:PROFILE KEYS|VALUES)$/m).slice(1);
    const schema = JSON.parse(readFileSync(inProject('schemas/profile.schema.json'), 'utf8'));
    for (const key of [...Object.keys(schema.properties), 'match.usb', 'format.fps'])
      expect(keys).toMatch(new RegExp(`^ {7}${key}\\s+[A-Z]`, 'm'));
    for (const form of ['55%', '1/50', '5200K', 'tolerance: 2']) expect(values).toContain(form);
  });
});
