/** What keeps a running `watch` from seeing or correcting a camera. */
import { type Camera, cameraTitle } from '../camera/camera.js';
import { releasedFlags } from '../control/roles.js';
import { about, type CameraRun } from '../operations/run.js';
import { probeOutcome } from '../reconcile/probe-control.js';
import { watchClaims } from '../runtime-state/claims.js';
import { type Diagnostic, error, note, warning } from '../support/diagnostic.js';
import { textOf, withFix } from './finding.js';

const isSuspended = (pid: number): boolean => /^State:\tT/m.test(textOf(`/proc/${pid}/status`));

/** Of several daemons on one camera, only the oldest keeps it. */
export function standbyFindings(camera: Camera): Diagnostic[] {
  const [first, ...waiting] = watchClaims(camera).map(({ pid }) => pid);
  if (first === undefined) return [];
  const subject = `"camprofile watch" (pid ${first}) has ${camera.path}`;
  if (isSuspended(first)) {
    const message = `${subject}, but is suspended, as by Ctrl-Z, so nothing keeps the settings; end it:`;
    return [withFix(error('daemon', message), `kill ${first}; kill -CONT ${first}`)];
  }
  const message = `${subject}, so another one (pid ${waiting.join(', ')}) stands by; stop the one that you do not want`;
  return waiting.length > 0 ? [warning('daemon', message)] : [];
}

/** The ways of losing a setting that `watch` cannot see on this camera, with these profiles. */
export function blindSpots({ camera, outcomes }: CameraRun): Diagnostic[] {
  const { driver, usb } = camera.identity;
  // A listing may say nothing of the camera, and a camera that failed has no outcomes.
  if (driver === undefined || outcomes.length === 0) return [];
  const cannotSee = `on ${cameraTitle(camera)}, "camprofile watch" cannot see`;
  if (driver !== 'uvcvideo' && usb === undefined) {
    const message = `${cannotSee} a program in a container, since the camera is not on USB; have the container run "camprofile apply" as it starts`;
    return about(camera, [note('daemon', message)]);
  }
  // Drift says nothing of what the daemon will see once it has set the camera.
  const applied = outcomes
    .filter(({ status }) => status === 'ok' || status === 'drift')
    .map(({ control, ...rest }) => ({
      ...rest,
      status: 'ok' as const,
      control: control && { ...control, flags: releasedFlags(control) },
    }));
  if (driver === 'uvcvideo' && probeOutcome(applied)) return [];
  const wayOut =
    driver === 'uvcvideo'
      ? '; it can if the profile sets a manual exposure time, white balance or focus that is not the default'
      : '';
  const message = `${cannotSee} a stream that restarts while its program keeps the camera open, or settings lost more than 3 s into a stream${wayOut}`;
  return about(camera, [note('daemon', message)]);
}
