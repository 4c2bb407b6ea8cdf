// Control characters drive a terminal; the separators and bidirectional marks reorder its text.
const UNSAFE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/gu;

function escape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Text from a file or a device as one inert line, for a terminal, a log or a comment. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => (character === '\n' ? '\\n' : escape(character)));
}

/** JSON that is also safe on a terminal: JSON.stringify leaves DEL and the C1 controls as they are. */
export function inertJson(json: string): string {
  return json.replace(UNSAFE, (character) => (character === '\n' ? character : escape(character)));
}

export function safeJson(value: unknown, indent?: number): string {
  return inertJson(JSON.stringify(value, null, indent));
}
