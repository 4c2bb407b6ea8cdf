// What `watch` says: to people, to journald and to programs.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  cleanUp,
  Daemon,
  OBSERVATION_MS,
  plug,
  profileFile,
  run,
  setControls,
  sh,
  sleep,
  start,
  waitFor,
  watch,
  webcamProfile,
  write,
} from './support/index.js';

const BROKEN = 'match: any\ncontrols:\n  brightness: 999\n';
const desk = () => profileFile(webcamProfile({ brightness: 140 }));

test('a line for people says which camera, what changed and why', async (t) => {
  const daemon = new Daemon(start(t, ['camprofile', 'watch', desk()]));
  await waitFor('the start', () => daemon.process.output.includes('watching'));
  const camera = await plug(t);
  const lines = () => daemon.process.output.split('\n');
  const line = await waitFor('a line', () => lines().find((text) => text.includes('brightness')));
  for (const part of [/C920/, new RegExp(camera.node), /140/, /plug/]) assert.match(line, part);
  assert.ok(line.length <= 120 && !line.includes('\x1b'), line);
});

test('--json gives one object a line, errors included', async (t) => {
  const camera = await plug(t);
  const profile = desk();
  const daemon = await watch(t, [profile]);
  const change = await daemon.logged({ level: 'info', reason: 'start', message: /brightness/ });
  assert.ok(JSON.stringify(change.camera).includes(camera.node), JSON.stringify(change));
  write(profile, BROKEN);
  await daemon.logged({ level: 'error', message: /999/ });
  assert.equal(await daemon.process.stop(), 0);
  for (const { level, message } of daemon.records()) assert.ok(level && message);
});

test('--log-level hides what is below it', async (t) => {
  const camera = await plug(t);
  const profile = desk();
  const daemon = await watch(t, ['--log-level', 'error', profile]);
  await camera.waitUntilHolds({ brightness: 140 });
  write(profile, BROKEN);
  await daemon.logged({ level: 'error' });
  assert.deepEqual(daemon.records({ level: /^(?!error)/ }), []);
});

test('journald gets the right priorities', async (t) => {
  const camera = await plug(t);
  const profile = desk();
  await run(['systemd-run', '--unit=logs', '--collect', 'camprofile', 'watch', profile]);
  cleanUp(t, () => run(['systemctl', 'stop', 'logs']));
  const priorityOf = async (pattern) => {
    const find = async () => {
      const lines = (await sh('journalctl -u logs -o json')).split('\n');
      return lines.map((line) => JSON.parse(line)).find(({ MESSAGE }) => pattern.test(MESSAGE));
    };
    const { MESSAGE, PRIORITY } = await waitFor(`${pattern} in the journal`, find);
    assert.doesNotMatch(MESSAGE, /^<\d>|^\d\d:\d\d|^\d{4}-/, 'the journal has its own');
    return Number(PRIORITY);
  };
  assert.equal(await priorityOf(/brightness.*140/), 6);
  await setControls(camera.node, { brightness: 77 });
  assert.equal(await priorityOf(/brightness.*\b77\b/), 4);
  write(profile, BROKEN);
  assert.equal(await priorityOf(/999/), 3);
});

test('a daemon whose log is closed does not crash', async (t) => {
  const daemon = await watch(t, [desk()]);
  daemon.process.child.stdout.destroy();
  daemon.process.child.stderr.destroy();
  await (await plug(t)).waitUntilHolds({ brightness: 140 });
  await sleep(OBSERVATION_MS);
  assert.equal(await daemon.process.stop(), 0);
});
