// Glob libraries are for paths: they stop at slashes and newlines, give brackets and parentheses
// meanings of their own, and backtrack. A camera's name may hold any of those.

const TOKEN = /\*+|\\.|\[[!^]?\]?[^\]]{0,64}\]|./gsu;

function inClass(body: string, character: string): boolean {
  const negated = /^[!^]./su.test(body);
  const members = (negated ? body.slice(1) : body).matchAll(/(.)(?:-(.))?/gsu);
  return (
    negated !==
    [...members].some(([, low = '', high = low]) => character >= low && character <= high)
  );
}

function accepts(token: string, character: string): boolean {
  if (token === '?' || token === character) return true;
  if (token.startsWith('\\')) return token.slice(1) === character;
  return token.startsWith('[') && token.length > 2 && inClass(token.slice(1, -1), character);
}

/** `*`, `?` and `[a-c]` in any letter case; a backslash takes the next character as it is. */
export function globMatches(pattern: string, text: string): boolean {
  const [glob, subject] = [pattern.toLowerCase(), text.toLowerCase()];
  if (glob === subject) return true;
  const characters = Array.from(subject);
  // How many characters the tokens so far can have consumed, in ascending order.
  let reached = [0];
  for (const [token] of glob.matchAll(TOKEN)) {
    const [least] = reached;
    if (least === undefined) return false;
    reached = token.startsWith('*')
      ? Array.from({ length: characters.length - least + 1 }, (_, i) => least + i)
      : reached
          .filter((i) => i < characters.length && accepts(token, characters[i] ?? ''))
          .map((i) => i + 1);
  }
  return reached.includes(characters.length);
}

/** A glob that matches this text only. */
export function escapeGlob(text: string): string {
  return text.replace(/[\\*?[]/g, '\\$&');
}
