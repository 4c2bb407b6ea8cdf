// The policy's specification. Each row is a story, and what must have been sent by its end.
import { describe, expect, test, vi } from 'vitest';
import { CameraError } from '../../../src/camera/camera-error.js';
import { warning } from '../../../src/support/diagnostic.js';
import { next } from '../../../src/watch/policy/next.js';
import { initialState } from '../../../src/watch/policy/state.js';
import { statusOf } from '../../../src/watch/policy/status.js';
import { BRIGHTNESS, EXPOSURE, FOCUS, GAIN, MODE } from '../support/fake-uvc.js';
import { profileOf, World } from '../support/world.js';

// The reconciler pauses for a motor, and these tests have no real time.
vi.mock('../../../src/support/sleep.js', () => ({ sleep: async () => undefined }));

const CONTROLS = { auto_exposure: 'manual', exposure_time_absolute: 300, brightness: 10 };
const SCENES = { night: { brightness: 50 }, bad: { brightness: 999 } };
const desk = (controls, rest) =>
  profileOf({ controls: { ...CONTROLS, ...controls }, scenes: SCENES, ...rest });

const NAMES = {
  [MODE]: 'mode',
  [EXPOSURE]: 'exposure',
  [BRIGHTNESS]: 'brightness',
  [GAIN]: 'gain',
};
const ALL = 'mode=1 brightness=10 exposure=300';
const CORRECT = { on_drift: 'correct' };
const IGNORE = { on_stream_start: 'ignore' };

// The steps of a story. A number is a wait, in milliseconds.
const edit =
  (...args) =>
  (world) =>
    world.edit(desk(...args));
const ask = (reason) => (world) => world.ask(reason);
const choose = (scene) => (world) => world.choose(scene);
const set = (id, value) => (world) => world.set(id, value);
const setUnseen = (id, value) => (world) => world.camera.set(id, value);
const forget = ({ camera }) => camera.forget();
const open = (world) => world.hold(1);
const close = (world) => world.hold(-1);
const streamUnseen = ({ camera }) => (camera.isStreaming = true);
const stream = (world) => (streamUnseen(world), open(world));
const replug = (traits) => async (world) => (await world.unplug(), world.plug(traits));
const clear = (world) =>
  [world.writes, world.notices, world.camera.calls].forEach((list) => (list.length = 0));
const failing = (name, times, argument) => (call, given) => {
  if (call === name && (argument ?? given) === given && times-- > 0)
    throw new CameraError('timeout');
};
const fail =
  (...args) =>
  ({ camera }) =>
    (camera.before = failing(...args));
const elder = (objection) => (world) => ((world.objection = objection), world.choose(world.scene));

/** Plays a story to a daemon that has had the camera for a while. */
async function play(story, profile = desk(), traits) {
  const world = new World(profile);
  world.plug({ isNew: false, ...traits });
  await world.clock.advance(100);
  if (!traits) clear(world);
  for (const step of story) {
    if (typeof step !== 'number') await step(world);
    await world.clock.advance(typeof step === 'number' ? step : 0);
  }
  return world;
}

const sentIn = ({ writes }) => writes.map(({ id, value }) => `${NAMES[id]}=${value}`).join(' ');
const times = (count, text) => Array(count).fill(text).join(' ');
const noticesAbout = (world, about) => world.notices.filter((each) => each.about === about);

function table(rows) {
  test.each(rows)('%s', async (_, story, sent, rest) =>
    expect(sentIn(await play(story, desk({}, rest)))).toEqual(sent),
  );
}

// prettier-ignore
describe('reasons to write', () => table([
  ['nothing happens', [60_000], ''],
  ['an edit writes what differs', [edit({ brightness: 20 }), 9000], 'brightness=20'],
  ['an edit that asks the same writes nothing', [edit({}), 9000], ''],
  ['a scene writes what differs', [choose('night'), 9000], 'brightness=50'],
  ['SIGHUP writes everything, once', [ask('reload'), 9000], ALL],
  ['a plug writes everything, and twice more within 8 s', [replug(), 8000], times(3, ALL)],
  ['and never after that', [replug(), 8000, clear, 600_000], ''],
  ['a resume is like a plug', [ask('resume'), 8000], times(3, ALL)],
  ['a stream start writes everything, and twice more within 3 s', [stream, 3000], times(3, ALL)],
  ['and never after that', [stream, 3000, clear, 60_000], ''],
  ['a stream that starts long after the open', [open, 30_000, streamUnseen, 50], ALL],
  ['a stream in a container', [streamUnseen, 1100], ALL],
  ['an open is no stream', [open, 5000, close, 5000], ''],
  ['on_stream_start: ignore', [stream, forget, 9000, open, 9000], '', IGNORE],
  ['the same, when drift is corrected', [open, 100, streamUnseen, forget, 9000, open, 9000], '', { ...IGNORE, ...CORRECT }],
  ['on_stream_start: nudge spares the mode', [stream], 'mode=1 brightness=9 exposure=299 brightness=10 exposure=300', { on_stream_start: 'nudge' }],
  ['and is for streams only', [ask('reload')], ALL, { on_stream_start: 'nudge' }],
]));

