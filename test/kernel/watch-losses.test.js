// The ways of losing settings that `watch` survives. Profile edits are in watch-edits.test.js.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import {
  addUdevRule,
  assertLeftAlone,
  folderWith,
  getControls,
  loadVivid,
  MODES,
  OBSERVATION_MS,
  plug,
  profileFile,
  run,
  setControls,
  sh,
  sleep,
  start,
  stream,
  STUDIO,
  USERS,
  v4l2ctl,
  VALUES,
  waitFor,
  watch,
  webcamProfile,
} from './support/index.js';

const studio = (rest) => profileFile(webcamProfile(STUDIO, rest));

test('the camera is there at the start', async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [studio()]);
  await camera.waitUntilHolds(STUDIO);
  await daemon.logged({ reason: 'start', message: /brightness/ });
});

test('the camera is plugged in later, and again', async (t) => {
  const daemon = await watch(t, [studio()]);
  for (const count of [1, 2]) {
    const camera = await plug(t);
    await camera.waitUntilHolds(STUDIO);
    await daemon.logged({ reason: 'plug', message: /brightness/ }, count);
    await camera.unplug();
  }
});

test('the node is not accessible until long after it appears', async (t) => {
  await addUdevRule(t, 'SUBSYSTEM=="video4linux", MODE="0600"');
  await watch(t, [studio()], { user: USERS.alice });
  const camera = await plug(t);
  await sleep(2 * OBSERVATION_MS);
  assert.deepEqual(camera.writes(), []);
  await run(['chmod', '0660', camera.node]);
  await camera.waitUntilHolds(STUDIO);
});

test("another program's change is logged once, and stays, by default", async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [studio()]);
  await setControls(camera.node, { brightness: 10 });
  camera.clearLog();
  const drift = { reason: 'drift', message: /brightness/ };
  assert.match((await daemon.logged(drift)).message, /\b10\b/);
  await getControls(camera.node, ['contrast']);
  await assertLeftAlone(daemon, camera);
  assert.equal(daemon.records(drift).length, 1);
});

test("another program's change is put back with on_drift: correct", async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [studio({ on_drift: 'correct' })]);
  await setControls(camera.node, { brightness: 10, auto_exposure: 3, contrast: 11 });
  await camera.waitUntilHolds({ ...STUDIO, contrast: 11 });
  await daemon.logged({ reason: 'drift', message: /brightness/ });
});

test('a change by a program that keeps the camera open is put back at once', async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [studio({ on_drift: 'correct' })]);
  const script = `
import fcntl, struct, sys, time
node = open(sys.argv[1], "rb", buffering=0)
time.sleep(3)
fcntl.ioctl(node, 0xC008561C, struct.pack("Ii", 0x980900, 10))  # S_CTRL, brightness
print("changed", flush=True)
time.sleep(600)`;
  const program = start(t, ['python3', '-S', '-c', script, camera.node]);
  await waitFor('the change', () => program.stdout.includes('changed'));
  await camera.waitUntilHolds(STUDIO);
  await daemon.logged({ reason: 'drift', message: /brightness/ });
});

test('a camera that was open before the daemon started is followed too', async (t) => {
  const camera = await plug(t, ['-r']);
  const program = start(t, ['v4l2-ctl', '-d', camera.node, '--sleep=8', '--stream-mmap']);
  await waitFor('the node to be open', () => sh(`ls -l /proc/${program.pid}/fd | grep video`));
  await watch(t, [studio()]);
  await waitFor('the stream to start', () => camera.lines().includes('STREAM'));
  await camera.waitUntilHolds(STUDIO);
});

test('the firmware forgets at each stream start', async (t) => {
  const camera = await plug(t, ['-r']);
  const daemon = await watch(t, [studio()]);
  for (const count of [1, 2]) {
    const viewer = await stream(t, camera.node);
    await camera.waitUntilHolds(STUDIO);
    await daemon.logged({ reason: 'stream' }, count);
    await viewer.keepsStreaming();
    await viewer.stop();
  }
});

test('the firmware forgets at a stream that lasts one frame', async (t) => {
  const camera = await plug(t, ['-r']);
  await watch(t, [studio()]);
  await v4l2ctl(camera.node, '--stream-mmap', '--stream-count=1');
  await camera.waitUntilHolds(STUDIO);
});

test("a stream start puts the profile's values back, even under on_drift: report", async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [studio()]);
  await setControls(camera.node, { brightness: 10 });
  await daemon.logged({ reason: 'drift' });
  await stream(t, camera.node);
  await camera.waitUntilHolds(STUDIO);
});

test('on_stream_start: ignore leaves a stream start alone', async (t) => {
  const camera = await plug(t, ['-r']);
  const daemon = await watch(t, [studio({ on_stream_start: 'ignore' })]);
  await camera.waitUntilHolds(STUDIO);
  camera.clearLog();
  await stream(t, camera.node);
  await assertLeftAlone(daemon, camera);
});

test('a write fails more often than one pass retries', async (t) => {
  const daemon = await watch(t, [studio()]);
  const camera = await plug(t, ['-f', '02:9']);
  await camera.waitUntilHolds(STUDIO);
  await daemon.logged({ reason: 'retry', message: /brightness/ });
});

