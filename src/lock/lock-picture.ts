import { isSmall } from '../authoring/values.js';
import { CameraError, faultDiagnostics } from '../camera/camera-error.js';
import { type Camera, type Session, withSession } from '../camera/camera.js';
import { type Snapshot, takeSnapshot } from '../camera/snapshot.js';
import type { Format } from '../control/format.js';
import type { Stream } from '../control/frame.js';
import { ControlIndex } from '../control/names.js';
import { isAction, mayFollowFormat } from '../control/roles.js';
import type { Change } from '../control/value.js';
import { measuringFormat } from '../frames/choose-format.js';
import { decoderFor } from '../frames/decode.js';
import { measurer } from '../frames/measure.js';
import { lacksBandwidth, whoStreams } from '../frames/no-stream.js';
import type { Pixels } from '../frames/pixels.js';
import type { Layer } from '../profile/profile.js';
import { type Diagnostic, DiagnosticError, error, fail, note } from '../support/diagnostic.js';
import { CameraControls } from './camera-controls.js';
import { FrameReader } from './frame-reader.js';
import { failureError, lackNote, type LockedPart, type Stage } from './messages.js';
import { controlsOf, type PartControls, setupOf } from './parts.js';
import { resultOf } from './result.js';
import type { Failure, Locked, Part, Setup } from './search/protocol.js';
import { search } from './search/search.js';

/** Where the driver does not tell its frame rate. */
const USUAL_FPS = 30;

export interface LockOptions {
  readonly parts: readonly Part[];
  /** A profile's settings. They are applied first, since the picture depends on them. */
  readonly layers?: readonly Layer[] | undefined;
  /** A profile's format, whose frame rate is kept. */
  readonly format?: Format | undefined;
  readonly signal: AbortSignal;
  readonly onStage: (stage: Stage) => void;
  /** Gets the automatic picture, and then the locked one. */
  readonly onPicture?: (pixels: Pixels) => void;
}

export interface LockResult {
  readonly locked: readonly LockedPart[];
  /** The camera as it is left. */
  readonly now: Snapshot;
  readonly index: ControlIndex;
  readonly diagnostics: readonly Diagnostic[];
}

export const changesOf = ({ locked }: LockResult): Change[] =>
  locked.flatMap(({ switches, values }) => [...switches, ...values]);

const inUse = (camera: Camera): Diagnostic =>
  error('camera', `another program has the stream${whoStreams(camera)}; stop it, and try again`);

const snapshotOf = (session: Session): Promise<Snapshot> =>
  takeSnapshot(session, (control) => isSmall(control) && !isAction(control));

async function checkStream(camera: Camera, session: Session): Promise<void> {
  const reasons = {
    described: 'is a described camera, which has no picture; use the real one',
    'not-capture': 'is not a capture node, so it has no picture; choose one with --device',
    'multi-planar': 'is a multi-planar node, whose picture cannot be read; use "camprofile set"',
  };
  if (session.noFrames) fail('camera', `${camera.path} ${reasons[session.noFrames]}`);
  if (await session.isStreaming()) throw new DiagnosticError(inUse(camera));
}

async function formatFor(
  session: Session,
  usual: Format,
  parts: readonly PartControls[],
): Promise<Format> {
  const choices = (await session.formats()) ?? [];
  // An exposure that counts a sensor's lines means another time at another size.
  const keepsSize = parts.some(({ knobs }) => [...knobs.values()].some(mayFollowFormat));
  const offered = choices.map(({ pixelFormat }) => pixelFormat).join(', ') || 'none';
  return (
    measuringFormat(choices, usual, keepsSize) ??
    fail(
      'camera',
      `the picture cannot be measured in any of this camera's formats (${offered}); set the values with "camprofile set"`,
    )
  );
}

interface Job extends LockOptions {
  readonly setup: Setup;
  readonly fps: number;
  readonly controls: CameraControls;
  /** The camera once it has the profile. */
  readonly ready: Snapshot;
  readonly mayForget: boolean;
}

/** Carries out the search's requests. */
async function runSearch(stream: Stream, job: Job): Promise<Locked | Failure> {
  const { controls, ready } = job;
  const frames = new FrameReader(stream, await decoderFor(stream.layout), job.fps, job.signal);
  const measure = measurer();
  await frames.next();
  if (job.mayForget) await controls.remind(ready);
  await controls.turnAutomatic();
  await frames.markWrite();
  const steps = search(job.setup);
  let [step, shown]: [ReturnType<typeof steps.next>, Stage] = [steps.next(), 'settle'];
  while (!step.done) {
    const { stage, release, write, read, age: leastAge } = step.value;
    if (stage !== shown) job.onStage((shown = stage));
    const errors = release ? await controls.putBack(ready, release) : [];
    if (errors.length > 0) throw new DiagnosticError(errors);
    if (write) await (stage === 'verify' ? controls.writeAll(write) : controls.write(write));
    if (write ?? release) await frames.markWrite();
    const reported = read ? await controls.read() : undefined;
    const { pixels, frame, age } = await frames.next(leastAge);
    if (read) job.onPicture?.(pixels);
    step = steps.next({ measurement: measure(pixels), frame, age, reported });
  }
  return step.value;
}

