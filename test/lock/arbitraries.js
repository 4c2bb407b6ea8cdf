import fc from 'fast-check';
import { COLOUR_MODELS, CURVES, FOCUS_CURVES, GAIN_LAWS } from './simulated-camera.js';

const keyOf = (object) => fc.constantFrom(...Object.keys(object));
const integer = (min, max) => fc.integer({ min, max });
const hundredths = (min, max) => integer(100 * min, 100 * max).map((value) => value / 100);
const withEnds = (arbitrary, ...ends) =>
  fc.oneof({ arbitrary, weight: 4 }, { arbitrary: fc.constantFrom(...ends), weight: 1 });

/** Options for a SimulatedCamera that can be locked at its frame rate. */
export const cameras = fc.record(
  {
    seed: integer(1, 2 ** 30),
    // From a bright window to a dusk that needs all the exposure and gain, or a little more.
    need: withEnds(
      hundredths(1.75, 7).map((power) => Math.round(10 * Math.exp(power)) / 10),
      1330,
      2660,
    ),
    kelvin: withEnds(integer(2800, 6500), 2800, 6500),
    wall: fc.tuple(hundredths(0.5, 1.5), hundredths(0.75, 1.25), hundredths(0.5, 1.5)),
    windows: fc.constantFrom(0, 0, 2, 5),
    peak: withEnds(integer(0, 250), 0, 250),
    width: hundredths(1.5, 10),
    detail: fc.constantFrom(1, 5, 100),
    curve: keyOf(CURVES),
    gainLaw: keyOf(GAIN_LAWS),
    mostGain: fc.constantFrom(4, 8, 16),
    colourModel: keyOf(COLOUR_MODELS),
    focusCurve: keyOf(FOCUS_CURVES),
    lags: fc.tuple(integer(0, 5), integer(0, 5), integer(0, 5)),
    writeFrames: integer(0, 2),
    speed: fc.constantFrom(0.1, 0.3, 1),
    noise: fc.constantFrom(0, 0.0003, 0.001),
    reports: fc.constantFrom('live', 'stale', 'false'),
    stops: fc.boolean(),
    slows: fc.constantFrom('never', 'always'),
    flickerPeriod: fc.constantFrom(undefined, 100, 1e4 / 120),
  },
  { noNullPrototype: true },
);
