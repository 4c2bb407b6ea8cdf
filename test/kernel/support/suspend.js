import { writeFileSync } from 'node:fs';
import { sh } from './processes.js';

/** Tasks are frozen and thawed, and the kernel counts a suspend. No device loses power. */
export async function rehearseSuspend() {
  writeFileSync('/sys/power/sync_on_suspend', '0');
  writeFileSync('/sys/power/pm_test', 'freezer');
  await sh('echo 0 >/sys/module/suspend/parameters/pm_test_delay; echo freeze >/sys/power/state');
}
