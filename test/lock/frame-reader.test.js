import { expect, test } from 'vitest';
import { FrameReader } from '../../src/lock/frame-reader.js';

/** Frames are `[sequence, seconds from now, bytes]`. Those without bytes are damaged. */
function readerOf(frames, fps = 30) {
  const now = Number(process.hrtime.bigint()) / 1e6;
  const next = async () => {
    const [sequence, seconds, bytes = 'sound'] = frames.shift();
    return { sequence, time: now + 1000 * seconds, bytes };
  };
  return new FrameReader(
    { next },
    (bytes) => bytes || undefined,
    fps,
    new AbortController().signal,
  );
}

async function agesAfterWrite(reader, count) {
  await reader.markWrite();
  const ages = [];
  while (ages.length < count) ages.push((await reader.next()).age);
  return ages;
}

// prettier-ignore
test.each([
  ['frames that waited in a buffer are older than the write', [[7, -9], [8, -5], [9, 5], [10, 9]], [-1, 0, 1, 2]],
  ['frames dropped after the write count', [[7, -15], [12, 35], [14, 55]], [-1, 4, 6]],
  ['a damaged frame counts, and is passed over', [[0, 5], [1, 6, ''], [2, 7]], [1, 3]],
  ['a driver may neither count nor time its frames', [[0, 1e6], [0, 1e6], [0, 1e6]], [1, 2, 3]],
])('%s', async (_, frames, ages) => {
  expect(await agesAfterWrite(readerOf(frames), ages.length)).toEqual(ages);
});

test('at 60 fps, two frames count as one', async () => {
  const frames = Array.from({ length: 6 }, (_, i) => [i, 5 + i]);
  expect(await agesAfterWrite(readerOf(frames, 60), 3)).toEqual([1, 2, 3]);
});
