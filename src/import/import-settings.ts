import { type Camera, cameraTitle, type Session } from '../camera/camera.js';
import { escapeGlob } from '../camera/glob.js';
import { matches } from '../camera/match.js';
import { takeSnapshot, valueIn } from '../camera/snapshot.js';
import { isPayload } from '../control/control.js';
import { ControlIndex } from '../control/names.js';
import { isAction } from '../control/roles.js';
import { slug } from '../control/spelling.js';
import { parseProfile } from '../profile/parse-profile.js';
import type { MatchRule } from '../profile/profile.js';
import { type Diagnostic, distinct, fail, warning } from '../support/diagnostic.js';
import { LIMITS, mebibytes } from '../support/limits.js';
import { Source } from '../support/source.js';
import { draftOf, groupBy } from './draft.js';
import type { Finding } from './finding.js';
import type { Device } from './judge-controls.js';
import { checkCount } from './limits.js';
import { readerFor } from './readers.js';
import { DEFAULT_NODE, type Target, targetAt } from './target.js';
import { writeDraft } from './write-draft.js';

/** The camera that `--device` names. */
export interface NamedCamera extends Device {
  readonly camera: Camera;
  /** Finds it again. Empty if nothing identifies it. */
  readonly rule: MatchRule;
}

export interface ImportedProfile {
  /** Unique among those of one file, and safe in a file's name. */
  readonly name: string;
  readonly text: string;
  readonly controls: number;
}

export interface Imported {
  /** The reader's name. */
  readonly from: string;
  readonly profiles: readonly ImportedProfile[];
  readonly diagnostics: readonly Diagnostic[];
}

export async function inspectCamera(
  camera: Camera,
  session: Session,
  rule: MatchRule,
): Promise<NamedCamera> {
  const snapshot = await takeSnapshot(session, (each) => !isAction(each) && !isPayload(each));
  const formats = await session.formats();
  return {
    camera,
    rule,
    described: camera.described,
    index: new ControlIndex([...snapshot.controls.values()], session.standardFirst),
    values: (id) => valueIn(snapshot, id),
    format: formats?.length ? await session.format() : {},
    formats,
  };
}

interface Group {
  readonly target: Target | undefined;
  readonly findings: readonly Finding[];
}

function byCamera(findings: readonly Finding[]): Group[] {
  const isGeneral = ({ kind, target }: Finding): boolean => kind === 'other' && !target;
  const general = findings.filter(isGeneral);
  const aimed = findings.filter((finding) => !isGeneral(finding));
  // Beside commands that name their camera, one that names none is for the tools' default.
  const fallback = aimed.some(({ target }) => target) ? targetAt(DEFAULT_NODE) : undefined;
  const groups = [...groupBy(aimed, ({ target = fallback }) => target?.key).values()];
  const hasSettings = (own: Finding[]): boolean => own.some(({ kind }) => kind !== 'other');
  const rest = [...groups.filter((own) => !hasSettings(own)).flat(), ...general];
  const cameras = groups.filter(hasSettings);
  return (cameras.length > 0 ? cameras : [[]]).map((own, i) => ({
    target: own[0]?.target ?? (own.length > 0 ? fallback : undefined),
    findings: i === 0 ? [...own, ...rest] : own,
  }));
}

/** Twins have the same rules, and differ only in where they are plugged in. */
function toldApart(target: Target | undefined, groups: readonly Group[]): Target | undefined {
  const rules = JSON.stringify(target?.rules);
  const twins = groups.filter((group) => JSON.stringify(group.target?.rules) === rules);
  if (!target?.bus || twins.length < 2) return target;
  const bus = escapeGlob(target.bus);
  return { ...target, rules: target.rules.map((rule) => ({ ...rule, bus })) };
}

/** Which of the file's cameras `--device` is, and a warning if the file says otherwise. */
function groupOf(groups: readonly Group[], { camera }: NamedCamera): [Group?, Diagnostic?] {
  const fitting = groups.filter(({ target }) => matches(target?.rules ?? [], camera));
  const title = cameraTitle(camera);
  const [only, second] = groups;
  if (second) {
    const message = `the file is for ${groups.length} cameras, and does not tell which is ${title}, so --device is not used`;
    return fitting.length === 1 ? [fitting[0]] : [undefined, warning('assumed', message)];
  }
  const isFirm = only?.target?.rules.length && !only.target.doubt;
  const message = `the file is for another camera than ${title}; the profile follows --device`;
  return isFirm && fitting.length === 0 ? [only, warning('assumed', message)] : [only];
}

function uniqueName(wanted: string | undefined, taken: Set<string>): string {
  const stem =
    slug(wanted ?? '')
      .replaceAll('_', '-')
      .slice(0, 60) || 'camera';
  let name = stem;
  for (let number = 2; taken.has(name); number++) name = `${stem}-${number}`;
  taken.add(name);
  return name;
}

/** The profile must be one that can be read again. */
function checkReadable(text: string, source: Source): void {
  if (Buffer.byteLength(text) > LIMITS.profileBytes) {
    const limit = mebibytes(LIMITS.profileBytes);
    fail('limit', `the profile would be over the limit of ${limit}; split the file`, source.at(0));
  }
  const [problem] = parseProfile(new Source('the profile', text)).diagnostics;
  if (problem) fail(problem.code, `this does not make a profile: ${problem.message}`, source.at(0));
}

/** Another tool's file as one profile for each of its cameras. Throws a DiagnosticError. */
export function importSettings(source: Source, from?: string, named?: NamedCamera): Imported {
  const reader = readerFor(source, from);
  const findings = reader.read(source);
  if (findings.length === 0) {
    const message = `${source.file} was read as ${reader.title}, but holds no camera settings; is it the right file, or does it need --from?`;
    fail('empty-file', message);
  }
  checkCount(findings.length, source);
  checkCount(new Set(findings.map(({ scene }) => scene)).size, source, 'scenes');
  const groups = byCamera(findings);
  checkCount(groups.length, source, 'cameras');
  const [chosen, mismatch] = named ? groupOf(groups, named) : [];
  const diagnostics = mismatch ? [[mismatch]] : [];
  const names = new Set<string>();
  const profiles = groups.map((group): ImportedProfile => {
    const device = group === chosen ? named : undefined;
    const draft = draftOf(group.findings, device);
    const isIdentified = device && Object.keys(device.rule).length > 0;
    const written = writeDraft(draft, {
      source,
      target: isIdentified
        ? { key: '', name: '', rules: [device.rule] }
        : toldApart(group.target, groups),
      name: groups.length > 1 ? group.target?.name : undefined,
      isFormatChecked: device?.formats !== undefined,
    });
    checkReadable(written.text, source);
    diagnostics.push(written.diagnostics);
    const kept = [draft.controls, ...draft.scenes.values()].flat().filter((each) => 'key' in each);
    const controls = new Set(kept.map(({ key }) => key)).size;
    return { name: uniqueName(group.target?.name, names), text: written.text, controls };
  });
  return { from: reader.name, profiles, diagnostics: distinct(diagnostics.flat()) };
}
