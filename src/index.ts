/** The library. Each function does what the command of that name does, and returns what `--json` prints. */
import { listCameras, type ListedCameraJson, listedJson } from './operations/list-cameras.js';
import {
  type DiagnosticReport,
  diagnosticReport,
  OUTPUT_VERSION,
  type Report,
  reportOf,
} from './report/report.js';
import { runProfiles } from './operations/run-profiles.js';
import { checkOptions } from './operations/library-options.js';
import { diagnosticsOf, hasErrors } from './support/diagnostic.js';

export type { Report };

export interface ListOptions {
  /** A node, a link, a number, a part of a name, or a file that describes a camera. */
  readonly device?: string;
  /** Files, folders or bare names. Without any, the profiles in the usual places. */
  readonly profiles?: string | readonly string[];
}

export interface CheckOptions extends ListOptions {
  readonly scene?: string;
  readonly strict?: boolean;
  readonly missingOk?: boolean;
}

export interface ApplyOptions extends CheckOptions {
  readonly dryRun?: boolean;
  readonly force?: boolean;
  readonly atomic?: boolean;
  readonly keepGoing?: boolean;
  readonly skipMissing?: boolean;
}

export interface CameraList {
  readonly version: typeof OUTPUT_VERSION;
  readonly changed: false;
  readonly cameras: readonly ListedCameraJson[];
  readonly diagnostics: readonly DiagnosticReport[];
}

/** As it would come out of JSON, without the keys that hold undefined. */
function plain<T>(report: T): T {
  return JSON.parse(JSON.stringify(report)) as T;
}

const namesOf = ({ profiles }: ListOptions): string[] => [profiles ?? []].flat();

async function run(given: ApplyOptions, command: 'apply' | 'check'): Promise<Report> {
  const problems = checkOptions(given);
  if (hasErrors(problems)) return plain(reportOf({ cameras: [], diagnostics: problems }));
  const { device, scene, strict, missingOk, dryRun, force, atomic, keepGoing, skipMissing } = given;
  const { cameras, diagnostics } = await runProfiles(namesOf(given), {
    ...{ device: device ?? undefined, scene, strict, missingOk },
    ...(command === 'apply'
      ? { mode: dryRun ? 'dry-run' : 'apply', force, atomic, keepGoing, skipMissing }
      : { mode: 'check' }),
  });
  return plain(reportOf({ cameras, diagnostics: [...problems, ...diagnostics] }));
}

/** Sets the cameras as the profiles say. Errors come back in `diagnostics`; nothing is thrown for them. */
export function apply(options: ApplyOptions = {}): Promise<Report> {
  return run(options, 'apply');
}

/** Reports how the cameras differ from the profiles, and writes nothing. */
export function check(options: CheckOptions = {}): Promise<Report> {
  return run(options, 'check');
}

/** The cameras, their identity, and the profiles that match each. */
export async function list(options: ListOptions = {}): Promise<CameraList> {
  const problems = checkOptions(options);
  const { listed, diagnostics } = hasErrors(problems)
    ? { listed: [], diagnostics: [] }
    : await listCameras(namesOf(options), options.device ?? undefined).catch((caught: unknown) => ({
        listed: [],
        diagnostics: diagnosticsOf(caught),
      }));
  return plain({
    version: OUTPUT_VERSION,
    changed: false,
    cameras: listed.map(listedJson),
    diagnostics: [...problems, ...diagnostics].map(diagnosticReport),
  });
}
