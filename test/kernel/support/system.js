// For tests that install the service. Each leaves the guest as it found it.
import { cleanUp } from './cleanup.js';
import { camprofile, sh } from './processes.js';

export const profile = (brightness, more = {}) => ({
  match: { serial: 'AAA111' },
  controls: { brightness },
  ...more,
});

export function uninstallAfter(t) {
  cleanUp(t, async () => {
    await camprofile(['uninstall', '--force']);
    await sh('rm -rf /etc/camprofile /run/lock/camprofile-* /dev/shm/camprofile-*');
  });
}

export const property = (unit, name) => sh(`systemctl show --value -p ${name} ${unit}`);

export const failedUnits = () => sh("systemctl list-units --failed --no-legend 'camprofile*'");
