// What udev starts: `install --oneshot`, and a hook written by hand.
import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { test } from 'node:test';
import {
  addUdevRule,
  camprofile,
  cleanUp,
  plug,
  profileFile,
  run,
  sh,
  waitFor,
  write,
} from './support/index.js';
import { failedUnits, profile, property, uninstallAfter } from './support/system.js';

const idle = () =>
  waitFor('the units to end', async () => !/camprofile/.test(await sh('systemctl list-jobs')));

test('--oneshot sets cameras now, on plug and after resume, and leaves nothing running', async (t) => {
  const first = await plug(t, ['-s', 'AAA111']);
  uninstallAfter(t);
  const file = profileFile(profile(80));
  await camprofile(['install', file]);
  await camprofile(['install', '--oneshot', write(file, profile(81))]);
  await first.assertHolds({ brightness: 81 });
  assert.equal(await property('camprofile', 'ActiveState'), 'inactive');
  const units = [`camprofile@${basename(first.node)}.service`, 'camprofile-resume.service'];
  assert.equal((await run(['systemd-analyze', 'verify', ...units])).output, '');
  await run(['systemd-analyze', 'security', '--threshold=20', ...units]);

  await first.unplug();
  const [camera, other] = [await plug(t, ['-s', 'AAA111']), await plug(t, ['-s', 'BBB222'])];
  await camera.waitUntilHolds({ brightness: 81 });
  await idle();
  assert.deepEqual(other.writes(), []);

  // A rehearsal of suspend, through systemd's own units: tasks freeze, and devices stay up.
  await camera.forget();
  const conf = write('/etc/systemd/sleep.conf.d/test.conf', '[Sleep]\nSuspendState=freeze\n');
  cleanUp(t, () => sh(`rm ${conf}; echo none >/sys/power/pm_test`));
  await sh('echo 0 >/sys/power/sync_on_suspend; echo freezer >/sys/power/pm_test');
  await run(['systemctl', 'start', 'suspend.target']);
  await camera.waitUntilHolds({ brightness: 81 });
  await idle();
  assert.equal(await failedUnits(), '');
  await run(['pgrep', '-f', 'camprofile.cjs'], { status: 1 });

  await camprofile(['uninstall']);
  assert.equal(await sh("find /etc/systemd /etc/udev -name '*camprofile*'"), '');
});

test('--oneshot sets a camera that udev finds at boot', async (t) => {
  const camera = await plug(t, ['-s', 'AAA111']);
  uninstallAfter(t);
  await camprofile(['install', '--oneshot', '--root', '/', profileFile(profile(82))]);
  await camera.assertHolds({ brightness: 128 });
  await sh('udevadm control --reload; udevadm trigger --action=add --subsystem-match=video4linux');
  await camera.waitUntilHolds({ brightness: 82 });
  await idle();
});

const hook = (program) =>
  `ACTION=="add", SUBSYSTEM=="video4linux", RUN+="${program} apply --missing-ok -d $devnode"`;

test("a hook written by hand runs in udev's sandbox", async (t) => {
  uninstallAfter(t);
  write('/etc/camprofile/desk.yaml', profile(83));
  await addUdevRule(t, hook('/usr/local/bin/camprofile'));
  const since = `--since=@${Math.floor(Date.now() / 1000)}`;
  await (await plug(t, ['-s', 'AAA111'])).assertHolds({ brightness: 83 });
  assert.deepEqual((await plug(t, ['-s', 'BBB222'])).writes(), []);
  assert.doesNotMatch(await sh(`journalctl -u systemd-udevd ${since}`), /camprofile/);
});

test("a hook finds the Node that lies beside the package, as nvm's does", async (t) => {
  const prefix = '/home/carol/.nvm/versions/node/v20';
  uninstallAfter(t);
  write('/etc/camprofile/desk.yaml', profile(84));
  await sh(`mkdir -p ${prefix}; cp -al /usr/local/bin /usr/local/lib ${prefix}`);
  await sh(`mv /usr/bin/node ${prefix}/bin`);
  cleanUp(t, () => sh(`mv ${prefix}/bin/node /usr/bin; rm -r /home/carol`));
  await addUdevRule(t, hook(`${prefix}/bin/camprofile`));
  await (await plug(t, ['-s', 'AAA111'])).assertHolds({ brightness: 84 });
});