// prettier-ignore
describe("other programs' changes", () => table([
  ['are left by default', [set(BRIGHTNESS, 77n), 9000], ''],
  ['are put back with on_drift: correct', [set(BRIGHTNESS, 77n)], 'brightness=10', CORRECT],
  ['at once, if the program keeps the camera open', [stream, 9000, clear, setUnseen(BRIGHTNESS, 77n)], 'brightness=10', CORRECT],
  ['in a container too', [streamUnseen, 9000, clear, setUnseen(EXPOSURE, 777n)], 'exposure=300', CORRECT],
  ['are undone by a stream start', [set(BRIGHTNESS, 77n), stream], ALL],
  ["but not by a stream's follow-ups", [stream, 100, clear, setUnseen(BRIGHTNESS, 77n), 9000], times(2, 'mode=1 exposure=300')],
  ["nor by a plug's", [replug(), 100, clear, setUnseen(EXPOSURE, 250n), 9000], times(2, 'mode=1 brightness=10')],
  ['an automatic mode that moves the exposure is no forgetting', [stream, 9000, clear, setUnseen(MODE, 3n), 2000, ({ camera }) => camera.sensor.set(EXPOSURE, 900n), 9000], ''],
]));

// prettier-ignore
describe('firmware that forgets without a sign', () => table([
  ['during a stream, or at its restart', [stream, 9000, clear, forget, 1400], ALL],
  ['at a snapshot in a container', [forget, ({ camera }) => (camera.transfers += 9), 1100], ALL],
  ['an edit does not hide it', [stream, 9000, clear, forget, edit({ exposure_time_absolute: 400 }), 100], expect.stringMatching(/mode=1 .*brightness=10/)],
]));

// prettier-ignore
describe('a profile that the camera cannot take', () => table([
  ['is never sent', [edit({ brightness: 999, gain: 5 }), 9000], ''],
  ['the last good one stays, at SIGHUP', [edit({ brightness: 999 }), ask('reload')], ALL],
  ['and across a replug', [edit({ brightness: 999 }), replug()], ALL],
  ['a misspelt name is such a fault', [edit({ gian: 1, brightness: 20 }), ask('reload')], ALL],
  ['a scene that fails falls back to the last good scene', [choose('night'), choose('bad'), clear, replug()], 'mode=1 brightness=50 exposure=300'],
  ['an edit of another scene is part of the last good one', [edit({}, { scenes: { night: { brightness: 51 } } }), edit({ gain: 999 }), choose('night')], 'brightness=51'],
  ['is not sent in part because a query failed', [fail('query', 1, GAIN), edit({ brightness: 20, gain: 999 }), 9000], ''],
  ['a profile that is removed leaves the camera alone', [(world) => world.edit(), ask('reload'), stream, 9000], ''],
]));

// prettier-ignore
describe('a camera that fails', () => table([
  ['is tried again', [fail('open', 3), ask('reload'), 2000], ALL],
  ['gets an edit that came meanwhile', [fail('open', 1), edit({ brightness: 20 }), edit({ brightness: 30 }), 2000], 'brightness=30'],
  ['is left in peace after twelve tries', [fail('open', 13), ask('reload'), 3_600_000], ''],
  ['has all its tries again for a new reason', [fail('open', 25), ask('reload'), 3_600_000, ask('reload'), 3_600_000], ALL],
  ['and after each recovery', Array(14).fill([fail('open', 1), open, close, 1000]).flat().concat(fail('open', 1), ask('reload'), 300), ALL],
]));

// prettier-ignore
describe('another daemon, or tune', () => table([
  ['has the camera to itself', [elder(warning('daemon', 'busy')), ask('reload'), stream, 9000], ''],
  ['until it ends', [elder(warning('daemon', 'busy')), setUnseen(BRIGHTNESS, 77n), (world) => (world.objection = undefined), 1100], 'brightness=10'],
]));

