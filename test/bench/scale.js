// Many cameras beside one, and many profiles beside few.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  camprofile,
  folderWith,
  plug,
  profileFile,
  start,
  STUDIO,
  waitFor,
  webcamProfile,
} from '../kernel/support/index.js';
import { sample, scoped, seconds, timeOfAllWrites, USBCAM } from './measure.js';

/** Each sample takes long, and lies far from its target. */
const MOST_SAMPLES = 3;

/** From the first transfer to the last write: starting Node would hide a lack of overlap. */
function timeSlowCameras(command, count) {
  return scoped(async (t) => {
    const slow = [];
    // The rig's USB controller can wake only one camera at a time.
    while (slow.length < count) slow.push((await plug(t, ['-d', '20'])).keepAwake());
    for (const camera of slow) camera.clearLog();
    start(t, ['camprofile', command, profileFile(webcamProfile(STUDIO))]);
    await waitFor('a transfer', () => slow[0].transfers().length > 0, { interval: 500 });
    const end = await timeOfAllWrites(slow);
    return end - Math.min(...slow.map((camera) => camera.transfers()[0].time));
  });
}

export async function cameras(samples) {
  const rows = [];
  for (const command of ['apply', 'watch']) {
    const series = await sample(Math.min(samples, MOST_SAMPLES), async () => ({
      ours: await timeSlowCameras(command, 8),
      theirs: await timeSlowCameras(command, 1),
    }));
    const measure = `Eight slow cameras, \`${command}\`, first transfer to last write`;
    rows.push({ measure, unit: 's', peer: 'one', ...series, target: { atMost: 1.5 } });
  }
  return rows;
}

/** A profile for each of `count` serial numbers, of which the first is plugged in. */
function fleet(count) {
  const file = (_, index) => [
    `${index}.yaml`,
    { match: { serial: `S${index}` }, controls: STUDIO },
  ];
  return folderWith(Object.fromEntries(Array.from({ length: count }, file)));
}

async function timeAndPeak(folder) {
  const report = join(folderWith(), 'peak');
  const time = await seconds(['time', '-f', '%M', '-o', report, 'camprofile', 'apply', folder]);
  return [time, Number(readFileSync(report, 'utf8')) / 1024];
}

export async function profiles(samples) {
  const [many, few] = [fleet(1000), fleet(100)];
  const { manyTime, manyPeak, fewTime, fewPeak } = await sample(
    Math.min(samples, MOST_SAMPLES),
    async (t) => {
      const camera = await plug(t, [...USBCAM, '-s', 'S0']);
      await camprofile(['apply', few]);
      await camera.assertHolds(STUDIO);
      const [manyTime, manyPeak] = await timeAndPeak(many);
      const [fewTime, fewPeak] = await timeAndPeak(few);
      return { manyTime, manyPeak, fewTime, fewPeak };
    },
  );
  const shared = { peer: '100 profiles', target: { atMost: 12 } };
  return [
    {
      measure: '`apply` with 1,000 profiles',
      unit: 's',
      ours: manyTime,
      theirs: fewTime,
      ...shared,
    },
    { measure: 'Its peak memory', unit: 'MiB', ours: manyPeak, theirs: fewPeak, ...shared },
  ];
}
