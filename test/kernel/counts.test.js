// What the usual work costs. These counts are exact, so any growth is a change of design.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  plug,
  profileFile,
  STUDIO,
  tally,
  traceIoctls,
  watch,
  webcamProfile,
} from './support/index.js';

const studio = () => profileFile(webcamProfile(STUDIO));
const requests = (transfers) => tally(transfers.map(({ request }) => request));

async function costOf(camera, args) {
  camera.clearLog();
  const ioctls = tally((await traceIoctls(camera.node, args)).map(({ name }) => name));
  return { ioctls, transfers: requests(camera.transfers()) };
}

test('apply on a new camera, and again', async (t) => {
  const camera = await plug(t);
  const costs = [await costOf(camera, ['apply', studio()]), await costOf(camera, ['apply', studio()])];
  await camera.assertHolds(STUDIO);
  console.log(JSON.stringify(costs));
});

test('watch, from a plug to the last write', async (t) => {
  await watch(t, [studio()]);
  const camera = await plug(t);
  await camera.waitUntilHolds(STUDIO);
  const all = camera.transfers();
  const last = all.findLastIndex(({ request }) => request === 'SET_CUR');
  console.log(JSON.stringify(requests(all.slice(0, last + 1))));
});