test('every restart of a stream is caught, however soon it follows our write', async () => {
  const world = await play([stream, 9000]);
  for (let restart = 0; restart < 20; restart++) {
    world.camera.forget();
    for (let waited = 0; world.camera.sensor.get(BRIGHTNESS) !== 10n; waited += 10) {
      expect(waited).toBeLessThan(1500);
      await world.clock.advance(10);
    }
  }
});

test.each([1, 2, 3, 4, 6])(
  'firmware that forgets %d times in a row between our write and its read-back ends with every value',
  async (times) => {
    const world = await play([stream, 9000], desk({ focus_absolute: 30 }));
    const { camera } = world;
    camera.before = (call) => {
      const isWritten = camera.sensor.get(EXPOSURE) === 300n;
      if (call === 'read' && isWritten && times-- > 0) camera.forget();
    };
    camera.forget();
    await world.clock.advance(2500);
    expect([BRIGHTNESS, EXPOSURE, FOCUS].map((id) => camera.sensor.get(id))).toEqual([
      10n,
      300n,
      30n,
    ]);
  },
);

test.each([
  ['rounds the exposure a moment after each write', () => 312n, 6],
  ['moves the exposure all the time', (now) => 900n + BigInt(now), 30],
])('firmware that %s is not chased', async (_, valueAt, most) => {
  const world = await play([stream]);
  for (let now = 0; now < 600_000; now += 200) {
    world.camera.sensor.set(EXPOSURE, valueAt(now));
    await world.clock.advance(200);
  }
  expect(world.writes.filter(({ id }) => id === EXPOSURE).length).toBeLessThanOrEqual(most);
});

test('where a write raises no event, a difference is drift', async () => {
  const story = [stream, 9000, clear, setUnseen(EXPOSURE, 777n), 9000];
  const world = await play(story, desk(), { eventless: [EXPOSURE] });
  expect(sentIn(world)).toBe('');
  expect(noticesAbout(world, 'drift')).toHaveLength(1);
});

test('with no last good profile, all but a missing control is written, and it is written once it appears', async () => {
  const world = await play([], desk({ gain: 5 }), { isNew: true, lacks: [GAIN] });
  expect(sentIn(world)).toBe(ALL);
  expect(statusOf(world.worker.state).diagnostics).toMatchObject([
    { severity: 'error', code: 'unknown-control' },
  ]);
  world.camera.lacks = [];
  await world.clock.advance(2000);
  expect(world.camera.sensor.get(GAIN)).toBe(5n);
  expect(statusOf(world.worker.state).diagnostics).toEqual([]);
});

test('a wrong value blocks a profile even so', async () => {
  const world = await play([stream, 9000], desk({ gain: 999 }), {});
  expect([sentIn(world), world.worker.state.phase.kind]).toEqual(['', 'refused']);
});

test("a query that fails is the camera's fault, and is tried again", async () => {
  const world = await play([1000], desk({ gain: '100%' }), { before: failing('query', 2, GAIN) });
  expect(world.camera.sensor.get(GAIN)).toBe(255n);
});

test.each([
  ['a known camera is written first', {}, 'write'],
  ['one with another firmware is validated first', { firmware: '0200' }, 'query'],
  [
    'and so is one in another port',
    { identity: { driver: 'uvcvideo', usb: '046d:0892', port: '1-2' } },
    'query',
  ],
])('%s', async (_, traits, first) => {
  expect((await play([replug(traits)])).camera.calls.slice(0, 2)).toEqual(['open', first]);
});

test('at rest, a sleeping camera is not opened, whatever its count of transfers', async () => {
  const world = await play([
    ({ camera }) => Object.assign(camera, { isAsleep: true, transfers: 999 }),
    60_000,
  ]);
  expect(world.camera.calls).toEqual([]);
});

test('a microphone is looked into ever less often, and a stream beside it is still seen', async () => {
  const world = await play([]);
  async function record(seconds) {
    for (let second = 0; second < seconds; second++) {
      world.camera.transfers += 125;
      await world.clock.advance(1001);
    }
  }
  await record(600);
  expect(world.camera.calls.filter((call) => call === 'open').length).toBeLessThan(20);
  expect(world.camera.handles).toBe(0);
  streamUnseen(world);
  await record(1);
  expect(sentIn(world)).toBe(ALL);
});

test('next() changes nothing that it is given', () => {
  const frozen = (value) => (
    Object.values(value).forEach((each) => each && typeof each === 'object' && frozen(each)),
    Object.freeze(value)
  );
  const state = frozen(initialState({ isUvc: true, connectedAt: 0 }));
  const event = frozen({ type: 'asked', reason: 'plug' });
  expect(next(state, event, 0)).toEqual(next(state, event, 0));
  expect(next(state, event, 0).effects).toEqual([{ do: 'review' }]);
});
