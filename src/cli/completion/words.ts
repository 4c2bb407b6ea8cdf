export interface Words {
  /** Those before the cursor's word, without their quotes. */
  readonly before: readonly string[];
  readonly current: string;
  /** The line ends inside quotes. */
  readonly isQuoted: boolean;
}

const WORD = /(?:'[^']*'?|"(?:\\[^]?|[^"\\])*"?|\\[^]?|[^\s'"\\])+/g;
const QUOTING = /'([^']*)('?)|"((?:\\[^]?|[^"\\])*)("?)|\\([^]?)/g;

function unquote(word: string): string {
  return word.replace(
    QUOTING,
    (_, ...[single, , double, , escaped]: (string | undefined)[]) =>
      single ?? double?.replace(/\\(["\\$`])/g, '$1') ?? escaped ?? '',
  );
}

/** Splits a line that is still being typed. Parsers of whole commands lose its open quote. */
export function wordsOf(line: string): Words {
  const found = [...line.replaceAll('\\\n', '  ').matchAll(WORD)];
  const last = found.at(-1);
  const current = last && last.index + last[0].length === line.length ? found.pop()?.[0] : '';
  const [, , singleEnd, , doubleEnd] = [...(current ?? '').matchAll(QUOTING)].at(-1) ?? [];
  return {
    before: found.map(([word]) => unquote(word)),
    current: unquote(current ?? ''),
    isQuoted: (singleEnd ?? doubleEnd) === '',
  };
}
