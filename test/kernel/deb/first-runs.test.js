// docs/first-runs.md, as it is written.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { before, test } from 'node:test';
import {
  containerNode,
  folderWith,
  getControls,
  plug,
  sh,
  start,
  stream,
  waitFor,
} from '../support/index.js';
import { uninstallAfter } from '../support/system.js';
import { apt, DEBS } from './apt.js';

const page = readFileSync(new URL('../../../docs/first-runs.md', import.meta.url), 'utf8');

/** A section's blocks of commands. */
function blocksOf(heading) {
  const section = page.split('\n## ').find((text) => text.startsWith(heading));
  return [...section.matchAll(/```sh\n([^`]*)```/g)].map(([, commands]) => commands);
}

const STAND_INS = 'sudo() { "$@"; }; docker() { :; }';

function shellFor(t, files) {
  uninstallAfter(t);
  const HOME = folderWith(files);
  const options = { cwd: HOME, env: { HOME }, timeout: 300_000 };
  return (...blocks) => sh([STAND_INS, ...blocks].join('\n'), options);
}

before(() => apt('install', `${DEBS}/camprofile.deb`));

test('the first run at a desk', async (t) => {
  const camera = await plug(t, ['--scene=150']);
  await shellFor(t)(...blocksOf('A desk'));
  await sh(`v4l2-ctl -d ${camera.node} -c auto_exposure=3`);
  await camera.waitUntilHolds({ auto_exposure: 1, focus_automatic_continuous: 0 });
});

test("the first run with a printer's streamer", async (t) => {
  const camera = await plug(t);
  const conf = `[cam 1]\nmode: ustreamer\ndevice: ${camera.node}\nv4l2ctl: brightness=99\n`;
  await stream(t, camera.node);
  await shellFor(t, { 'printer_data/config/crowsnest.conf': conf })(...blocksOf('A Raspberry'));
  await camera.unplug();
  await (await plug(t)).waitUntilHolds({ brightness: 99, focus_absolute: 45 });
});

test('the first run with a container', async (t) => {
  const camera = await plug(t);
  const [shell, blocks] = [shellFor(t), blocksOf('A camera that a container')];
  await shell(...blocks.slice(0, -1));
  const node = await containerNode(t, camera.node);
  start(t, ['v4l2-ctl', '-d', node, '-c', 'exposure_time_absolute=7', '--stream-mmap']);
  await waitFor('the change', () => camera.writes().some(({ value }) => value === 7));
  await camera.waitUntilHolds({ exposure_time_absolute: 100 });
  await shell(blocks.at(-1));
  assert.deepEqual(await getControls(node, ['power_line_frequency']), {
    power_line_frequency: 1,
  });
});
