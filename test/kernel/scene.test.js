// `camprofile scene`, alone and beside a daemon.
import assert from 'node:assert/strict';
import { afterEach, test } from 'node:test';
import {
  camprofile,
  plug,
  profileFile,
  setControls,
  sh,
  USERS,
  watch,
  webcamProfile,
} from './support/index.js';

const BASE = { gain: 1, brightness: 50 };
const NIGHT = { gain: 200, brightness: 50 };
const { alice, bob, outsider } = USERS;

const scenes = { night: { gain: 200 }, stage: { gain: 90 } };
const desk = (rest) => profileFile(webcamProfile(BASE, { scenes, ...rest }));

// A scene lasts until a reboot, and the tests share a boot.
afterEach(() => sh('rm -rf /run/lock/camprofile* /dev/shm/camprofile*'));

test('a scene takes effect now, and holds for check and apply until it is cleared', async (t) => {
  const camera = await plug(t);
  const options = { env: { CAMPROFILE_PATH: desk() } };
  const before = (await camprofile(['scene'], options)).stdout;
  assert.match(before, /night[^]*stage/);

  await camprofile(['scene', 'night'], options);
  await camera.assertHolds(NIGHT);
  assert.match((await camprofile(['scene'], options)).stdout, /\* +night|night.*current/);
  await camprofile(['check'], options);
  await camprofile(['apply', '--scene', 'stage'], options);
  await camera.assertHolds({ gain: 90 });
  await camprofile(['apply'], options);
  await camera.assertHolds(NIGHT);

  await camprofile(['scene', '--clear'], options);
  await camera.assertHolds(BASE);
  assert.equal((await camprofile(['scene'], options)).stdout, before);
});

test('a scene that no profile has is an error, and the current one stays', async (t) => {
  const camera = await plug(t);
  const profile = desk();
  await camprofile(['scene', 'night', '--profile', profile]);
  const { stderr } = await camprofile(['scene', 'stagr', '--profile', profile], { status: 1 });
  assert.match(stderr, /stage/);
  await camprofile(['apply', profile]);
  await camera.assertHolds(NIGHT);
});

test('a running daemon keeps to the scene, across drift and replugs', async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [desk({ on_drift: 'correct' })]);
  await camera.waitUntilHolds(BASE);
  camera.clearLog();
  await camprofile(['scene', 'night']);
  await camera.assertHolds(NIGHT);
  await daemon.logged({ reason: 'scene' });
  await daemon.idle();
  // A follow-up of the daemon's start may come before the switch, but not after it.
  const gains = camera.writes('gain').map(({ value }) => value);
  assert.ok(gains.lastIndexOf(BASE.gain) < gains.indexOf(NIGHT.gain), gains.join());

  await setControls(camera.node, { gain: 7 });
  await camera.waitUntilHolds(NIGHT);
  await camera.unplug();
  const replugged = await plug(t);
  await replugged.waitUntilHolds(NIGHT);
  await camprofile(['scene', '--clear']);
  await daemon.idle();
  await replugged.assertHolds(BASE);
});

test('whoever may open the camera may switch, and nobody else', async (t) => {
  const camera = await plug(t, ['-r']);
  const daemon = await watch(t, [desk({ on_drift: 'correct' })]);
  const assertDaemonKeeps = async (values) => {
    await camera.forget();
    daemon.process.signal('SIGHUP');
    await camera.waitUntilHolds(values);
  };
  await camprofile(['scene', 'night'], { user: outsider, status: 1 });
  await assertDaemonKeeps(BASE);
  await camprofile(['scene', 'stage'], { user: alice });
  await camprofile(['scene', 'night'], { user: bob });
  await camprofile(['scene', '--clear'], { user: outsider, status: 1 });
  await assertDaemonKeeps(NIGHT);
  await camprofile(['scene', '--clear'], { user: alice });
  await assertDaemonKeeps(BASE);
});

test('a scene file counts only if its owner may open the camera', async (t) => {
  const camera = await plug(t);
  const profile = desk();
  await camprofile(['scene', 'night', '--profile', profile], { user: alice });
  const { uid } = outsider;
  await sh(`find /run/lock /dev/shm -uid ${alice.uid} -exec chown ${uid}:${uid} {} +`);
  await camprofile(['apply', profile]);
  await camera.assertHolds(BASE);
});

test('`set` warns when a daemon will put the value back, and only then', async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [desk({ on_drift: 'correct' })]);
  assert.match((await camprofile(['set', 'gain=9'], { user: alice })).stderr, /put .*back/);
  await camera.waitUntilHolds(BASE);
  assert.equal((await camprofile(['set', 'contrast=9'])).stderr, '');
  await daemon.process.stop('SIGKILL');
  assert.equal((await camprofile(['set', 'gain=9'])).stderr, '');
  await camera.assertHolds({ gain: 9 });
});
