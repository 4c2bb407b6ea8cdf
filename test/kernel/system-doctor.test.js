// `doctor`, on the faults that only a real system has.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  addUdevRule,
  camprofile,
  cleanUp,
  plug,
  profileFile,
  run,
  setControls,
  sh,
  start,
  stream,
  USERS,
  waitFor,
  write,
} from './support/index.js';
import { profile, uninstallAfter } from './support/system.js';

/** Asserts the exit code, and that the output has each pattern. */
async function expectDoctor(status, patterns, { args = [], ...options } = {}) {
  const { output } = await camprofile(['doctor', ...args], { status, ...options });
  for (const pattern of patterns) assert.match(output, pattern);
  return output;
}

test('doctor explains permissions, twins and a camera without a driver', async (t) => {
  const [first, second] = [await plug(t, ['-s', 'AAA111']), await plug(t, ['-s', 'AAA111'])];
  const args = [profileFile(profile(128))];
  await sh(`chgrp root ${second.node}`);
  await expectDoctor(
    1,
    [
      new RegExp(`open ${first.node}: you are not in its group.*\\n.*usermod -aG video`),
      new RegExp(`chgrp video ${second.node}`),
      new RegExp(`same serial number[^]*port: "?${first.port}[^]*port: "?${second.port}`),
      /nothing sets the cameras after a reboot/,
    ],
    { args, user: USERS.outsider },
  );
  await sh(`echo ${second.port}:1.0 >/sys/bus/usb/drivers/uvcvideo/unbind`);
  await expectDoctor(1, [new RegExp(`USB port ${second.port} has no driver`)], { args });
});

test('doctor passes a healthy service, and names each thing that spoils it', async (t) => {
  const camera = await plug(t, ['-s', 'AAA111']);
  const file = profileFile(profile(90));
  uninstallAfter(t);
  await camprofile(['install', file]);
  await camera.followUpsEnded();
  camera.clearLog();
  // D-Bus, through which a user asks systemd, serves only users that have a name.
  const nobody = { ...USERS.alice, uid: 65534 };
  const healthy = await expectDoctor(0, [/service is active and enabled/], { user: nobody });
  assert.doesNotMatch(healthy, /warning|error/);
  assert.deepEqual(camera.writes(), []);

  await run(['systemctl', 'disable', '--now', 'camprofile']);
  await setControls(camera.node, { brightness: 1 });
  const viewer = await stream(t, camera.node);
  await addUdevRule(t, 'KERNEL=="video9", RUN+="/usr/bin/v4l2-ctl -d $devnode -c brightness=1"');
  write(file, profile(91));
  await sh(`chmod 600 /etc/camprofile/desk.yaml ${camera.node}`);
  await expectDoctor(1, [
    /brightness is 1, not 90/,
    /systemctl start camprofile/,
    /systemctl enable camprofile/,
    /99-test.rules:1:1: error: .*also sets controls/,
    new RegExp(`v4l2-ctl \\(pid ${viewer.pid}\\) has ${camera.node} open`),
    /desk.yaml has changed since it was installed/,
    /chmod go\+rX \/etc\/camprofile\/desk.yaml/,
    new RegExp(`group video, which may not open ${camera.node}`),
  ]);
  await run(['systemctl', 'start', 'camprofile']);
  await expectDoctor(1, [/is running, but has errors[^]*permission is denied/]);
});

test('install and doctor say when the service stands by for a suspended daemon', async (t) => {
  const camera = await plug(t, ['-s', 'AAA111']);
  const older = start(t, ['camprofile', 'watch', profileFile(profile(92))]);
  await waitFor('the daemon to start', () => /watching/.test(older.output));
  older.signal('SIGSTOP');
  cleanUp(t, () => older.signal('SIGCONT'));
  uninstallAfter(t);
  assert.match((await camprofile(['install', profileFile(profile(93))])).stderr, /stands by/);
  await expectDoctor(1, [/service stands by/, new RegExp(`pid ${older.pid}\\) .* is suspended`)]);
  await older.stop('SIGKILL');
  await camera.waitUntilHolds({ brightness: 93 });
});

test("completion and schema know a real camera's controls", async (t) => {
  const { node } = await plug(t, ['-s', 'AAA111']);
  const offered = await sh(`source <(camprofile completion bash)
    COMP_LINE='camprofile set power_line_frequency=' COMP_POINT=99 _camprofile camprofile ''
    echo "\${COMPREPLY[*]}"`);
  assert.equal(offered, 'disabled 50_hz 60_hz default');
  const { definitions } = (await camprofile(['schema', '-d', node])).json;
  assert.ok('exposure_time_absolute' in definitions.controls.properties);
});
