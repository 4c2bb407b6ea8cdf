// `install` with the real systemd: the resident service.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  camprofile,
  cleanUp,
  folderWith,
  plug,
  profileFile,
  run,
  sh,
  USERS,
  waitFor,
  write,
} from './support/index.js';
import { profile, property, uninstallAfter } from './support/system.js';

const UNIT = '/etc/systemd/system/camprofile.service';

test('a service that started before any camera driver sets the first camera', async (t) => {
  cleanUp(t, () => run(['modprobe', 'uvcvideo']));
  const unload =
    'rmmod $(ls /sys/module/videodev/holders /sys/module/videobuf2_*/holders | grep ^[a-z])';
  await waitFor('videodev to unload', () =>
    run(['sh', '-c', `${unload}; modprobe -r videodev; ! grep video4linux /proc/devices`]),
  );
  uninstallAfter(t);
  await camprofile(['install', profileFile(profile(71))]);
  await run(['modprobe', 'uvcvideo']);
  await (await plug(t, ['-s', 'AAA111'])).waitUntilHolds({ brightness: 71 });
});

test('the service is ready after its first pass, is confined, and restarts', async (t) => {
  const camera = await plug(t, ['-s', 'AAA111', '-d', '20']);
  const folder = folderWith({
    'desk.yaml': profile(72, { extends: 'base.yaml', scenes: { night: { brightness: 9 } } }),
    'base.yaml': { controls: { contrast: 33 } },
  });
  uninstallAfter(t);
  await sh(`umask 077; camprofile install ${folder}/desk.yaml`);
  await camera.assertHolds({ brightness: 72, contrast: 33 });
  assert.equal(await sh('systemctl is-enabled camprofile'), 'enabled');
  assert.equal((await run(['systemd-analyze', 'verify', UNIT])).output, '');
  await run(['systemd-analyze', 'security', '--threshold=20', 'camprofile.service']);
  const pid = await property('camprofile', 'MainPID');
  assert.match(readFileSync(`/proc/${pid}/status`, 'utf8'), /^Uid:\t[1-9]/m);
  const metrics = await sh('cat /run/camprofile/camprofile.prom', { user: USERS.outsider });
  assert.match(metrics, /^camprofile_cameras 1$/m);

  assert.equal(
    (await camprofile(['install', `${folder}/desk.yaml`, '--json'])).json.changed,
    false,
  );
  assert.equal(await property('camprofile', 'MainPID'), pid);

  // The daemon and other users see each other's records through the sandbox.
  await camprofile(['scene', 'night'], { user: USERS.alice });
  const { stderr } = await camprofile(['set', 'contrast=1'], { user: USERS.alice });
  assert.match(stderr, new RegExp(`pid ${pid}`));
  await camera.forget();
  await run(['systemctl', 'reload', 'camprofile']);
  await camera.waitUntilHolds({ brightness: 9, contrast: 33 });

  process.kill(Number(pid), 'SIGKILL');
  await camera.unplug();
  await (await plug(t, ['-s', 'AAA111'])).waitUntilHolds({ brightness: 9, contrast: 33 });
  assert.equal(await property('camprofile', 'NRestarts'), '1');

  await camprofile(['uninstall']);
  assert.equal(await property('camprofile', 'ActiveState'), 'inactive');
  assert.equal(await sh("find /etc/systemd /etc/udev -name '*camprofile*'"), '');
  assert.ok(existsSync('/etc/camprofile/desk.yaml'));
});

test('a value that the camera cannot take, or a lack of rights, installs nothing', async (t) => {
  await plug(t, ['-s', 'AAA111']);
  const refused = await camprofile(['install', profileFile(profile(999))], { status: 1 });
  assert.match(refused.stderr, /desk.yaml:\d+:\d+: error: .*255/);
  const options = { status: 1, user: USERS.alice };
  assert.match((await camprofile(['install', profileFile(profile(1))], options)).stderr, /sudo/);
  assert.ok(!existsSync('/etc/camprofile') && !existsSync(UNIT));
});

