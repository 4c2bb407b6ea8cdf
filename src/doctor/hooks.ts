/** Rules and units in which somebody has hooked camprofile up by hand. */
import { existsSync } from 'node:fs';
import { basename, isAbsolute, join } from 'node:path';
import { error } from '../support/diagnostic.js';
import type { Check } from './finding.js';
import { findCommands } from './starters.js';

const OUR_COMMAND = /\bcamprofile(\.cjs)?["']?\s.*\b(apply|watch)\b/;

function ruleMistake(line: string, root: string): string | undefined {
  const [, command = '', quoted, bare] =
    /\bRUN\S*\s*[+:]?=\s*"((?:'([^']+)'|(\S+)).*)"/.exec(line) ?? [];
  const program = quoted ?? bare ?? '';
  if (/^node(js)?$/.test(basename(program)) && !command.includes('--jitless'))
    return "udev's sandbox aborts a plain Node; run camprofile itself";
  if (!basename(program).startsWith('camprofile')) return undefined;
  if (!existsSync(join(root, isAbsolute(program) ? '' : 'usr/lib/udev', program)))
    return `udev will not find ${program}; give the path that "command -v camprofile" prints`;
  return /\swatch\b/.test(command)
    ? 'udev kills what keeps running; use "apply" here, or run "sudo camprofile install"'
    : undefined;
}

/** Undefined if there is none. */
export function checkHooks(root = '/'): Check | undefined {
  const hooks = findCommands([OUR_COMMAND], root);
  if (hooks.length === 0) return undefined;
  return {
    topic: 'service',
    summary: `started by ${[...new Set(hooks.map(({ at }) => at.source.file))].join(', ')}`,
    findings: hooks.flatMap(({ line, at }) => {
      const mistake = ruleMistake(line, root);
      return mistake === undefined ? [] : [error('system', mistake, at)];
    }),
  };
}
