// The rule above every reader: each setting in a file is imported, or is named in a warning with
// its line, and no value lands on another camera. It is checked here, from the text alone, so that
// it also holds for a shape of file that no reader knows.

import { nameKey } from '../control/names.js';
import type { Source } from '../support/source.js';
import { type Finding, isKept, leftOut, type Reader } from './finding.js';
import { groupBy } from './group-by.js';
import { checkCount } from './limits.js';
import { listedValuesIn, type Mention, mentionsIn } from './mentions.js';
import { CUT_COMMAND, cutCommands, whyUnsure, whyUnread } from './paste-faults.js';
import { Statements } from './statements.js';

/** How far a listing's line may be wrapped. */
const MOST_WRAPS = 4;

const valueKey = (value = ''): string =>
  /^[-+]?[\w.]+/.exec(value)?.[0].toLowerCase().replace(/\.0*$/, '') ?? '';

/** The keys under which a finding answers for a mention. */
function keysOf({ kind, name, typed }: Finding): string[] {
  const quoted = kind === 'other' && typed === undefined ? name : undefined;
  const pairs =
    quoted === undefined
      ? [[name, typed]]
      : Array.from(
          quoted.matchAll(/(?<![^\s=",;])([^\s=",;]+)[ =:]{1,9}(?=([^\s,;]{1,50}))/g),
          (pair) => pair.slice(1),
        );
  return pairs.flatMap(([own = '', value]) => {
    const key = nameKey(own);
    return [`${key}=${valueKey(value)}`, `${key}=`, `=${valueKey(value)}`];
  });
}

function keyOf({ name, value }: Mention): string {
  const known = /[${]/.test(value) ? '' : valueKey(value);
  return `${name === undefined ? '' : nameKey(name)}=${known}`;
}

/** Hands out each finding once, by its keys. */
class Pool {
  readonly #byKey = new Map<string, Finding[]>();
  readonly #taken = new Set<Finding>();

  constructor(findings: readonly Finding[], scopeOf: (finding: Finding) => number) {
    for (const finding of [...findings].reverse()) {
      for (const key of new Set(keysOf(finding))) {
        const scoped = `${scopeOf(finding)} ${key}`;
        const own = this.#byKey.get(scoped) ?? [];
        own.push(finding);
        this.#byKey.set(scoped, own);
      }
    }
  }

  take(scope: number, mention: Mention): Finding | undefined {
    const own = this.#byKey.get(`${scope} ${keyOf(mention)}`) ?? [];
    for (let next = own.pop(); next; next = own.pop()) {
      // One that quotes a whole text answers for all that is in it.
      if (next.kind !== 'other' && this.#taken.has(next)) continue;
      this.#taken.add(next);
      return next;
    }
    return undefined;
  }
}

/** The values in a listing's lines that no finding was made of. */
function unlisted(statements: Statements, findings: readonly Finding[]): Mention[] {
  const lineOf = (offset: number): number => statements.source.position(offset).line;
  const byLine = groupBy(findings, ({ at }) => lineOf(at.offset));
  return listedValuesIn(statements.code).filter(({ offset }) => {
    const lines = Array.from({ length: MOST_WRAPS }, (_, i) => lineOf(offset) - i);
    return !lines.some((line) => byLine.get(line)?.pop());
  });
}

/** Neither a variable that is used, where it counts, nor what a script says that it has set. */
function settingsIn(
  statements: Statements,
  findings: readonly Finding[],
  reader?: Reader,
): Mention[] {
  const { code } = statements;
  const uses = code.match(/\$[{(]?\w+|\(\([^\n]{0,200}?\)\)/g) ?? [];
  const used = new Set(uses.flatMap((use) => use.match(/\w+/g) ?? []));
  const found = new Set(findings.flatMap(keysOf));
  const mentions = mentionsIn(code);
  checkCount(mentions.length, statements.source);
  return mentions.filter((mention) => {
    const { name = '', text, offset } = mention;
    const { before } = statements.commandAt(offset);
    const isVariable =
      used.has(name) &&
      /^\s*((export|local|readonly|declare|Environment=)\W*)?(\w+=\S*\s+)*$/.test(before);
    const isReport =
      /^\W*(echo|printf|logger|Description)\b/.test(before) &&
      !before.includes('v4l2-ctl') &&
      found.has(keyOf(mention));
    return !isVariable && !isReport && !reader?.lookalikes?.test(text);
  });
}

function checkFile(source: Source, findings: readonly Finding[], reader?: Reader): Finding[] {
  const statements = new Statements(source);
  const statementOf = ({ at }: Finding): number => statements.startOf(at.offset);
  const mentions = settingsIn(statements, findings, reader);
  const inPlace = new Pool(findings, statementOf);
  const answers = mentions.map((each) => inPlace.take(statements.startOf(each.offset), each));
  const mentionOf = new Map(answers.map((finding, i) => [finding, mentions[i]]));

  // A value may reach its command through a variable, a loop or a function.
  const spelled = new Set(
    mentions.map((each) => `${statements.startOf(each.offset)} ${keyOf(each)}`),
  );
  const isSpelled = (finding: Finding): boolean =>
    spelled.has(`${statementOf(finding)} ${keysOf(finding)[0] ?? ''}`);
  const fromAfar = new Pool(
    findings.filter((each) => !isSpelled(each)),
    () => 0,
  );
  const allAnswers = mentions.map((each, i) => answers[i] ?? fromAfar.take(0, each));
  const unread = mentions.filter((_, i) => !allAnswers[i]);
  const placeOf = new Map(allAnswers.map((finding, i) => [finding, mentions[i]?.offset]));

  const byStatement = groupBy(findings, statementOf);
  const checked = findings.map((finding): Finding => {
    const { offset } = mentionOf.get(finding) ?? finding.at;
    const neighbours = byStatement.get(statementOf(finding)) ?? [];
    const why = isKept(finding) ? whyUnsure(statements, offset, finding, neighbours) : undefined;
    // The line to name is the one that holds the setting, which may not be its command's first.
    const place = placeOf.get(finding) ?? finding.at.offset;
    const isMoved = source.position(place).line !== source.position(finding.at.offset).line;
    const at = isMoved ? source.at(place) : finding.at;
    return why === undefined
      ? { ...finding, at }
      : { ...finding, at, kind: 'other', meaning: { leftOut: why } };
  });
  const inListing =
    'it is in a line of a listing that could not be read; import the listing by itself, with its lines whole';
  return [
    ...checked,
    ...unread.map(({ text, offset }) =>
      leftOut(text, whyUnread(statements, offset, reader?.cause), source.at(offset)),
    ),
    ...cutCommands(statements).map((offset) =>
      leftOut('the rest of this line', CUT_COMMAND, source.at(offset)),
    ),
    ...unlisted(statements, findings).map(({ text, offset }) =>
      leftOut(text, inListing, source.at(offset)),
    ),
  ];
}

/**
 * A reader's findings in their order, with those left out that may be for another camera, and with
 * one more for each setting that the reader passed over. A file of no known kind has no reader.
 */
export function withEverySetting(
  source: Source,
  findings: readonly Finding[],
  reader?: Reader,
): Finding[] {
  const files = groupBy(findings, ({ at }) => at.source);
  if (!files.has(source)) files.set(source, []);
  const results = new Map(
    [...files].map(([file, own]) => [file, checkFile(file, own, reader).reverse()]),
  );
  const inOrder = findings.map((finding) => results.get(finding.at.source)?.pop() ?? finding);
  return [...inOrder, ...[...results.values()].flatMap((added) => added.reverse())];
}