for (const closed of ['/home/carol', '/srv/a closed:one']) {
  test(`Node, the package and a linked checkout may lie oddly in ${closed}`, async (t) => {
    const camera = await plug(t, ['-s', 'AAA111']);
    const odd = closed.startsWith('/home') ? '100%h done' : `it's "$HOME" 5%`;
    const [prefix, checkout] = [join(closed, odd, 'node'), join(closed, odd, 'stu\\dio')];
    write(join(checkout, '.git/HEAD'), '');
    write(join(checkout, 'common/base.yaml'), { controls: { contrast: 34 } });
    const desk = profile(73, { extends: '../common/base.yaml' });
    write(join(checkout, 'profiles/desk.yaml'), desk);
    const secret = write(join(closed, odd, 'secret'), '');
    const env = { CLOSED: closed, PREFIX: prefix, CHECKOUT: checkout };
    cleanUp(t, () => sh('rm -rf "$CLOSED"', { env }));
    uninstallAfter(t);
    await sh(
      `mkdir "$PREFIX"; ln /usr/bin/node "$PREFIX"; cp -al /usr/local/lib/node_modules "$PREFIX"
       chmod 700 "$CLOSED"
       "$PREFIX/node" "$PREFIX/node_modules/camprofile/dist/camprofile.cjs" install --link "$CHECKOUT/profiles"`,
      { env },
    );
    await camera.assertHolds({ brightness: 73, contrast: 34 });
    assert.equal((await run(['systemd-analyze', 'verify', UNIT])).output, '');
    const seen = `/proc/${await property('camprofile', 'MainPID')}/root`;
    assert.ok(existsSync(join(seen, checkout)) && !existsSync(join(seen, secret)));

    // As git does it: a whole folder goes, and comes back with other contents.
    await sh('rm -r "$CHECKOUT/common"', { env });
    write(join(checkout, 'common/base.yaml'), { controls: { contrast: 35 } });
    await camera.waitUntilHolds({ contrast: 35 });
    await camprofile(['check']);
    await camprofile(['uninstall']);
    assert.ok(!existsSync('/etc/camprofile') && existsSync(join(checkout, 'profiles/desk.yaml')));
  });
}

test("--user runs under the user's own systemd", async (t) => {
  const camera = await plug(t, ['-s', 'AAA111']);
  const { uid } = USERS.alice;
  // The guest has no pam_systemd, which would provide the runtime folder's name.
  const env = { HOME: '/home/alice', XDG_RUNTIME_DIR: `/run/user/${uid}` };
  const dropIn = write(
    `/run/systemd/system/user@${uid}.service.d/test.conf`,
    `[Service]\nEnvironment=XDG_RUNTIME_DIR=${env.XDG_RUNTIME_DIR}\n`,
  );
  await sh(`useradd -m -u ${uid} -G video alice; systemctl daemon-reload`);
  cleanUp(t, () => sh(`systemctl stop user@${uid}; userdel -rf alice; rm ${dropIn}`));
  const options = { user: USERS.alice, env };
  const args = ['install', '--user', profileFile(profile(74))];
  assert.match((await camprofile(args, { ...options, status: 1 })).stderr, /enable-linger/);

  await run(['systemctl', 'start', `user@${uid}`]);
  await camprofile(args, options);
  await camera.assertHolds({ brightness: 74 });
  assert.equal(await sh('systemctl --user is-enabled camprofile', options), 'enabled');
  const pid = await sh('systemctl --user show --value -p MainPID camprofile', options);
  await camprofile(['uninstall', '--user'], options);
  await waitFor('the daemon to end', () => !existsSync(`/proc/${pid}`));
  assert.ok(existsSync('/home/alice/.config/camprofile/desk.yaml'));
});
