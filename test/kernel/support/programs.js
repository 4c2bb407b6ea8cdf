// The other programs that use a camera.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { cleanUp } from './cleanup.js';
import { folderWith } from './files.js';
import { run, sh, start } from './processes.js';
import { waitFor } from './wait.js';

const CONTROL_IDS = { brightness: 0x980900, exposure_time_absolute: 0x9a0902 };

/**
 * An application with one handle on the node, until `close` or the end of the test `t`. It begins
 * with `firstCommands`, with no pause after opening.
 */
export async function openApp(t, node, ...firstCommands) {
  const app = start(t, ['camera-app', node], { keepsInputOpen: true });
  let answersDue = 1;
  async function send(...commands) {
    answersDue += commands.length;
    app.child.stdin.write(commands.map((command) => `${command}\n`).join(''));
    const isDone = () => app.stdout === 'ok\n'.repeat(answersDue) || app.status !== undefined;
    await waitFor(`camera-app to do "${commands}"`, isDone, { interval: 50 });
    assert.equal(app.status, undefined, app.stderr);
  }
  await send(...firstCommands);
  return {
    start: () => send('start'),
    stop: () => send('stop'),
    restart: () => send('restart'),
    set: (control, value) => send(`set ${CONTROL_IDS[control]} ${value}`),
    close: () => app.stop(),
  };
}

/** Another inode for the same device, as Docker's `--device` makes. inotify on /dev does not see it. */
export async function containerNode(t, node) {
  const folder = folderWith();
  await sh(`mount -t tmpfs -o dev container ${folder}; cp -a ${node} ${folder}/video`);
  cleanUp(t, () => run(['umount', '--lazy', folder]));
  return join(folder, 'video');
}

/** Makes about 100 USB transfers a second that have nothing to do with video. */
export async function useMicrophone(t, camera) {
  const address = ['busnum', 'devnum'].map((name) => camera.sysfs(name).padStart(3, '0'));
  const before = Number(camera.sysfs('urbnum'));
  const traffic = start(t, ['usb-traffic', join('/dev/bus/usb', ...address)]);
  await waitFor('the traffic', () => camera.sysfs('urbnum') > before + 10);
  return traffic;
}
