import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { inProject } from '../support/folders.js';
import { desk } from '../cli/desk.js';

describe('save', () => {
  test('--changed keeps what differs from its default', async () => {
    const { run } = desk();
    await run('set', 'gain=9');
    expect(parse((await run('save', '--changed')).stdout).controls).toEqual({ gain: 9 });
  });

  test('replaces a file only with --force, and then keeps its mode and any link to it', async () => {
    const { run } = desk();
    expect(await run('save', '-o', 'p.yaml')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--force'),
    });
    expect(readFileSync('p.yaml', 'utf8')).toBe('controls:\n  gain: 7\n');
    chmodSync('p.yaml', 0o640);
    symlinkSync('p.yaml', 'link.yaml');
    await run('save', '-o', 'link.yaml', '--force');
    expect(readFileSync('p.yaml', 'utf8')).toContain('Desk Cam');
    expect([statSync('p.yaml').mode & 0o777, lstatSync('link.yaml').isSymbolicLink()]).toEqual([
      0o640,
      true,
    ]);
    expect(readdirSync('.')).toEqual(['link.yaml', 'p.yaml']);
  });

  test.each([
    ['-o absent/p.yaml', 'no such file or folder'],
    ['-o .', 'not a regular file'],
    ['new.yaml', '-o FILE'],
  ])('%s is refused', async (line, advice) => {
    expect(await desk().run('save', ...line.split(' '))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(advice),
    });
  });

  test("writes what the printed schema accepts, as an editor's parser reads it", async () => {
    const { run } = desk();
    const validate = new Ajv({ strict: false }).compile(JSON.parse((await run('schema')).stdout));
    const examples = ['examples/desk.yaml', 'profiles/studio-locked.yaml'].map((file) =>
      readFileSync(inProject(file), 'utf8'),
    );
    for (const text of [(await run('save')).stdout, ...examples])
      expect(validate(parse(text))).toBe(true);
    expect(validate({ control: {} })).toBe(false);
  });
});
