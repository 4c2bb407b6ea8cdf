// A seeded random order of all that can happen to a camera, and what must hold at its end.
import { CameraError } from '../../../src/camera/camera-error.js';
import { BRIGHTNESS, EXPOSURE, GAIN, MODE } from './fake-uvc.js';
import { profileOf, World } from './world.js';

const IDS = {
  brightness: BRIGHTNESS,
  gain: GAIN,
  auto_exposure: MODE,
  exposure_time_absolute: EXPOSURE,
};

/** Values from 200 to 249 are in broken profiles only. The second differs from the first in a scene alone. */
const GOOD = [
  [{ brightness: 10, exposure_time_absolute: 300 }, { brightness: 50 }],
  [{ brightness: 10, exposure_time_absolute: 300 }, { brightness: 51 }],
  [{ brightness: 20, exposure_time_absolute: 400 }, { brightness: 52 }],
];
const BROKEN = [
  [{ brightness: 200, exposure_time_absolute: 9999 }, { brightness: 201 }],
  [{ brightness: 202, exposure_time_absolute: 300, gian: 1 }, { brightness: 203 }],
];
const POLICIES = ['report', 'correct'].flatMap((drift) =>
  ['reapply', 'reapply', 'ignore'].map((start) => ({ on_drift: drift, on_stream_start: start })),
);

const VERSIONS = POLICIES.map((policies) =>
  [...GOOD, ...BROKEN].map(([values, night], index) => {
    const controls = { auto_exposure: 1, ...values };
    const scenes = { night, bad: { brightness: 204, gain: 999 } };
    return {
      controls,
      night,
      isGood: index < GOOD.length,
      profile: profileOf({ controls, scenes, ...policies }),
    };
  }),
);

function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return (choices) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return choices[(state >>> 8) % choices.length];
  };
}

class Trial {
  story = [];
  problems = [];
  /** Other programs' values that we have not written over, and whether nothing entitles us to. */
  theirs = new Map();
  /** The firmware forgot at a time at which we were told not to, or could not, put it right. */
  mayBeLost = false;
  faults = 0;
  causeAt = 0;

  constructor(seed) {
    this.pick = randomFrom(seed);
    const index = this.pick([0, 1, 2, 3, 4, 5]);
    this.reports = POLICIES[index].on_drift === 'report';
    this.ignores = POLICIES[index].on_stream_start === 'ignore';
    this.versions = VERSIONS[index];
    [this.version] = this.versions;
    this.world = new World(this.version.profile, 400);
    this.settled();
  }

  get now() {
    return this.world.clock.now();
  }

  /** From here on, the last good profile and scene are these or later ones. */
  settled() {
    if (this.version.isGood && this.world.scene !== 'bad')
      [this.good, this.scenes] = [[this.version], [this.world.scene]];
  }

  /** Something has happened after which the manual says that we write. */
  cause() {
    this.causeAt = this.now;
    for (const change of this.theirs.values()) change.isSafe = false;
  }

  forget() {
    this.world.camera.forget();
    const isBlind = this.reports && this.theirs.size > 0;
    this.mayBeLost ||= this.ignores || isBlind;
    this.forgotAt = this.now;
    this.cause();
  }

  write(how) {
    const { world } = this;
    const [id, value] = this.pick([
      [BRIGHTNESS, 77n],
      [EXPOSURE, 777n],
      [EXPOSURE, 350n],
      [MODE, 3n],
    ]);
    const isUnseen = this.stream === 'unseen' || (this.stream && this.pick([true, false]));
    this.story.push(
      `${this.now} ${how} ${id.toString(16)}=${value}${isUnseen ? ' by the streamer' : ''}`,
    );
    if (!(isUnseen ? world.camera.set(id, value) : world.set(id, value))) return;
    const { state } = world.worker;
    const isNoticed = !this.stream || state.activity.isStreaming;
    const isForgotten = this.now - this.forgotAt < 3000;
    const isCalm =
      this.now > this.causeAt &&
      state.health.kind === 'sound' &&
      state.owed.length === 0 &&
      this.faults === 0;
    this.theirs.set(id, { value, isSafe: how === 'writes' && isCalm && isNoticed && !isForgotten });
    this.mayBeLost ||= this.reports && isForgotten;
  }

  plug(isNew = true) {
    const before = (call) => {
      if (this.faults > 0 && this.pick([true, false, false])) {
        this.faults--;
        this.story.push(`${this.now} ${call} fails`);
        this.cause();
        throw new CameraError(this.pick(['timeout', 'timeout', 'wrong-state']));
      }
      if (this.racing && call === 'read' && this.world.camera.calls.slice(-4).includes('write')) {
        const { racing } = this;
        this.racing = undefined;
        racing();
      }
    };
    const sent = (id, value) => {
      this.story.push(`${this.now}   we send ${id.toString(16)}=${value}`);
      if ((id === BRIGHTNESS && value >= 200n) || id === GAIN || value > 2047n)
        this.problems.push(`sent ${value}`);
      if (this.reports && this.theirs.get(id)?.isSafe)
        this.problems.push(`undid ${id.toString(16)}`);
      this.theirs.delete(id);
    };
    [this.stream, this.mayBeLost, this.racing, this.pluggedAt, this.forgotAt] = [
      undefined,
      false,
      undefined,
      isNew ? this.now : -Infinity,
      -Infinity,
    ];
    this.theirs.clear();
    this.cause();
    this.world.plug({ isNew, before, sent });
  }

