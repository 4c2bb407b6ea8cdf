import { alignComments, type CommentedLine, yamlComment } from '../profile/write-yaml.js';

const LINE_WIDTH = 100;

/** Beside a very long value, a comment still gets this much. */
const LEAST_WIDTH = 40;

/** Best first: between clauses, between a menu's items, between words. */
const BREAKS = [/(?<=;) /, /(?<=,) /, / /];

function wrap(text: string, width: number, [pattern, ...finer] = BREAKS): string[] {
  if (text.length <= width || !pattern) return [text];
  const rows: string[] = [];
  for (const piece of text.split(pattern).flatMap((it) => wrap(it, width, finer))) {
    const joined = `${rows.at(-1) ?? ''} ${piece}`;
    if (rows.length > 0 && joined.length <= width) rows[rows.length - 1] = joined;
    else rows.push(piece);
  }
  return rows;
}

/** As alignComments, and a comment that is too long for its line goes on beneath itself. */
export function wrapComments(lines: readonly CommentedLine[]): string[] {
  return alignComments(lines).flatMap((aligned, i) => {
    const comment = lines[i]?.comment;
    if (!comment) return aligned;
    const [first = '', ...rest] = aligned.split('\n');
    const whole = yamlComment(comment);
    const column = first.length - whole.length;
    const rows = wrap(whole.slice(2), Math.max(LINE_WIDTH - column - 2, LEAST_WIDTH));
    const starts = (row: number): string => (row ? ' '.repeat(column) : first.slice(0, column));
    return [...rows.map((text, row) => `${starts(row)}# ${text}`), ...rest];
  });
}
