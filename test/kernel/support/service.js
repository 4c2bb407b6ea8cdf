import { Daemon } from './daemon.js';
import { camprofile, start } from './processes.js';
import { property, uninstallAfter } from './system.js';

const PRIORITIES = { 3: 'error', 4: 'warn', 6: 'info', 7: 'debug' };

/** The installed service. Its records come from the journal, and have fewer fields. */
class Service extends Daemon {
  parse(line) {
    const { MESSAGE: message, PRIORITY, __REALTIME_TIMESTAMP: microseconds } = JSON.parse(line);
    const [, camera, reason] = /\((\/dev\/video\d+)\): (?:(\w+): )?/.exec(message) ?? [];
    const time = new Date(microseconds / 1000).toISOString();
    return { time, level: PRIORITIES[PRIORITY], message, camera, reason };
  }
}

/** As `watch`, but with the unprivileged service that `install` makes. */
export async function installService(t, args) {
  uninstallAfter(t);
  await camprofile(['install', ...args]);
  const pid = await property('camprofile', 'MainPID');
  const follow = ['--follow', '--lines=all', '--output=json', '--output-fields=MESSAGE,PRIORITY'];
  const service = new Service(start(t, ['journalctl', ...follow, `_PID=${pid}`]), pid);
  service.showLogIfFailed(t);
  return service;
}
