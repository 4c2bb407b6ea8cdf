// Installing and upgrading. Each test builds on the one before, and second-boot.test.js goes on.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { camprofile, plug, profileFile, run, sh, USERS, write } from '../support/index.js';
import { profile, property } from '../support/system.js';
import { apt, caches, DEBS, DIST } from './apt.js';

const ALICE = {
  user: USERS.alice,
  env: { HOME: '/home/alice', XDG_RUNTIME_DIR: '/run/user/1001' },
};
const pidOfAlices = () => sh('systemctl --user show --value -p MainPID camprofile', ALICE);

async function installAsAlice() {
  // The guest has no pam_systemd, which would provide the runtime folder's name.
  write(
    '/run/systemd/system/user@1001.service.d/test.conf',
    `[Service]\nEnvironment=XDG_RUNTIME_DIR=${ALICE.env.XDG_RUNTIME_DIR}\n`,
  );
  await sh('useradd -m -u 1001 -G video alice; systemctl daemon-reload; systemctl start user@1001');
  const absent = profile(1, { match: { serial: 'BBB222' } });
  await camprofile(['install', '--user', profileFile(absent)], ALICE);
}

test('installing starts nothing and changes no camera', async (t) => {
  const camera = await plug(t, ['-s', 'AAA111']);
  write('/etc/camprofile/desk.yaml', profile(60));
  assert.doesNotMatch(await apt('install', `${DEBS}/camprofile.deb`), /^camprofile:|warning/im);
  assert.equal(await sh("find /etc/systemd /etc/udev -name '*camprofile*'"), '');
  await run(['pgrep', '-f', 'camprofile'], { status: 1 });
  assert.deepEqual(camera.writes(), []);
  assert.equal(caches().filter((name) => name.includes('.v18.')).length, 4);
  rmSync('/etc/camprofile/desk.yaml');
});

test('`install` sets the service up', async (t) => {
  const camera = await plug(t, ['-s', 'AAA111']);
  await camprofile(['install', profileFile(profile(61))]);
  await camera.assertHolds({ brightness: 61 });
  assert.doesNotMatch((await camprofile(['doctor'])).output, /warning|error/);
});

test("an upgrade restarts the system's service and a user's", async () => {
  await installAsAlice();
  const pids = async () => [await property('camprofile', 'MainPID'), await pidOfAlices()];
  const before = await pids();
  assert.doesNotMatch(
    await apt('install', `${DEBS}/camprofile-later.deb`),
    /^camprofile:|warning/im,
  );
  for (const [i, pid] of (await pids()).entries()) {
    assert.ok(!existsSync(`/proc/${before[i]}`));
    assert.match(readFileSync(`/proc/${pid}/cmdline`, 'utf8'), /camprofile.*watch/);
  }
});

test('a new nodejs gets a new code cache, which udev finds', async () => {
  const stale = write(join(DIST, 'apply-0123456789.js.v16.0.0-x64.cache'), '');
  await sh(`rm ${DIST}/*v18*.cache; dpkg --install /opt/nodejs.deb`);
  assert.deepEqual([existsSync(stale), caches().length], [false, 4]);

  const inodes = await sh(`ls -i ${DIST}`);
  const underUdev = { env: { ACTION: 'add', DEVPATH: '/devices/x' } };
  assert.equal((await camprofile(['apply', '--missing-ok'], underUdev)).output, '');
  assert.equal(await sh(`ls -i ${DIST}`), inodes);
});

test('the next boot is an ordinary one, with a camera plugged in', async () => {
  write(
    '/etc/systemd/system/job.service.d/boot.conf',
    '[Unit]\nWants=multi-user.target\nAfter=multi-user.target\n',
  );
  write(
    '/etc/systemd/system/usbcam.service',
    `[Service]
ExecStartPre=modprobe -a vhci-hcd uvcvideo
ExecStart=/usr/local/bin/usbcam -s AAA111 -l /run/usb.log
[Install]
WantedBy=multi-user.target
`,
  );
  await run(['systemctl', 'enable', 'usbcam']);
  assert.equal(await sh('systemctl is-enabled camprofile usbcam'), 'enabled\nenabled');
});
