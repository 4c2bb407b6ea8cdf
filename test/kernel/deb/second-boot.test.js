// After the reboot: removal, and the move from an installation that npm's package made.
import assert from 'node:assert/strict';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { restoreInstallation } from '../../install/stored-installation.js';
import { camprofile, getControls, run, sh, waitFor } from '../support/index.js';
import { failedUnits, property } from '../support/system.js';
import { apt, DEBS } from './apt.js';

const NPM_COPY = '/usr/local/lib/node_modules/camprofile';
const unitsAndRules = () => sh("find /etc/systemd /etc/udev -name '*camprofile*'");
const daemons = async () => (await run(['pgrep', '-af', 'camprofile'], { status: null })).stdout;
const contentOfProfiles = () => sh('grep -r "" /etc/camprofile');

test('the camera is set at boot', async () => {
  await waitFor('the write', () =>
    /^SET_CUR 2\.02 61 /m.test(readFileSync('/run/usb.log', 'utf8')),
  );
  assert.deepEqual(await getControls('/dev/video0', ['brightness']), { brightness: 61 });
});

test('removal stops the service, and leaves only the profiles', async () => {
  await sh('cp -aL /usr/lib/camprofile /opt/copy');
  const profiles = await contentOfProfiles();
  assert.doesNotMatch(await apt('remove', 'camprofile'), /^camprofile:|warning/im);
  assert.deepEqual([await daemons(), await unitsAndRules(), await failedUnits()], ['', '', '']);
  assert.ok(!existsSync('/usr/lib/camprofile'));
  assert.equal(await contentOfProfiles(), profiles);
});

test("the package takes over the service that npm's copy of 9737ea7 installed", async () => {
  await sh(`rm -r /etc/camprofile; mkdir -p /usr/local/lib/node_modules; mv /opt/copy ${NPM_COPY}
    ln -s ${NPM_COPY}/dist/camprofile.cjs /usr/local/bin/camprofile`);
  restoreInstallation('resident', '/');
  await sh('systemctl daemon-reload; systemctl start camprofile');
  const profiles = await contentOfProfiles();

  assert.match(await apt('install', `${DEBS}/camprofile.deb`), /in place of \/usr\/local\/lib/);
  assert.match(await daemons(), /^\d+ \S+ \/usr\/lib\/camprofile\/\S+ watch .*\n$/);
  assert.equal(await contentOfProfiles(), profiles);
  assert.match(
    (await run(['/usr/bin/camprofile', 'doctor'])).stderr,
    /2 copies[^]*npm uninstall --global --prefix \/usr\/local camprofile/,
  );
  await sh(`rm -r ${NPM_COPY} /usr/local/bin/camprofile`);
  assert.deepEqual(await getControls('/dev/video0', ['contrast']), { contrast: 62 });
});

test('a purge removes the one-shot units, and puts an edited rule aside', async () => {
  const rule = '/etc/udev/rules.d/90-camprofile.rules';
  await camprofile(['install', '--oneshot']);
  appendFileSync(rule, '# mine\n');
  await apt('purge', 'camprofile');
  assert.equal(await unitsAndRules(), `${rule}.dpkg-bak`);
  assert.equal(await property('camprofile-resume', 'LoadState'), 'not-found');
  assert.ok(existsSync('/etc/camprofile/desk.yaml'));
});
