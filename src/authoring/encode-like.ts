import { decodeAs, detectEncoding } from '../support/decode-text.js';

/** Undefined if the code page lacks one of the characters. */
function inWindows1252(text: string): Buffer | undefined {
  const page = decodeAs('windows-1252', Buffer.from(Array.from({ length: 256 }, (_, i) => i)));
  const codes = Array.from(text, (character) => page.indexOf(character));
  return codes.includes(-1) ? undefined : Buffer.from(codes);
}

/**
 * Text with `\n` line ends, in the encoding, byte-order mark and line ends of a file's bytes.
 * Undefined if some of those bytes, or some of the text, would be lost.
 */
export function encodeLike(model: Buffer, text: string): Buffer | undefined {
  const encoding = detectEncoding(model);
  const old = decodeAs(encoding, model);
  const lineEnd = /\r\n|\r(?!\r*\n)|\n/.exec(old)?.[0] ?? '\n';
  const whole = (old.startsWith('\ufeff') ? '\ufeff' : '') + text.replaceAll('\n', lineEnd);
  switch (encoding) {
    case 'utf-8':
      return Buffer.from(old).equals(model) ? Buffer.from(whole) : undefined;
    case 'utf-16le':
      return Buffer.from(whole, 'utf16le');
    case 'utf-16be':
      return Buffer.from(whole, 'utf16le').swap16();
    case 'windows-1252':
      return inWindows1252(whole);
  }
}
