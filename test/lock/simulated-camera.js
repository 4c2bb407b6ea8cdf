// A camera and its scene as arithmetic: it answers the search's requests with measurements.
import { toLinear } from '../../src/frames/measure.js';
import { KNOBS, PARTS } from '../../src/lock/search/protocol.js';
import { search } from '../../src/lock/search/search.js';

export const STOPS = [5, 10, 20, 39, 78, 156, 312, 625, 1250];
const ZONES = 12;

/** From linear light to what the camera sends. */
export const CURVES = {
  srgb: (x) => (x <= 0.0031308 ? 12.92 * x : 1.055 * x ** (1 / 2.4) - 0.055),
  gamma18: (x) => x ** (1 / 1.8),
  rec709: (x) => (x < 0.018 ? 4.5 * x : 1.099 * x ** 0.45 - 0.099),
  linear: (x) => x,
  shoulder: (x) => ((1.6 * x) / (0.6 + x)) ** (1 / 2.2),
};

/** From the part of the gain's range to its factor, which ends at `most`. */
export const GAIN_LAWS = {
  linear: (part, most) => 1 + (most - 1) * part,
  decibels: (part, most) => most ** part,
  reciprocal: (part, most) => 1 / (1 - part * (1 - 1 / most)),
};

/** The factors of red and blue, for a setting in kelvins against the light's. */
export const COLOUR_MODELS = {
  planck: (set, light) => [4500, -3200].map((k) => Math.exp(k * (1 / light - 1 / set))),
  weak: (set, light) => [0.3, -0.3].map((power) => (set / light) ** power),
  reversed: (set, light) => [-0.7, 0.7].map((power) => (set / light) ** power),
};

/** From the distance to the peak, in widths, to the part of the detail that is left. */
export const FOCUS_CURVES = {
  gauss: (x) => Math.exp(-x * x),
  lorentz: (x) => 1 / (1 + x * x) ** 2,
  tent: (x) => Math.max(1 - Math.abs(x) / 2, 0) ** 2,
  lopsided: (x) => Math.exp(-((x > 0 ? 1.4 * x : x) ** 2)),
};

const DEFAULTS = {
  seed: 1,
  /** The exposure that the scene needs without gain. */
  need: 200,
  kelvin: 4500,
  wall: [1.2, 1, 0.7],
  /** How many zones show a window, which is clipped. */
  windows: 0,
  peak: 100,
  /** In steps. */
  width: 4,
  detail: 5,
  light: () => 1,
  curve: 'srgb',
  gainLaw: 'linear',
  mostGain: 8,
  colourModel: 'planck',
  focusCurve: 'gauss',
  /** In frames, for each part. */
  lags: [4, 4, 4],
  /** The frames that pass during a write. */
  writeFrames: 1,
  motorSteps: Infinity,
  /** The part of the way that an automatic mode goes in a frame, and its swing. */
  speed: 0.2,
  pumping: 0,
  noise: 0.0005,
  /** 'live', 'stale' or 'false': what a read gives. */
  reports: 'stale',
  stops: false,
  /** 'never', 'always' or 'if-allowed': whether an exposure may outlast the frame interval. */
  slows: 'never',
  /** The longest exposure of the automatic mode. */
  longestAutomatic: 333,
  blackFrames: 0,
  ignores: [],
  parts: PARTS,
  frameInterval: 333.3,
  flickerPeriod: undefined,
};

const RANGES = {
  exposure: { min: 3, max: 2047, step: 1 },
  gain: { min: 0, max: 255, step: 1 },
  longFrames: { min: 0, max: 1, step: 1 },
  temperature: { min: 2000, max: 6500, step: 1 },
  focus: { min: 0, max: 250, step: 5 },
};

const partOf = (knob) => PARTS.find((part) => KNOBS[part].includes(knob));
const clamp = (value, min, max) => Math.min(Math.max(value, min), max);

export class SimulatedCamera {
  frame = 0;
  writes = [];
  /** What the registers hold, and what the sensor has been given so far. */
  #registers = { exposure: 250, gain: 0, temperature: 4000, focus: 0, longFrames: 0 };
  #sensor = {};
  #pending = [];
  #writtenAt = 0;
  #blackUntil = 0;
  /** Where the automatic modes and the lens stand. */
  #state = { amount: 250, kelvin: 4000, lens: 0 };

  constructor({ ranges, ...options } = {}) {
    Object.assign(this, DEFAULTS, options);
    this.ranges = { ...RANGES, ...ranges };
    this.reflectances = Array.from({ length: ZONES }, (_, zone) =>
      zone < this.windows ? 30 : 0.08 + 0.25 * this.#random(),
    );
  }

