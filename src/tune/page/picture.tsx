import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { YuyvLayout } from '../view.js';
import { address, request, useLoop } from './api.js';
import { Histogram } from './histogram.js';
import { type Levels, levelsOf, yuyvToRgba } from './pixels.js';
import type { Link } from './use-session.js';

const MEASURE_EVERY_MS = 100;
const SAMPLE = { width: 160, height: 120 };

async function decode(response: Response): Promise<{ image: ImageBitmap; format: string }> {
  if (response.headers.get('Content-Type') === 'image/jpeg')
    return { image: await createImageBitmap(await response.blob()), format: 'MJPG' };
  const layout = JSON.parse(response.headers.get('Frame-Layout') ?? '') as YuyvLayout;
  const rgba = yuyvToRgba(new Uint8Array(await response.arrayBuffer()), layout);
  return { image: await createImageBitmap(new ImageData(rgba, layout.width)), format: 'YUYV' };
}

function measure(image: ImageBitmap): Levels | undefined {
  const context = new OffscreenCanvas(SAMPLE.width, SAMPLE.height).getContext('2d', {
    willReadFrequently: true,
  });
  if (!context) return undefined;
  // Averaged pixels would hide small clipped areas.
  context.imageSmoothingEnabled = false;
  context.drawImage(image, 0, 0, SAMPLE.width, SAMPLE.height);
  return levelsOf(context.getImageData(0, 0, SAMPLE.width, SAMPLE.height).data);
}

/** A camera's first frames are often damaged. This many in a row are worth telling of. */
const MOST_DAMAGED = 10;

type Shown = { readonly reason: string } | { readonly caption: string; readonly levels?: Levels };

export function Picture({ camera, link }: { camera: number; link: Link }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const tally = useRef({ measuredAt: -Infinity, damaged: 0 }).current;
  const [isPaused, setPaused] = useState(false);
  const [shown, setShown] = useState<Shown>({ reason: 'Waiting for the camera…' });

  async function showNext(signal: AbortSignal): Promise<boolean> {
    const response = await request(address('frame'), { signal });
    if (!response.headers.has('Frame-Layout')) {
      setShown({ reason: await response.text() });
      return false;
    }
    const frame = await decode(response).catch(() => undefined);
    tally.damaged = frame ? 0 : tally.damaged + 1;
    if (tally.damaged > MOST_DAMAGED) setShown({ reason: 'The camera sends damaged frames.' });
    if (!frame || !canvas.current) return true;
    const { width, height } = frame.image;
    if (performance.now() - tally.measuredAt > MEASURE_EVERY_MS) {
      tally.measuredAt = performance.now();
      setShown({ caption: `${frame.format} ${width}×${height}`, levels: measure(frame.image) });
    }
    if (canvas.current.width !== width || canvas.current.height !== height)
      Object.assign(canvas.current, { width, height });
    canvas.current.getContext('2d')?.drawImage(frame.image, 0, 0);
    frame.image.close();
    return true;
  }
  const isLocking = link.waiting.some(({ type }) => type === 'lock');
  const onFailure = (): void => setShown({ reason: 'camprofile does not answer.' });
  useLoop(!isPaused, showNext, onFailure, `${camera} ${String(isLocking)}`);

  const reason = isPaused
    ? 'Paused, so that another program can have the camera.'
    : 'reason' in shown && shown.reason;
  const live = !isPaused && 'caption' in shown ? shown : undefined;
  return (
    <section class="picture card" aria-label="Preview">
      <div class={live ? 'screen' : 'screen blank'}>
        <canvas ref={canvas} hidden={!live} role="img" aria-label="Live picture" />
        <div role="status">
          {reason && (
            <p>
              <strong>{isLocking ? 'Locking the picture' : 'No picture'}</strong>
              {reason}
            </p>
          )}
        </div>
        <div class="overlay">
          {live && <span>{live.caption}</span>}
          {(live ?? isPaused) && (
            <button type="button" onClick={() => setPaused(!isPaused)}>
              {isPaused ? 'Resume' : 'Pause'}
            </button>
          )}
          <button
            type="button"
            title="Find the fixed exposure, white balance and focus that give the automatic picture"
            aria-disabled={isLocking || link.isLost}
            onClick={() => isLocking || link.isLost || link.send({ type: 'lock' })}
          >
            Lock the picture
          </button>
        </div>
      </div>
      {live?.levels && <Histogram levels={live.levels} />}
    </section>
  );
}