  async step() {
    const { world, pick } = this;
    const { camera } = world;
    const everywhere = ['edit', 'edit', 'scene', 'fail', 'reload'];
    const action = pick(
      camera
        ? [
            ...everywhere,
            'unplug',
            'stream',
            'stream',
            'forget',
            'forget',
            'write',
            'write',
            'race',
            'resume',
          ]
        : [...everywhere, 'plug', 'plug', 'plug', 'plug'],
    );
    if (action === 'edit') {
      this.version = pick(this.versions);
      if (this.version.isGood) this.good.push(this.version);
      world.edit(this.version.profile);
    } else if (action === 'scene') {
      world.choose(pick([undefined, 'night', 'night', 'bad']));
      if (world.scene !== 'bad') this.scenes.push(world.scene);
    } else if (action === 'fail') this.faults += pick([1, 2]);
    else if (action === 'reload') world.ask('reload');
    else if (action === 'plug') this.plug();
    else if (action === 'unplug') await this.unplug();
    else if (action === 'stream') await this.toggleStream();
    else if (action === 'forget' && (this.stream || this.now - this.pluggedAt < 5000))
      this.forget();
    else if (action === 'write') this.write('writes');
    else if (action === 'race') this.racing = () => this.write('races');
    else if (action === 'resume') (this.forget(), world.ask('resume'));
    if (['edit', 'scene', 'reload'].includes(action)) this.cause();
    this.story.push(
      `${this.now} ${action} (v${this.versions.indexOf(this.version)} ${world.scene} ${this.stream})`,
    );

    const pause = pick([-1, -1, 0, 100, 1000, 3000]);
    // Without a pause, the next thing happens in the middle of whatever has begun.
    if (pause < 0) for (let ticks = pick([0, 5, 20, 60]); ticks > 0; ticks--) await undefined;
    else await world.clock.advance(pause);
    const state = world.worker?.state;
    if (pause > 0 && state?.health.kind === 'sound') this.settled();
  }

  async unplug() {
    const { camera } = this.world;
    await this.world.unplug();
    if (camera.handles > 0) this.problems.push('a handle is left');
  }

  async toggleStream() {
    const { world } = this;
    // Whatever the firmware has forgotten during a stream is noticed during that stream.
    if (this.stream && this.now - Math.max(this.forgotAt, this.causeAt) < 3000)
      await world.clock.advance(3000);
    if (this.stream === 'seen') world.hold(-1);
    this.stream = this.stream ? undefined : this.pick(['seen', 'unseen']);
    world.camera.isStreaming = this.stream !== undefined;
    if (this.stream === 'seen') world.hold(1);
    if (this.stream && this.pick([true, false])) this.forget();
    if (this.stream) this.cause();
  }

  /** Whether the sensor holds a last good desired state, but for what the policies leave. */
  holdsLastGood() {
    const { sensor } = this.world.camera;
    const versions = this.version.isGood && this.world.scene !== 'bad' ? [this.version] : this.good;
    const scenes = this.world.scene === 'bad' ? this.scenes : [this.world.scene];
    const isLeft = (id) =>
      this.reports && (this.theirs.has(id) || (id === EXPOSURE && this.theirs.has(MODE)));
    return versions.some(({ controls, night }) =>
      scenes.some((scene) =>
        Object.entries({ ...controls, ...(scene && night) }).every(
          ([name, value]) => sensor.get(IDS[name]) === BigInt(value) || isLeft(IDS[name]),
        ),
      ),
    );
  }

  async run() {
    const { world } = this;
    this.plug(this.pick([true, false]));
    await world.clock.advance(0);
    for (let steps = this.pick([3, 4, 7]); steps > 0; steps--) await this.step();
    if (!world.camera) this.plug();
    await world.clock.advance(0);
    [this.faults, this.racing] = [0, undefined];
    const isAtRest = () => {
      const { followUps, health, owed } = world.worker.state;
      return followUps.length + owed.length === 0 && health.kind === 'sound';
    };
    await world.clock.advance(3000);
    for (let waits = 0; waits < 60 && !isAtRest(); waits++) await world.clock.advance(1000);
    if (!this.mayBeLost && !this.holdsLastGood())
      this.problems.push(`it holds ${[...world.camera.sensor.values()]}`);

    if (this.stream) await this.toggleStream();
    await world.clock.advance(1500);
    if (world.camera.handles > 0) this.problems.push('it is open at rest');
    // One counts its USB traffic.
    if (world.clock.timers.length > 1) this.problems.push('a timer is left at rest');
    await this.unplug();
    if (world.clock.timers.length > 0 || world.isClaimed)
      this.problems.push('a timer or a claim is left');
    return this.problems;
  }
}

/** The orders that went wrong, the shortest first. */
export async function failuresAmong(seeds) {
  const failures = [];
  for (const seed of seeds) {
    const trial = new Trial(seed);
    const problems = await trial.run();
    const { reports, ignores, story } = trial;
    if (problems.length > 0) failures.push({ seed, problems, reports, ignores, story });
  }
  return failures.sort((a, b) => a.story.length - b.story.length);
}