  #random() {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return this.seed / 2 ** 32;
  }

  #gauss() {
    return 2 * (this.#random() + this.#random() + this.#random() - 1.5);
  }

  #rounded(exposure) {
    return this.stops ? (STOPS.findLast((stop) => stop <= exposure) ?? STOPS[0]) : exposure;
  }

  /** The exposure that the sensor really has with these values. */
  exposureOf({ exposure = 100, longFrames }) {
    const maySlow = this.slows === 'always' || (this.slows === 'if-allowed' && longFrames === 1);
    return Math.min(this.#rounded(exposure), maySlow ? Infinity : this.frameInterval);
  }

  /** Exposure times gain. */
  amountOf(values) {
    const { gain: range } = this.ranges;
    const part = range ? (values.gain - range.min) / (range.max - range.min) : 0;
    return this.exposureOf(values) * GAIN_LAWS[this.gainLaw](part, this.mostGain);
  }

  /** What the automatic exposure arrives at. */
  get automaticAmount() {
    const longest = this.#rounded(this.longestAutomatic);
    const most = longest * (this.ranges.gain ? this.mostGain : 1);
    return Math.min(this.need / this.light(this.frame), most);
  }

  #advance() {
    const [state, sensor] = [this.#state, this.#sensor];
    this.frame++;
    for (const { at, knob, value } of this.#pending) {
      if (at !== this.frame || this.ignores.includes(partOf(knob))) continue;
      sensor[knob] = value;
      if (knob === 'exposure') this.#blackUntil = this.frame + this.blackFrames;
    }
    this.#pending = this.#pending.filter(({ at }) => at > this.frame);
    const approach = (from, to) => from * (to / from) ** (this.frame > 6 ? this.speed : 0);
    const swing = 1 + this.pumping * Math.sin(this.frame / 4);
    const isManual = (sensor.exposure ?? sensor.gain) !== undefined;
    state.amount = isManual
      ? this.amountOf(sensor)
      : approach(state.amount, this.automaticAmount * swing);
    state.kelvin = sensor.temperature ?? approach(state.kelvin, this.kelvin);
    const stride = this.motorSteps * (this.ranges.focus?.step ?? 1);
    state.lens += clamp((sensor.focus ?? this.peak) - state.lens, -stride, stride);
  }

  #measure() {
    const { amount, kelvin, lens } = this.#state;
    const isBlack = this.frame < this.#blackUntil;
    const exposed = isBlack ? 0 : (amount * this.light(this.frame)) / this.need;
    const { red: redGain, blue: blueGain } = this.#sensor;
    const [red, blue] =
      redGain === undefined
        ? COLOUR_MODELS[this.colourModel](kelvin, this.kelvin)
        : [redGain / this.balances[0], blueGain / this.balances[1]];
    const sent = (light) =>
      toLinear(CURVES[this.curve](Math.min(light, 1)) + this.noise * this.#gauss());
    const zones = this.reflectances.map((reflectance) => {
      const [r, g, b] = [red, 1, blue].map((f, i) =>
        sent(f * this.wall[i] * reflectance * exposed),
      );
      return { level: 0.3 * r + 0.59 * g + 0.11 * b, red: r, green: g, blue: b };
    });
    const distance = (lens - this.peak) / (this.ranges.focus?.step ?? 1) / this.width;
    const detail = this.detail * FOCUS_CURVES[this.focusCurve](distance);
    return { zones, sharpness: (1 + detail) * (1 + 8 * this.noise * this.#gauss()) };
  }

  #write(values) {
    this.writes.push(values);
    const before = Math.floor(this.#random() * (this.writeFrames + 1));
    for (let frame = 0; frame < before; frame++) this.#advance();
    for (const [knob, value] of Object.entries(values)) {
      const { min, max, step } = this.ranges[knob];
      if (!(value >= min && value <= max && (value - min) % step === 0))
        throw new Error(`${knob} cannot be ${value}`);
      this.#registers[knob] = value;
      const lag = this.lags[PARTS.indexOf(partOf(knob))];
      this.#pending.push({ at: this.frame + lag + 1, knob, value });
    }
    this.#writtenAt = this.frame;
  }

  #reported() {
    const values = { ...this.#registers, exposure: this.#rounded(this.#registers.exposure) };
    if (this.reports === 'false') return { exposure: 2047, gain: 255, temperature: 2000, focus: 0 };
    if (this.reports === 'stale' || this.writes.length > 0) return values;
    const exposure = Math.round(Math.min(this.#state.amount, this.longestAutomatic));
    return { ...values, exposure, temperature: Math.round(this.#state.kelvin), focus: this.peak };
  }

  #answer({ release, write, read, age = -Infinity }) {
    for (const knob of KNOBS[release] ?? []) delete this.#sensor[knob];
    if (release) this.#writtenAt = this.frame;
    if (write) this.#write(write);
    do this.#advance();
    while (this.frame - this.#writtenAt < age);
    return {
      measurement: this.#measure(),
      frame: this.frame,
      age: this.frame - this.#writtenAt,
      reported: read ? this.#reported() : undefined,
    };
  }

  /** Runs the search to its end. */
  lock() {
    const { parts, ranges, frameInterval, flickerPeriod } = this;
    const steps = search({ parts, ranges, frameInterval, flickerPeriod });
    for (let step = steps.next(); ; step = steps.next(this.#answer(step.value))) {
      if (step.done) return step.value;
      if (this.frame > 10_000) throw new Error('the search does not end');
    }
  }
}
