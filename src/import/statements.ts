import type { Source } from '../support/source.js';
import { mentionsIn } from './mentions.js';

/** A root prompt ends in the sign that begins a comment. */
const COMMENT = /^[ \t]*[#;].*|(?<![~/][\w/.-]{0,40})[ \t]#.*|[ \t]#(?! ?(?:sudo )?v4l2-ctl).*/gm;
const PROMPT = /^\W{0,3}[\w.-]{1,40}@([\w.-]{1,80})[: ]/;
const LOGIN = /^(?:\S*[ ]?\$ )?ssh (?:-\w \S+ )*(?:\S+@)?([\w.-]+)\s*$/;
/** How much of a command is looked at, on either side of a place in it. */
const REACH = 800;

/** The text around a place: the two sides of its statement, and the lines above and below that. */
export interface Surroundings {
  readonly above: string;
  readonly before: string;
  readonly after: string;
  readonly below: readonly string[];
}

/** In a pasted session, a prompt names the machine, and what follows a bare `ssh` is typed on another. */
function otherHostsOf(lines: readonly string[]): (string | undefined)[] {
  let login: string | undefined;
  const typed = lines.map((line) => {
    const prompt = PROMPT.exec(line)?.[1];
    const place = { host: prompt ?? login, prompt, line };
    login = /^(\$ )?(exit|logout)\s*$/.test(line) ? undefined : (LOGIN.exec(line)?.[1] ?? login);
    return place;
  });
  if (typed.every(({ host }) => host === undefined)) return [];
  const settings = typed.filter(({ line }) => line.endsWith('\\') || mentionsIn(line).length > 0);
  // A prompt is often pasted on some lines only.
  const own = settings[0]?.host ?? settings.find(({ prompt }) => prompt)?.prompt;
  return typed.map(({ host }) => (host === own ? undefined : host));
}

/** A file as lines that a backslash may continue, without any knowledge of its kind. */
export class Statements {
  /** The text with blanks in place of its comments. */
  readonly code: string;
  /** By line, counted from 0: the first line of its statement. */
  readonly #starts: number[] = [];
  /** By line: the machine that it was typed on, where that is not the first setting's. */
  readonly #otherHosts: readonly (string | undefined)[];

  constructor(readonly source: Source) {
    this.code = source.text.replace(COMMENT, (comment) => ' '.repeat(comment.length));
    const lines = this.code.split('\n');
    for (const i of lines.keys()) {
      this.#starts.push(lines[i - 1]?.endsWith('\\') ? (this.#starts[i - 1] ?? i) : i);
    }
    this.#otherHosts = source.text.startsWith('#!') ? [] : otherHostsOf(lines);
  }

  otherHostAt(offset: number): string | undefined {
    return this.#otherHosts[this.startOf(offset)];
  }

  /** Equal for two places in one statement. */
  startOf(offset: number): number {
    return this.#starts[this.source.position(offset).line - 1] ?? 0;
  }

  around(offset: number): Surroundings {
    const joined = (text: string): string[] => text.replaceAll('\\\n', ' ').split('\n');
    const earlier = joined(this.code.slice(Math.max(offset - REACH, 0), offset));
    const [after = '', ...below] = joined(this.code.slice(offset, offset + REACH));
    return { above: earlier.at(-2) ?? '', before: earlier.at(-1) ?? '', after, below };
  }

  /** The two sides of a place within one command of its statement. */
  commandAt(offset: number): { before: string; after: string } {
    const { before, after } = this.around(offset);
    const separator = /[;&|]\s|&&|\s!\s/;
    return { before: before.split(separator).at(-1) ?? '', after: after.split(separator)[0] ?? '' };
  }
}
