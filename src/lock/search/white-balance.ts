import type { Difference, Quantity } from './compare.js';
import type { Prober } from './prober.js';
import type { Range, Search, Setup, Values } from './protocol.js';
import { bestOf, hasEffect, nearestTo, type Problem, solve, valuesIn } from './solve.js';

const TOLERANCE = 0.004;
/** By Wien's law, the logarithm of red light against blue is this many kelvins over the temperature. */
const WIEN = 7700;

type Axis = Problem & { readonly knob: 'temperature' | 'red' | 'blue'; quantity: Quantity };

function scaleOf(knob: Axis['knob'], { min, max }: Range): Problem['scale'] {
  const isKelvin = knob === 'temperature' && max >= 4000 && max <= 20_000;
  if (isKelvin) return (value) => -WIEN / Math.max(value, 1000 + value / 2);
  return (value) => (2 * value) / (max - min);
}

/** The temperature if there is one, or else the red and blue balances. */
function axesOf(prober: Prober, { ranges }: Setup): Axis[] {
  const knobs = ranges.temperature ? (['temperature'] as const) : (['red', 'blue'] as const);
  return knobs.flatMap((knob) => {
    const range = ranges[knob];
    const quantity = knob === 'temperature' ? 'warmth' : knob;
    if (!range) return [];
    return {
      knob,
      quantity,
      candidates: valuesIn(range),
      scale: scaleOf(knob, range),
      tolerance: Math.max(TOLERANCE, prober.resolution(quantity)),
      *errorAt(value) {
        return (yield* prober.probe({ [knob]: value }))[quantity];
      },
    };
  });
}

/** Near the guess, but far enough to show: that tells how late a write shows, and that it does. */
function startingValue({ candidates, scale }: Axis, guess: number | undefined): number {
  const middle = candidates[candidates.length >> 1] ?? 0;
  const from = nearestTo(guess ?? middle, candidates);
  const wanted = scale(from) + (from < middle ? 0.2 : -0.2);
  return candidates.find((value) => scale(value) >= wanted) ?? middle;
}

/** What is left of the colour's error, in what the camera's controls can move. */
export function colourError(picture: Difference, { ranges }: Setup): number {
  if (ranges.temperature) return picture.warmth;
  return Math.abs(picture.red) > Math.abs(picture.blue) ? picture.red : -picture.blue;
}

/** Matches the automatic picture's colour. False if the controls have no effect on it. */
export function* matchColour(prober: Prober, setup: Setup, guess: Values): Search<boolean> {
  const axes = axesOf(prober, setup);
  const isFirst = Object.keys(prober.values).length === 0;
  if (isFirst)
    yield* prober.probe(
      Object.fromEntries(axes.map((axis) => [axis.knob, startingValue(axis, guess[axis.knob])])),
    );
  // Red and blue may each move the other a little.
  for (const [turn, axis] of (axes.length > 1 ? [...axes, ...axes] : axes).entries()) {
    const present = { value: prober.values[axis.knob] ?? 0, error: prober.picture[axis.quantity] };
    const samples = yield* solve(axis, [present]);
    if (isFirst && turn === 0 && !(yield* hasEffect(axis, samples))) return false;
    yield* axis.errorAt(bestOf(samples).value);
  }
  return true;
}
