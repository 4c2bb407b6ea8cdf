export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

// Bytes 0x80..0x9f, where Windows-1252 departs from Latin-1. Some releases of Node's TextDecoder
// confuse the two.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export function detectEncoding(bytes: Buffer): Encoding {
  const [first, second] = bytes;
  // Without a byte-order mark, UTF-16 shows in the zero half of its first ASCII character.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  const text = bytes.toString();
  const isUtf8 = !text.includes('\ufffd') || Buffer.from(text).equals(bytes) || first === 0xef;
  return isUtf8 ? 'utf-8' : 'windows-1252';
}

export function decodeAs(encoding: Encoding, bytes: Buffer): string {
  switch (encoding) {
    case 'utf-8':
      return bytes.toString();
    case 'utf-16le':
      return bytes.toString('utf16le');
    case 'utf-16be':
      return Buffer.from(bytes.subarray(0, bytes.length & ~1))
        .swap16()
        .toString('utf16le');
    case 'windows-1252':
      return bytes
        .toString('latin1')
        .replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
  }
}

/** Bytes as any common editor saves them, to text with `\n` line ends and no byte-order mark. */
export function decodeText(bytes: Buffer): string {
  return decodeAs(detectEncoding(bytes), bytes)
    .replace(/^\ufeff+/, '')
    .replace(/\r\r?\n|\r/g, '\n');
}

/** What Western text has beside its letters. Any of it may stand alone, or several in a row. */
const PUNCTUATION = /[\u00a0–—‘’“”„…«»•·°×€©®™]/g;

const UNLIKE_WESTERN = [
  // Words of other scripts have no ASCII letters between their own.
  /[^\0-\x7f]{4}|(?<![a-z])[^\0-\x7f]{2,3}(?![a-z])/i,
  // Where Windows-1250 has letters, and where Shift JIS begins a character.
  /[a-z][¹³¼¾±¶£¥¿][a-z]|[\x81\x8d\x8f\x90\x9dƒ]/i,
  // UTF-8, in a file that also has a byte of another encoding.
  /[ÂÃ][\x80-\xbf]/,
];

/**
 * Whether these bytes are in a code page such as GBK or Windows-1251, so that decodeText gives the
 * wrong letters. Which page it is cannot be told from a few words.
 */
export function isInOtherCodePage(bytes: Buffer): boolean {
  if (detectEncoding(bytes) !== 'windows-1252') return false;
  const letters = decodeAs('windows-1252', bytes).replace(PUNCTUATION, ' ');
  return UNLIKE_WESTERN.some((pattern) => pattern.test(letters));
}
