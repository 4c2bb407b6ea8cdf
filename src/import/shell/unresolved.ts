// What only a run could tell travels through a script's words as a mark that no file can contain.
// Its label is in hex, so that splitting, quoting and parsing again all leave it whole.

import { createHash } from 'node:crypto';

const MARK = /\0([0-9a-f]*)(?:_[0-9a-f]+)?\0/g;

const decode = (hex: string): string => Buffer.from(hex, 'hex').toString();

/**
 * A value that is not known, named as the script spells it. `inputs` are what it depends on, so
 * that `$(find_camera $port)` is another camera for each port.
 */
export function unresolved(label: string, inputs?: readonly string[]): string {
  const hash =
    inputs &&
    createHash('sha256')
      .update([label, ...inputs].join('\n'))
      .digest('hex');
  const short = label.length > 40 ? `${label.slice(0, 37)}...` : label;
  return `\0${Buffer.from(readable(short)).toString('hex')}${hash ? `_${hash.slice(0, 12)}` : ''}\0`;
}

export function isResolved(text: string): boolean {
  return !text.includes('\0');
}

/** It is just an argument or an environment variable, which the caller may well not have given. */
export function isUnset(text: string): boolean {
  return /^\0[0-9a-f]*\0$/.test(text) && /^\$[\w@*]+$/.test(readable(text));
}

export function readable(text: string): string {
  return text.replace(MARK, (_, hex: string) => decode(hex)).replaceAll('\0', '');
}

/** Why a text cannot be used, if it cannot. */
export function unresolvedReason(text: string): string | undefined {
  const labels = new Set(Array.from(text.matchAll(MARK), ([, hex = '']) => decode(hex)));
  const names = [...labels].slice(0, 3).join(' and ') || 'a part of it';
  return isResolved(text)
    ? undefined
    : `${names} cannot be resolved without running the script; add the value yourself`;
}
