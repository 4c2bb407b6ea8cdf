import { basename } from 'node:path';
import { MATCH_KEYS, type MatchRule } from '../profile/profile.js';
import {
  alignComments,
  type CommentedLine,
  matchLines,
  yamlComment,
  yamlText,
} from '../profile/write-yaml.js';
import { type Diagnostic, note, warning } from '../support/diagnostic.js';
import { type Location, positionOf, type Source } from '../support/source.js';
import type { Verdicts } from './judge-findings.js';
import type { Finding } from './finding.js';
import type { Kept, Verdict } from './judge-controls.js';
import { type CameraReference } from './camera-reference.js';

const shorten = (text: string): string => (text.length > 100 ? `${text.slice(0, 97)}...` : text);

const subjectOf = ({ name, typed }: Finding): string =>
  shorten(typed === undefined ? name : `${name}=${typed}`);

export const leftOutWarning = (finding: Finding, why: string): Diagnostic =>
  warning('left-out', `${subjectOf(finding)} is left out: ${why}`, finding.at);

function placeOf(at: Location): string {
  const { file, line } = positionOf(at);
  return `${basename(file)}:${line}`;
}

function matchListLines(rules: readonly MatchRule[]): string[] {
  const [first, second] = rules;
  if (!second) return first ? matchLines(first) : [];
  if (rules.some((rule) => MATCH_KEYS.every((key) => !rule[key]))) return matchLines({});
  const items = rules.flatMap((rule) =>
    matchLines(rule)
      .slice(1)
      .map((line, i) => `  ${i === 0 ? '-' : ' '} ${line.trimStart()}`),
  );
  return ['match:', ...items];
}

/** Writes whatever the user should know twice: as a comment, and as a diagnostic. */
class Writer {
  readonly diagnostics: Diagnostic[] = [];

  constructor(private readonly judged: Verdicts) {}

  #remarks({ finding, caveat, comment }: Kept): string {
    const { name, conditions = [], at, doubt } = finding;
    const remarks = [comment, caveat, doubt];
    if (doubt) this.diagnostics.push(note('assumed', `${name} (${placeOf(at)}): ${doubt}`, at));
    if (caveat) this.diagnostics.push(warning('assumed', `${name}: ${caveat}`, at));
    const condition = conditions.at(-1);
    if (condition) {
      const message = 'it is not known whether this branch is taken; it is imported as if it is';
      this.diagnostics.push(warning('assumed', message, condition));
      remarks.push(`was under a condition (${placeOf(condition)})`);
    }
    const { replaced } = this.judged;
    const replaces = (loser: Finding): string =>
      `replaces ${subjectOf(loser)} (${placeOf(loser.at)})`;
    const last = replaced.get(finding);
    if (last) remarks.push(replaces(last));
    // A loop sets many values from one place.
    const told = new Set<number>();
    for (let loser = last; loser; loser = replaced.get(loser)) {
      if (told.has(loser.at.offset)) continue;
      told.add(loser.at.offset);
      this.diagnostics.push(note('override', `${subjectOf(finding)} ${replaces(loser)}`, at));
    }
    return remarks.filter(Boolean).join('; ');
  }

  line(verdict: Verdict): CommentedLine {
    if ('key' in verdict) {
      return { code: `${verdict.key}: ${verdict.text}`, comment: this.#remarks(verdict) };
    }
    const diagnostic = leftOutWarning(verdict.finding, verdict.leftOut);
    this.diagnostics.push(diagnostic);
    return { code: '', comment: diagnostic.message };
  }

  block(head: string, verdicts: readonly Verdict[], indent = ''): string[] {
    const lines = verdicts.map((verdict) => this.line(verdict));
    const isEmpty = lines.every(({ code }) => code === '');
    return [`${indent}${head}${isEmpty ? ' {}' : ''}`, ...alignComments(lines, `${indent}  `)];
  }

  comments(verdicts: readonly Verdict[]): string[] {
    const lines = verdicts.map((verdict) => this.line(verdict));
    return [...new Set(alignComments(lines, ''))];
  }

  remark(message: string): string {
    this.diagnostics.push(note('assumed', message));
    return yamlComment(`Note: ${message}.`);
  }
}

export interface Heading {
  readonly source: Source;
  readonly camera: CameraReference | undefined;
  /** Tells it from the other profiles of the same file. */
  readonly name: string | undefined;
  /** What `--device` named, if it was used for this profile. */
  readonly describedBy: string | undefined;
  readonly isFormatChecked: boolean;
}

const NO_MATCH =
  'the file does not say which camera it is for, so there is no "match", and the profile is used only where you name it';

const howToIdentify = (describedBy: string | undefined): string =>
  describedBy === undefined
    ? 'import again with --device to identify the camera'
    : `${basename(describedBy)} does not identify the camera; give --device a real camera, or what "v4l2-ctl --all" prints`;

const UNCHECKED_FORMAT =
  'other tools settle for the nearest format, but "apply" takes only one that the camera lists; "camprofile validate --device" checks it';

/** The verdicts as a commented profile. */
export function importedText(
  judged: Verdicts,
  { source, camera, name, describedBy, isFormatChecked }: Heading,
): { text: string; diagnostics: Diagnostic[] } {
  const writer = new Writer(judged);
  const { controls, scenes, baseScene, format, others } = judged;
  const rules = camera?.rules ?? [];
  const doubt = camera?.doubt ?? (rules.length === 0 ? NO_MATCH : undefined);
  const origin = `Imported from ${basename(source.file)}`;
  const hasFormat = format.some((verdict) => 'key' in verdict);
  const anchor = baseScene?.replace(/\W/g, '_');
  const lines = [
    yamlComment('A camprofile profile. Check it, then run "camprofile apply" on it.'),
    `description: ${yamlText(name === undefined ? origin : `${origin} (${shorten(name)})`)}`,
    ...(doubt ? [writer.remark(`${doubt}; ${howToIdentify(describedBy)}`)] : []),
    ...matchListLines(rules),
    ...writer.block(anchor ? `controls: &${anchor}` : 'controls:', controls),
    ...(scenes.size > 0 ? ['scenes:'] : []),
    ...[...scenes].flatMap(([scene, verdicts]) =>
      scene === baseScene
        ? [`  ${yamlText(scene)}: *${anchor ?? ''}`]
        : writer.block(`${yamlText(scene)}:`, verdicts, '  '),
    ),
    ...(hasFormat && !isFormatChecked ? [writer.remark(UNCHECKED_FORMAT)] : []),
    ...(hasFormat ? writer.block('format:', format) : writer.comments(format)),
    ...writer.comments(others),
  ];
  return { text: `${lines.join('\n')}\n`, diagnostics: writer.diagnostics };
}
