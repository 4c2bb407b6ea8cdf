// `npm run test:soak`: long use leaves the daemon's descriptors and memory flat.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import {
  beginPlug,
  plug,
  profileFile,
  STUDIO,
  waitFor,
  watch,
  webcamProfile,
  write,
} from '../support/index.js';

const ALLOWED_GROWTH = 1.15;

async function usage(daemon) {
  await daemon.idle();
  await waitFor('the cameras to be closed', () => daemon.openCameras().length === 0);
  const read = (fd) => readFileSync(`${daemon.proc}/fdinfo/${fd}`, 'utf8');
  const details = readdirSync(`${daemon.proc}/fdinfo`).map(read).join('');
  return {
    descriptors: daemon.descriptors().length,
    inotifyWatches: details.match(/^inotify /gm)?.length ?? 0,
    residentKiB: daemon.residentKiB(),
  };
}

/** Runs the rounds, and compares the end with the first quarter's, when caches have filled. */
async function assertFlat(t, daemon, rounds, round) {
  const samples = [];
  for (let index = 1; index <= rounds; index++) {
    await round(index);
    if (index % (rounds / 4) === 0) samples.push(await usage(daemon));
  }
  t.diagnostic(JSON.stringify(samples));
  const [warm, last] = [samples[0], samples.at(-1)];
  assert.equal(last.descriptors, warm.descriptors);
  assert.equal(last.inotifyWatches, warm.inotifyWatches);
  assert.ok(last.residentKiB <= warm.residentKiB * ALLOWED_GROWTH, JSON.stringify(samples));
}

test('200 replugs, every fourth in mid-write', async (t) => {
  const daemon = await watch(t, [profileFile(webcamProfile(STUDIO, { on_drift: 'correct' }))]);
  await assertFlat(t, daemon, 200, async (index) => {
    const isCutShort = index % 4 === 1;
    const camera = await beginPlug(t, isCutShort ? ['-d', '20'] : []);
    if (isCutShort) await waitFor('a write', () => camera.writes().length > 0, { interval: 10 });
    else await camera.waitUntilHolds(STUDIO);
    await camera.unplug();
  });
});

test('1,000 profile edits, every tenth after a broken one', async (t) => {
  const camera = await plug(t);
  const profile = profileFile(webcamProfile(STUDIO));
  const daemon = await watch(t, [profile]);
  await assertFlat(t, daemon, 1000, async (index) => {
    if (index % 10 === 5) {
      write(profile, webcamProfile({ ...STUDIO, gain: 1000 + index }));
      const isLogged = () => daemon.process.output.includes(`${1000 + index} `);
      await waitFor('the error to be logged', isLogged);
    }
    const gain = index % 256;
    camera.clearLog();
    write(profile, webcamProfile({ ...STUDIO, gain }));
    await waitFor(`gain ${gain}`, () => camera.writes('gain').at(-1)?.value === gain);
  });
});
