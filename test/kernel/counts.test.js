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

/** The driver's first query of a control: a range costs four transfers, a menu or a switch less. */
const FIRST_QUERIES = { GET_DEF: 8, GET_RES: 5, GET_MIN: 4, GET_MAX: 4 };

test('apply on a new camera, and again', async (t) => {
  const camera = await plug(t);
  assert.deepEqual(await costOf(camera, ['apply', studio()]), {
    ioctls: {
      QUERYCAP: 1,
      QUERY_EXT_CTRL: 15,
      QUERYMENU: 10,
      QUERYCTRL: 2,
      G_EXT_CTRLS: 3,
      S_EXT_CTRLS: 2,
    },
    transfers: { ...FIRST_QUERIES, GET_CUR: 14, SET_CUR: 8 },
  });
  await camera.assertHolds(STUDIO);
  assert.deepEqual(await costOf(camera, ['apply', studio()]), {
    ioctls: { QUERYCAP: 1, QUERY_EXT_CTRL: 10, QUERYMENU: 7, QUERYCTRL: 2, G_EXT_CTRLS: 1 },
    transfers: { GET_CUR: 3 },
  });
});

test('watch, from a plug until each control is written', async (t) => {
  await watch(t, [studio()]);
  const camera = await plug(t);
  await camera.waitUntilHolds(STUDIO);
  // The driver sends GET_INFO by itself, before there is a node.
  const ours = camera.transfers().filter(({ request }) => request !== 'GET_INFO');
  // A follow-up may have come by now.
  const end = camera.timeOfAllWrites(STUDIO);
  const last = ours.findLastIndex(({ request, time }) => request === 'SET_CUR' && time <= end);
  assert.deepEqual(requests(ours.slice(0, last + 1)), {
    ...FIRST_QUERIES,
    GET_CUR: 11,
    SET_CUR: 8,
  });
});
