import type { Assignment } from '../desired/assign.js';
import { type Camera, cameraName } from '../camera/camera.js';
import { standingOf } from '../desired/verdict.js';
import type { Diagnostic } from '../support/diagnostic.js';
import { printable } from '../support/printable.js';
import type { CameraRun, Run } from '../operations/run.js';

type Labels = Readonly<Record<string, string | undefined>>;
type Sample = readonly [labels: Labels, value: number];

function labelText(labels: Labels): string {
  const pairs = Object.entries(labels).flatMap(([name, value]) =>
    value ? [`${name}="${printable(value).replace(/[\\"]/g, '\\$&')}"`] : [],
  );
  return pairs.length > 0 ? `{${pairs.join(',')}}` : '';
}

function gauge(name: string, help: string, samples: readonly Sample[]): string[] {
  const metric = `camprofile_${name}`;
  // A collector rejects the whole file if one series is in it twice.
  const lines = new Set(samples.map(([labels, value]) => `${metric}${labelText(labels)} ${value}`));
  return [`# HELP ${metric} ${help}`, `# TYPE ${metric} gauge`, ...lines];
}

function cameraLabels({ camera }: CameraRun): Labels {
  const { serial, port } = camera.identity;
  return { device: camera.path, name: cameraName(camera), serial, port };
}

/** A camera's absence has gauges of its own. */
function errorsIn(diagnostics: readonly Diagnostic[]): number {
  return diagnostics.filter(({ severity, code }) => severity === 'error' && code !== 'no-camera')
    .length;
}

/**
 * Drift, presence and failures in Prometheus' text format. It holds no time, so the text changes only
 * when the state does. `standby` has the cameras that a daemon leaves to another.
 */
export function metricsText(
  run: Run,
  { byCamera, unmatched }: Assignment,
  standby?: readonly Camera[],
): string {
  // What is not known has no sample, since a 0 would read as healthy.
  const perCamera = (valueOf: (camera: CameraRun) => number | undefined): Sample[] =>
    run.cameras.flatMap((camera): Sample[] => {
      const value = valueOf(camera);
      return value === undefined ? [] : [[cameraLabels(camera), value]];
    });
  const lines = [
    ...gauge('cameras', 'Cameras that are plugged in and have a profile.', [
      [{}, run.cameras.length],
    ]),
    ...(standby
      ? gauge('standby_cameras', 'Cameras that this daemon leaves to another daemon.', [
          [{}, standby.length],
        ])
      : []),
    ...gauge(
      'profile_absent',
      '1 if the profile matches no camera that is plugged in, else 0.',
      [...[...byCamera.values()].flat(), ...unmatched].map((profile) => [
        { profile: profile.file },
        Number(unmatched.includes(profile)),
      ]),
    ),
    ...gauge(
      'drifted_controls',
      "Settings that differ from the camera's profile.",
      perCamera((camera) => standingOf(camera).drifted),
    ),
    ...gauge(
      'failed_controls',
      'Settings that are invalid, or that could not be read or written.',
      perCamera((camera) => standingOf(camera).failed),
    ),
    ...gauge(
      'camera_errors',
      'Errors about the camera, such as that it cannot be opened.',
      perCamera(({ diagnostics }) => errorsIn(diagnostics)),
    ),
    ...gauge('errors', 'Errors of any kind, in profiles or from cameras.', [
      [{}, errorsIn(run.diagnostics)],
    ]),
  ];
  return `${lines.join('\n')}\n`;
}