test('values are listed before their modes', async (t) => {
  await watch(t, [profileFile(webcamProfile({ ...VALUES, ...MODES }))]);
  const camera = await plug(t);
  await camera.waitUntilHolds(STUDIO);
  assert.deepEqual(
    camera.transfers().filter(({ outcome }) => outcome !== 'ok'),
    [],
  );
});

test("the names are an older kernel's", async (t) => {
  const controls = {
    exposure_auto: 1,
    exposure_absolute: 333,
    focus_auto: 0,
    white_balance_temperature_auto: 0,
  };
  await watch(t, [profileFile(webcamProfile(controls))]);
  const camera = await plug(t);
  await camera.waitUntilHolds({ ...MODES, exposure_time_absolute: 333 });
});

test('a slip of the keyboard is never sent', async (t) => {
  const profile = profileFile('match: any\ncontrols:\n  contrast: 20\n  brightness: 1400\n');
  const daemon = await watch(t, [profile]);
  const camera = await plug(t);
  await daemon.logged({ level: 'error', file: /desk\.yaml$/, line: 4 });
  await stream(t, camera.node);
  await assertLeftAlone(daemon, camera);
});

test('twins without a serial keep their own profiles, whatever their nodes', async (t) => {
  const left = await plug(t);
  const right = await plug(t);
  const folder = folderWith({
    'left.yaml': { match: { port: left.port }, controls: { brightness: 10 } },
    'right.yaml': { match: { port: right.port }, controls: { brightness: 20 } },
  });
  await watch(t, [folder]);
  await left.waitUntilHolds({ brightness: 10 });
  await right.waitUntilHolds({ brightness: 20 });

  await left.unplug();
  await loadVivid(t); // takes the node that the left camera had
  const returned = await plug(t);
  assert.equal(returned.port, left.port);
  assert.notEqual(returned.node, left.node);
  await returned.waitUntilHolds({ brightness: 10 });
  await right.assertHolds({ brightness: 20 });
});

test('a profile without match keeps to the camera that it started with', async (t) => {
  const camera = await plug(t, ['-s', 'AAA111']);
  const daemon = await watch(t, [profileFile({ controls: STUDIO })]);
  await camera.waitUntilHolds(STUDIO);
  await camera.unplug();
  await assertLeftAlone(daemon, await plug(t, ['-s', 'BBB222']));
  await (await plug(t, ['-s', 'AAA111'])).waitUntilHolds(STUDIO);
});

test('resume forces a write', async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [studio()]);
  await camera.waitUntilHolds(STUDIO);
  await camera.forget();
  // A rehearsal: tasks are frozen and thawed, and the kernel counts a suspend.
  writeFileSync('/sys/power/sync_on_suspend', '0');
  writeFileSync('/sys/power/pm_test', 'freezer');
  await sh('echo 0 >/sys/module/suspend/parameters/pm_test_delay; echo freeze >/sys/power/state');
  await camera.waitUntilHolds(STUDIO);
  await daemon.logged({ reason: 'resume' });
});

test('SIGHUP forces a write', async (t) => {
  const camera = await plug(t);
  const daemon = await watch(t, [studio()]);
  await camera.waitUntilHolds(STUDIO);
  await camera.forget();
  daemon.process.signal('SIGHUP');
  await camera.waitUntilHolds(STUDIO);
  await daemon.logged({ reason: 'reload' });
});

test('a grabbed control is tried again when the stream ends', async (t) => {
  const node = await loadVivid(t);
  const viewer = await stream(t, node);
  const controls = { brightness: 50, enable_capture_scaler: 0 };
  const daemon = await watch(t, [profileFile({ match: { driver: 'vivid' }, controls })]);
  await daemon.logged({ message: /enable_capture_scaler.*in use/ });
  await viewer.stop();
  // Reading the control would open the node, and so wake the daemon: wait for its log instead.
  await daemon.logged({ level: 'info', message: /enable_capture_scaler(?!.*in use)/ });
  assert.deepEqual(await getControls(node, Object.keys(controls)), controls);
});

test('--interval finds a change that raises no event', async (t) => {
  const camera = await plug(t);
  const profile = studio({ controls: { logitech_led1_mode: 'off' }, on_drift: 'correct' });
  start(t, ['camprofile', 'watch', '--interval', '1', profile]);
  await camera.waitUntilHolds({ led: 0 });
  await sleep(OBSERVATION_MS);
  await camera.forget();
  await camera.waitUntilHolds({ led: 0 });
});

test('vendor controls are kept too', async (t) => {
  const folder = folderWith({
    'brio.yaml': { match: { usb: '046d:085e' }, controls: { logitech_brio_fov: 65 } },
    'kiyo.yaml': { match: { usb: '1532:0e05' }, controls: { kiyo_pro_hdr: 'on' } },
  });
  const daemon = await watch(t, [folder]);
  const brio = await plug(t, ['-u', '046d:085e', '-r']);
  const kiyo = await plug(t, ['-u', '1532:0e05']);
  await brio.waitUntilHolds({ field_of_view: 2 });
  await waitFor("the Kiyo's command", () => kiyo.writes('command').length > 0);
  await stream(t, brio.node);
  await brio.waitUntilHolds({ field_of_view: 2 });

  kiyo.clearLog();
  await getControls(kiyo.node, ['brightness']);
  await assertLeftAlone(daemon, kiyo);
});
