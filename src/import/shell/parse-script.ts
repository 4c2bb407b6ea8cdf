import { type Command, forEachChild, parse, type ParsedScript, type SyntaxNode } from 'unbash';
import { LIMITS } from '../../support/limits.js';
import type { Budget } from './scope.js';

const DEEPEST = LIMITS.nesting * 8;

/** A code fence, or a sentence between pasted commands, whose apostrophe would begin a string. */
const PROSE = /^(?:```\w*|[A-Z](?:[a-z]+|[a-z]*'[a-z]+)?,? (?:[\w ,.:!?()/-]|\b'\b)+)$/gm;

/** The parser's time grows with the square of a nesting that no real script has. */
export function parseScript(text: string, budget: Budget): ParsedScript {
  let depth = 0;
  for (const [bracket] of text.matchAll(/[()]/g)) {
    depth = Math.max(depth + (bracket === '(' ? 1 : -1), 0);
    if (depth > DEEPEST) budget.refuse();
  }
  budget.spend(text.length >> 6);
  const code = text.startsWith('#!')
    ? text
    : text.replace(PROSE, (line) => (/ -|\(\)/.test(line) ? line : ' '.repeat(line.length)));
  // Commands that are copied from a web page come with non-breaking spaces.
  return parse(code.replaceAll('\u00a0', ' '));
}

/** Every simple command in a script, also those inside `$(...)`. */
export function commandsIn(script: ParsedScript, budget: Budget): Command[] {
  const commands: Command[] = [];
  const visit = (node: SyntaxNode, depth: number): void => {
    if (depth > DEEPEST) budget.refuse();
    // Its positions are not the file's.
    if (node.type === 'Script' && node.source !== undefined) return;
    if (node.type === 'Command') commands.push(node);
    forEachChild(node, (child) => visit(child, depth + 1));
  };
  visit(script, 0);
  return commands;
}
