import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { existsSync } from 'node:fs';
import { DiagnosticError, error } from '../support/diagnostic.js';
import { fileErrorCause } from '../support/system-error.js';
import type { InstallPaths } from './paths.js';

/** The test of sd_booted(3). */
export const hasSystemd = (): boolean => existsSync('/run/systemd/system');

export interface Answer {
  readonly ok: boolean;
  readonly lines: readonly string[];
}

export function ask(
  program: string,
  args: readonly string[],
  options: SpawnSyncOptions = {},
): Answer {
  const result = spawnSync(program, args, {
    ...options,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  if (result.error) return { ok: false, lines: [`${program}: ${fileErrorCause(result.error)}`] };
  const ok = result.status === 0;
  return { ok, lines: (ok ? result.stdout : result.stderr).split('\n').filter(Boolean) };
}

export function systemctl({ isUser }: InstallPaths, ...args: string[]): Answer {
  return ask('systemctl', [...(isUser ? ['--user'] : []), '--no-ask-password', ...args]);
}

/** Throws a DiagnosticError with what the program said, unless it succeeded. */
export function insist({ ok, lines }: Answer, message: string): void {
  if (!ok) throw new DiagnosticError({ ...error('system', message), details: lines });
}

/** The units in these states, such as `failed`, whose names match. */
export function unitsIn(paths: InstallPaths, states: string, ...patterns: string[]): string[] {
  const options = ['--plain', '--no-legend', '--full', `--state=${states}`];
  const { ok, lines } = systemctl(paths, 'list-units', ...options, ...patterns);
  return ok ? lines.map((line) => line.replace(/ .*/, '')) : [];
}

export function lastLogLines(
  { isUser }: InstallPaths,
  units: readonly string[],
): readonly string[] {
  const which = units.map((unit) => `${isUser ? '--user-unit' : '--unit'}=${unit}`);
  const { ok, lines } = ask('journalctl', [
    ...which,
    '--boot',
    '--quiet',
    '--lines=8',
    '--output=cat',
  ]);
  return ok && lines.length > 0 ? lines : [`${isUser ? '' : 'sudo '}journalctl ${which.join(' ')}`];
}
