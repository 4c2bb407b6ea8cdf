// For some seconds after a plug, the daemon writes everything again. That would hide a loss
// that it has missed, and spoil a count of writes. So tests share one daemon, and one wait.
import { watch } from './daemon.js';
import { folderWith } from './files.js';
import { STUDIO } from './studio.js';
import { plug } from './usbcam.js';

/**
 * Runs a subtest of `t` for each case, as many at once as its `concurrency` says.
 * Each case has a camera and a profile of its own:
 *
 * - `usbcam`: the camera's arguments
 * - `profile`: what differs from a profile of the `STUDIO` controls
 * - `prepare(t, camera)`: runs before the daemon starts; its result is given as `prepared`
 * - `isPluggedLater`: the case calls `plugIn(...moreArguments)` itself
 * - `isAlone`: it touches the whole daemon or machine, so it runs by itself, after the others
 * - `run(t, { camera, daemon, prepared, plugIn })`
 */
export async function shareDaemon(t, casesByName, launch = watch) {
  const cases = Object.entries(casesByName).map(([name, it], index) => ({
    name,
    serial: `CASE${index}`,
    usbcam: [],
    ...it,
  }));
  const plugFor = (t, { serial, usbcam }, more = []) => plug(t, ['-s', serial, ...usbcam, ...more]);
  const profiles = cases.map(({ serial, profile }) => [
    `${serial}.yaml`,
    { match: { serial }, controls: STUDIO, ...profile },
  ]);

  const present = cases.filter(({ isPluggedLater }) => !isPluggedLater);
  for (const it of present) {
    it.camera = await plugFor(t, it);
    it.prepared = await it.prepare?.(t, it.camera);
  }
  const daemon = await launch(t, [folderWith(Object.fromEntries(profiles))]);
  await Promise.all(present.map(({ camera }) => camera.followUpsEnded()));
  await daemon.idle();

  const runCase = (it) =>
    t.test(it.name, async (subtest) => {
      let { camera } = it;
      const plugIn = async (...more) => (camera = await plugFor(subtest, it, more));
      camera?.clearLog();
      try {
        await it.run(subtest, { camera, daemon, prepared: it.prepared, plugIn });
      } catch (error) {
        if (camera)
          subtest.diagnostic(`${camera.excerpt()}\n${daemon.excerpt({ camera: camera.node })}`);
        throw error;
      }
    });
  await Promise.all(cases.filter(({ isAlone }) => !isAlone).map(runCase));
  for (const it of cases.filter(({ isAlone }) => isAlone)) await runCase(it);
}
