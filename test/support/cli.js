import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect } from 'vitest';
import { inProject } from './folders.js';

/** The built program. `npm test` builds it first; a bare `vitest` does not. */
export const PROGRAM = inProject('dist/camprofile.cjs');

/** An environment in which none of this machine's profiles is found. */
export const cleanEnvironment = (env = {}) => ({
  PATH: process.env.PATH,
  CAMPROFILE_PATH: inProject('test/no-profiles-here'),
  ...env,
});

/** Runs the built program to its end. `node` holds flags for Node; other options go to spawnSync. */
export function camprofile(args, { env, node = [], ...options } = {}) {
  const { status, stdout, stderr, error } = spawnSync(
    process.execPath,
    [...node, PROGRAM, ...args],
    {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      timeout: 50_000,
      env: cleanEnvironment(env),
      ...options,
    },
  );
  if (error) throw error;
  expect(`${stdout}${stderr}`, 'a crash').not.toMatch(/this is a bug|\n\s+at .*:\d+:\d+/);
  return { status, stdout, stderr };
}

let validate;

/** Fails unless the document is as schemas/output.schema.json describes. */
export function expectValidOutput(document) {
  validate ??= new Ajv({ allowUnionTypes: true, strictTypes: false }).compile(
    JSON.parse(readFileSync(inProject('schemas/output.schema.json'), 'utf8')),
  );
  expect(validate(document) ? [] : validate.errors).toEqual([]);
}

/** Runs with --json, and returns the document, held against its schema, with `status` added. */
export function camprofileJson(args, options) {
  const { status, stdout, stderr } = camprofile([...args, '--json'], options);
  expect(stderr).toBe('');
  const document = JSON.parse(stdout);
  expectValidOutput(document);
  return { ...document, status };
}

/** One field of each control of a report's camera, by name: `{ gain: 'changed' }`. */
export const byName = ({ controls }, field = 'status') =>
  Object.fromEntries(controls.map((control) => [control.name, control[field]]));