/** Why it failed, in the user's terms. Anything else is a bug, and is thrown again. */
function causeOf(caught: unknown, camera: Camera, signal: AbortSignal): readonly Diagnostic[] {
  if (signal.aborted && caught === signal.reason)
    return [error('system', 'stopped before the picture was locked')];
  if (caught instanceof CameraError && caught.kind === 'busy') return [inUse(camera)];
  if (caught instanceof CameraError && lacksBandwidth(caught))
    return [
      error(
        'camera',
        'the USB bus has no bandwidth left; stop another camera, or use another port',
      ),
    ];
  return faultDiagnostics(caught, camera.path);
}

async function putBack(controls: CameraControls, start: Snapshot): Promise<Diagnostic[]> {
  if (!controls.isTouched) return [];
  const errors = await controls.putBack(start).catch((caught: unknown) => {
    if (caught instanceof CameraError) return [caught];
    throw caught;
  });
  const stuck = 'not every control could be put back; "camprofile show" tells where they stand';
  return errors.length > 0
    ? [error('rollback-failed', stuck)]
    : [note('skipped', 'nothing was saved, and the camera is as it was')];
}

async function lockOpen<T>(
  camera: Camera,
  session: Session,
  options: LockOptions,
  keep: (result: LockResult) => Promise<T>,
): Promise<T> {
  await checkStream(camera, session);
  const start = await snapshotOf(session);
  const [parts, lacks]: [PartControls[], Diagnostic[]] = [[], []];
  for (const part of options.parts) {
    const found = controlsOf(part, start);
    if (typeof found === 'string') lacks.push(lackNote(part, found));
    else parts.push(found);
  }
  const nothing = (causes: readonly Diagnostic[]): DiagnosticError =>
    new DiagnosticError([...causes, error('camera', 'nothing could be locked')]);
  if (parts.length === 0) throw nothing(lacks);
  const found = await session.format();
  const fps = options.format?.fps ?? found.fps;
  const format = await formatFor(session, { size: options.format?.size ?? found.size, fps }, parts);

  const controls = new CameraControls(session, parts);
  try {
    options.onStage('settle');
    if (options.layers) await controls.apply(options.layers);
    const ready = options.layers ? await snapshotOf(session) : start;
    const setup = setupOf(parts, ready, fps ?? USUAL_FPS);
    const mayForget = camera.identity.driver === 'uvcvideo';
    const job = { ...options, setup, fps: fps ?? USUAL_FPS, controls, ready, mayForget };
    const outcome = await session.stream(format, (stream) => runSearch(stream, job));
    if (outcome.kind !== 'locked') throw new DiagnosticError(failureError(outcome));
    const result = resultOf(outcome, parts, setup, job.fps);
    const diagnostics = [...lacks, ...result.diagnostics];
    if (result.locked.length === 0) throw nothing(diagnostics);
    // Some cameras forget later in the stream, or when it stops.
    if (mayForget) await controls.remind(ready);
    await controls.writeAll(outcome.values);
    const left = await controls.update(ready);
    const proven = result.locked.flatMap(({ values }) => values);
    const now = {
      ...left,
      readings: new Map([
        ...left.readings,
        ...proven.map((it) => [it.control.id, it.value] as const),
      ]),
    };
    const index = new ControlIndex([...now.controls.values()], session.standardFirst);
    options.signal.throwIfAborted();
    return await keep({ locked: result.locked, now, index, diagnostics });
  } catch (caught) {
    const aftermath = await putBack(controls, start);
    throw new DiagnosticError([...causeOf(caught, camera, options.signal), ...aftermath]);
  }
}

/**
 * Leaves the camera at the manual values that give its automatic picture, and hands them to `keep`.
 * If anything fails, `keep` included, every control is put back. Rejects with a DiagnosticError.
 */
export function lockPicture<T>(
  camera: Camera,
  options: LockOptions,
  keep: (result: LockResult) => Promise<T>,
): Promise<T> {
  return withSession(camera, (session) => lockOpen(camera, session, options, keep)).catch(
    (caught: unknown) => {
      throw new DiagnosticError(faultDiagnostics(caught, camera.path));
    },
  );
}
