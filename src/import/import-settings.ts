import { type Camera, cameraTitle, type Session } from '../camera/camera.js';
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
import { judgeFindings } from './judge-findings.js';
import type { Finding } from './finding.js';
import { groupBy } from './group-by.js';
import type { InspectedCamera } from './judge-controls.js';
import { checkCount } from './limits.js';
import { readSettings } from './read-settings.js';
import { DEFAULT_NODE, type CameraReference, cameraAt } from './camera-reference.js';
import { importedText } from './profile-text.js';

/** The camera that `--device` names. */
export interface NamedCamera extends InspectedCamera {
  readonly camera: Camera;
  /** Finds it again. Empty if nothing identifies it. */
  readonly rule: MatchRule;
}

export interface ImportedProfile {
  /** Unique among those of one file, and safe in a file's name. */
  readonly name: string;
  readonly text: string;
  readonly controls: number;
  /** It holds no control and no format. */
  readonly isEmpty: boolean;
}

export interface Imported {
  /** The reader's name. */
  readonly from: string;
  readonly profiles: readonly ImportedProfile[];
  /** The file, and those that it names and that were read too. */
  readonly inputs: readonly string[];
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
  readonly camera: CameraReference | undefined;
  readonly findings: readonly Finding[];
}

function byCamera(findings: readonly Finding[]): Group[] {
  const isGeneral = ({ kind, camera }: Finding): boolean => kind === 'other' && !camera;
  const general = findings.filter(isGeneral);
  const aimed = findings.filter((finding) => !isGeneral(finding));
  // Beside commands that name their camera, one that names none is for the tools' default.
  const fallback = aimed.some(({ camera }) => camera) ? cameraAt(DEFAULT_NODE) : undefined;
  const groups = [...groupBy(aimed, ({ camera = fallback }) => camera?.key).values()];
  const hasSettings = (own: Finding[]): boolean => own.some(({ kind }) => kind !== 'other');
  const rest = [...groups.filter((own) => !hasSettings(own)).flat(), ...general];
  const cameras = groups.filter(hasSettings);
  return (cameras.length > 0 ? cameras : [[]]).map((own, i) => ({
    camera: own[0]?.camera ?? (own.length > 0 ? fallback : undefined),
    findings: i === 0 ? [...own, ...rest] : own,
  }));
}

/** Two cameras of one model have the same rules, and differ only in where they are plugged in. */
function toldApart(
  camera: CameraReference | undefined,
  groups: readonly Group[],
): CameraReference | undefined {
  const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
  const others = groups
    .flatMap((group) => group.camera ?? [])
    .filter((other) => other !== camera && same(other.rules, camera?.rules));
  if (!camera?.rules.length || others.length === 0) return camera;
  const place = camera.places?.find((own) =>
    others.every(({ places = [] }) => !places.some((each) => same(each, own))),
  );
  if (place) return { ...camera, rules: camera.rules.map((rule) => ({ ...rule, ...place })) };
  const doubt = `nothing in the file tells ${camera.name} from another camera, so there is no "match"`;
  return { ...camera, rules: [], doubt };
}

/** Which of the file's cameras `--device` is, and a warning if the file says otherwise. */
function groupOf(groups: readonly Group[], named: NamedCamera): [Group?, Diagnostic?] {
  const fitting = groups.filter(({ camera }) => matches(camera?.rules ?? [], named.camera));
  const title = cameraTitle(named.camera);
  const [only, second] = groups;
  if (second) {
    const message = `the file is for ${groups.length} cameras, and does not tell which is ${title}, so --device is not used`;
    return fitting.length === 1 ? [fitting[0]] : [undefined, warning('assumed', message)];
  }
  const isFirm = only?.camera?.rules.length && !only.camera.doubt;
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
  const { reader, findings, warnings } = readSettings(source, from);
  checkCount(new Set(findings.map(({ scene }) => scene)).size, source, 'scenes');
  const groups = byCamera(findings);
  checkCount(groups.length, source, 'cameras');
  const [chosen, mismatch] = named ? groupOf(groups, named) : [];
  const diagnostics = [warnings, mismatch ? [mismatch] : []];
  const names = new Set<string>();
  const profiles = groups.map((group): ImportedProfile => {
    const device = group === chosen ? named : undefined;
    const judged = judgeFindings(group.findings, device);
    const isIdentified = device && Object.keys(device.rule).length > 0;
    const written = importedText(judged, {
      source,
      camera: isIdentified
        ? { key: '', name: '', rules: [device.rule] }
        : toldApart(group.camera, groups),
      name: groups.length > 1 ? group.camera?.name : undefined,
      describedBy: device?.camera.path,
      isFormatChecked: device?.formats !== undefined,
    });
    checkReadable(written.text, source);
    diagnostics.push(written.diagnostics);
    const kept = [judged.controls, ...judged.scenes.values()]
      .flat()
      .filter((each) => 'key' in each);
    const controls = new Set(kept.map(({ key }) => key)).size;
    const isEmpty = controls === 0 && !judged.format.some((each) => 'key' in each);
    return { name: uniqueName(group.camera?.name, names), text: written.text, controls, isEmpty };
  });
  const inputs = [...new Set(findings.map(({ at }) => at.source.file))];
  return { from: reader.name, profiles, inputs, diagnostics: distinct(diagnostics.flat()) };
}
