import {
  MODES,
  run,
  sleep,
  profileFile,
  STUDIO,
  VALUES,
  webcamProfile,
} from '../kernel/support/index.js';

/** Each control transfer takes 1 ms, as on a real bus. */
export const USBCAM = ['-d', '1'];

/** Polling takes the CPU from what is being measured, so first sleep for longer than that takes. */
export const UNDISTURBED_MS = 1500;

export const studio = (rest) => profileFile(webcamProfile(STUDIO, rest));

/** The peer's work: v4l2-ctl twice, modes first. */
export function v4l2CtlCommands(node) {
  const pairs = (values) => Object.entries(values).map((pair) => pair.join('='));
  return [MODES, VALUES].map((values) => `/usr/bin/v4l2-ctl -d ${node} -c ${pairs(values).join()}`);
}

/** Gives `work` what the rig's helpers take for a test, and cleans up after it. */
export async function scoped(work) {
  const hooks = [];
  try {
    return await work({ passed: true, after: (hook) => hooks.push(hook) });
  } finally {
    for (const hook of hooks) await hook();
  }
}

/** Takes `count` samples, each an object of figures, and returns the list of each figure. */
export async function sample(count, measureOnce) {
  const series = {};
  for (let index = 0; index < count; index++) {
    const figures = await scoped(measureOnce);
    for (const [name, figure] of Object.entries(figures)) (series[name] ??= []).push(figure);
  }
  return series;
}

/** The wall time of a command that must succeed. */
export async function seconds(commandLine, options) {
  const began = performance.now();
  await run(commandLine, options);
  return (performance.now() - began) / 1000;
}

/** Lets whatever is running set the cameras, and returns when each control had been written once. */
export async function timeOfAllWrites(cameras, since) {
  await sleep(UNDISTURBED_MS);
  for (const camera of cameras) await camera.waitUntilHolds(STUDIO);
  return Math.max(...cameras.map((camera) => camera.timeOfAllWrites(STUDIO, since)));
}
