import { readFileSync } from 'node:fs';
import { withSession } from '../../src/camera/camera.js';
import { describedCamera } from '../../src/camera/described/described-camera.js';
import { parseListings } from '../../src/camera/described/parse-listing.js';
import { takeSnapshot, valueIn } from '../../src/camera/snapshot.js';
import { jsonValue } from '../../src/control/value.js';
import { desiredOf } from '../../src/desired/layering.js';
import { parseProfile } from '../../src/profile/parse-profile.js';
import { reconcile } from '../../src/reconcile/reconcile.js';
import { reportOf } from '../../src/report/report.js';
import { runOf, runOn } from '../../src/operations/run.js';
import { saveProfile } from '../../src/authoring/save.js';
import { Source } from '../../src/support/source.js';
import { inProject } from './folders.js';

export const WEBCAM = inProject('examples/cameras/example-webcam.txt');
export const SENSOR = inProject('examples/cameras/example-sensor.txt');

/** A described camera from a v4l2-ctl listing. It keeps what is written to it. */
export const cameraFrom = (listing = readFileSync(WEBCAM, 'utf8')) =>
  describedCamera('camera.txt', parseListings(new Source('camera.txt', listing))[0]);

/** Every value that a camera gives, by name, as JSON has them. */
export async function stateOf(camera) {
  const snapshot = await withSession(camera, takeSnapshot);
  return Object.fromEntries(
    [...snapshot.controls.values()].flatMap((control) => {
      const value = valueIn(snapshot, control.id);
      return value === undefined ? [] : [[control.name, jsonValue(control, value)]];
    }),
  );
}

/** Runs one job on a camera, and returns that camera's part of the JSON report, with `errors`. */
export async function reportOn(camera, job, earlier = []) {
  const { cameras, changed, diagnostics } = reportOf(runOf([await runOn(camera, job)], earlier));
  const having = (wanted) => diagnostics.filter(({ severity }) => severity === wanted);
  return { ...cameras[0], changed, errors: having('error'), warnings: having('warning') };
}

/** Reconciles a camera with a profile's text, in this process. It applies unless `mode` says otherwise. */
export function applyText(camera, text, { scene, ...options } = {}) {
  const { part, diagnostics } = parseProfile(new Source('profile.yaml', text));
  const desired = desiredOf([{ parts: [part] }], scene);
  const mode = diagnostics.length > 0 ? 'dry-run' : 'apply';
  const job = (session) => reconcile(session, desired, { mode, ...options });
  return reportOn(camera, job, diagnostics);
}

/** A profile's text from `{ name: 'value as typed' }`. */
export const controlsText = (controls) =>
  `controls:\n${Object.entries(controls)
    .map(([name, value]) => `  ${name}: ${value}\n`)
    .join('')}`;

export const applyControls = (camera, controls, options) =>
  applyText(camera, controlsText(controls), options);

/** What `save` writes for a camera, without a `match`. */
export const savedText = async (camera, options = {}) =>
  (await withSession(camera, (session) => saveProfile(camera, session, {}, options))).text;
