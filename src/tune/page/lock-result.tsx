import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { LockView, Still } from '../view.js';

const CAPTIONS = ['Before: automatic', 'After: locked'];

function StillPicture({ still, caption }: { still: Still; caption: string }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const rgba = Uint8ClampedArray.from(atob(still.rgba), (byte) => byte.charCodeAt(0));
    const image = new ImageData(rgba, still.width);
    if (!canvas.current) return;
    Object.assign(canvas.current, { width: image.width, height: image.height });
    canvas.current.getContext('2d')?.putImageData(image, 0, 0);
  }, [still]);
  return (
    <figure>
      <canvas ref={canvas} role="img" aria-label={caption} />
      <figcaption>{caption}</figcaption>
    </figure>
  );
}

export function LockResult({ lock }: { lock: LockView }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), [lock]);
  return (
    <dialog ref={dialog} class="lock-result card" aria-labelledby="lock-title">
      <h2 id="lock-title">The picture is locked</h2>
      <div class="stills">
        {lock.stills.map((still, place) => (
          <StillPicture key={place} still={still} caption={CAPTIONS[place] ?? ''} />
        ))}
      </div>
      <table>
        <tbody>
          {lock.rows.map(([name, value, closeness]) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td>{value}</td>
              <td>{closeness}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {lock.notes.map((note) => (
        <p key={note} class="notice">
          {note}
        </p>
      ))}
      <form method="dialog">
        <p>Save writes these values to the profile.</p>
        <button class="primary">Close</button>
      </form>
    </dialog>
  );
}
