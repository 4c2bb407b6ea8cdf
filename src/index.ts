/** The library. Each function does what the command of that name does, and returns what `--json` prints. */
import { listCameras, type ListedCameraJson, listedJson } from './operations/list-cameras.js';
import {
  type DiagnosticReport,
  diagnosticReport,
  OUTPUT_VERSION,
  type Report,
  reportOf,
} from './report/report.js';
import { type ProfileRunOptions, runProfiles } from './operations/run-profiles.js';
import { diagnosticsOf } from './support/diagnostic.js';

export type { Report };

export interface ListOptions {
  /** A node, a link, a number, a part of a name, or a file that describes a camera. */
  readonly device?: string;
  /** Files, folders or bare names. Without any, the profiles in the usual places. */
  readonly profiles?: readonly string[];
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

async function run(
  { profiles = [], device, scene, strict, missingOk }: CheckOptions,
  rest: ProfileRunOptions,
): Promise<Report> {
  return plain(
    reportOf(await runProfiles(profiles, { ...rest, device, scene, strict, missingOk })),
  );
}

/** Sets the cameras as the profiles say. Errors come back in `diagnostics`; nothing is thrown for them. */
export function apply(options: ApplyOptions = {}): Promise<Report> {
  const { dryRun, force, atomic, keepGoing } = options;
  return run(options, { mode: dryRun ? 'dry-run' : 'apply', force, atomic, keepGoing });
}

/** Reports how the cameras differ from the profiles, and writes nothing. */
export function check(options: CheckOptions = {}): Promise<Report> {
  return run(options, { mode: 'check' });
}

/** The cameras, their identity, and the profiles that match each. */
export async function list({ profiles = [], device }: ListOptions = {}): Promise<CameraList> {
  const { listed, diagnostics } = await listCameras(profiles, device).catch((caught: unknown) => ({
    listed: [],
    diagnostics: diagnosticsOf(caught),
  }));
  return plain({
    version: OUTPUT_VERSION,
    changed: false,
    cameras: listed.map(listedJson),
    diagnostics: diagnostics.map(diagnosticReport),
  });
}
