// A daemon with nothing to do costs nothing.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  containerNode,
  openApp,
  plug,
  profileFile,
  setControls,
  sleep,
  stream,
  STUDIO,
  useMicrophone,
  waitFor,
  watch,
  webcamProfile,
  write,
} from './support/index.js';

/** The emulated CPU is about ten times slower than a real one. */
const RESTING_CPU_MS = 50;
const MICROPHONE_CPU_MS = 150;

const correcting = () => profileFile(webcamProfile(STUDIO, { on_drift: 'correct' }));

/** V8 collects its garbage a few times once a process has gone idle, and then rests too. */
async function assertCpuFallsTo(limitMs, daemon, check = () => {}) {
  const used = [];
  do {
    const ticks = daemon.cpuTicks();
    for (let look = 0; look < 20; look++) await sleep(250).then(check);
    used.push(10 * (daemon.cpuTicks() - ticks));
  } while (used.at(-1) > limitMs && used.length < 8);
  assert.ok(used.at(-1) <= limitMs, `ms of CPU in each 5 s: ${used.join(', ')}`);
}

async function assertAtRest(daemon, camera) {
  await waitFor('the camera to be closed', () => daemon.openCameras().length === 0);
  await daemon.idle();
  const transfers = camera.sysfs('urbnum');
  await assertCpuFallsTo(RESTING_CPU_MS, daemon, () => assert.deepEqual(daemon.openCameras(), []));
  assert.equal(camera.sysfs('urbnum'), transfers, 'USB transfers');
}

test('at rest it holds no camera open, makes no transfer and uses no CPU', async (t) => {
  const camera = await plug(t, ['-r']);
  const profile = correcting();
  const daemon = await watch(t, [profile]);
  await camera.followUpsEnded();
  await assertAtRest(daemon, camera);

  await t.test('a microphone does not keep it busy, nor hide a stream', async (t) => {
    camera.clearLog();
    await useMicrophone(t, camera);
    await assertCpuFallsTo(MICROPHONE_CPU_MS, daemon);
    assert.deepEqual(camera.writes(), []);
    await openApp(t, await containerNode(t, camera.node), 'start');
    await camera.waitUntilHolds(STUDIO);
  });

  await t.test('it lets a camera sleep after use, and does not wake it', async () => {
    await camera.fallAsleep();
    const awakeMs = camera.sysfs('power/runtime_active_time');
    await assertAtRest(daemon, camera);
    assert.equal(camera.sysfs('power/runtime_active_time'), awakeMs);
  });

  await t.test('it still looks after a camera that sleeps', async (t) => {
    await setControls(camera.node, { brightness: 10 });
    await camera.waitUntilHolds(STUDIO);

    await camera.fallAsleep();
    const edited = { ...STUDIO, brightness: 1 };
    write(profile, webcamProfile(edited));
    await camera.waitUntilHolds(edited);

    await camera.fallAsleep();
    await stream(t, camera.node);
    await camera.waitUntilHolds(edited);
  });
});
