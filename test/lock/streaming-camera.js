// A described camera that streams: its frames show a wall, as its controls would have it.
import { readFileSync } from 'node:fs';
import { cameraFrom, stateOf, WEBCAM } from '../support/cameras.js';

const [WIDTH, HEIGHT, LATE] = [64, 48, 4];
const LAYOUT = { pixelFormat: 'YUYV', width: WIDTH, height: HEIGHT, bytesPerLine: 2 * WIDTH };
const span = (value) => ({ min: value, max: value, step: 1 });
const SIZES = [{ width: span(WIDTH), height: span(HEIGHT), fps: [span(30)] }];

export const LISTING = readFileSync(WEBCAM, 'utf8');

function draw(state, { need = 400, kelvin = 3500, sharpest = 180, pattern = 0.5, isCovered }) {
  const amount = state.exposure_time_absolute * (1 + state.gain / 40);
  const level = isCovered ? 0 : state.auto_exposure === 1 ? amount / need : 1;
  const warmth = state.white_balance_automatic ? 1 : state.white_balance_temperature / kelvin;
  const blur = state.focus_automatic_continuous === 0 ? (state.focus_absolute - sharpest) / 25 : 0;
  const detail = pattern * Math.exp(-blur * blur);
  const bytes = Buffer.alloc(2 * WIDTH * HEIGHT);
  for (let y = 0; y < HEIGHT; y++) {
    for (let x = 0; x < WIDTH; x += 2) {
      const check = ((x >> 2) + (y >> 2)) % 2 ? detail : -detail;
      const green = 255 * Math.sqrt(level * (0.1 + (x + y) / 700) * (1 + check));
      const [red, blue] = [1.1 * green * warmth ** 0.4, (0.8 * green) / warmth ** 0.4];
      const luma = 0.299 * red + 0.587 * green + 0.114 * blue;
      const pair = [luma, 128 + (blue - luma) / 1.772, luma, 128 + (red - luma) / 1.402];
      bytes.set(Uint8ClampedArray.from(pair), 2 * (y * WIDTH + x));
    }
  }
  return bytes;
}

/** `onFrame` gets each frame's number, and `onWrite` each write's changes. Either may throw. */
export function streamingCamera({ listing = LISTING, onFrame, onWrite, ...scene } = {}) {
  const described = cameraFrom(listing);
  const [history, frames] = [[], new Map()];
  async function next() {
    onFrame?.(history.length);
    history.push(JSON.stringify(await stateOf(described)));
    const shown = history.at(-1 - LATE) ?? history[0];
    if (!frames.has(shown)) frames.set(shown, draw(JSON.parse(shown), scene));
    const time = Number(process.hrtime.bigint()) / 1e6;
    return { bytes: frames.get(shown), sequence: history.length, time };
  }
  async function open() {
    const session = await described.open();
    const own = {
      noFrames: undefined,
      formats: async () => [{ pixelFormat: 'YUYV', sizes: SIZES }],
      format: async () => ({ size: { width: WIDTH, height: HEIGHT }, fps: 30 }),
      stream: (_, use) => use({ layout: { ...LAYOUT, isFullRange: true }, next }),
      write: async (changes) => (onWrite?.(changes), session.write(changes)),
    };
    const bound = (value) => (typeof value === 'function' ? value.bind(session) : value);
    return new Proxy({}, { get: (_, key) => (key in own ? own[key] : bound(session[key])) });
  }
  return { ...described, open };
}
