import type { JSX } from 'preact';
import { BINS, type Levels } from './pixels.js';

/** A lamp or a glint clips in any picture. */
const WARNING_FROM = 0.02;
const HEIGHT = 100;

function outline(bins: readonly number[], tallest: number): string {
  const points = bins.map((count, bin) => `${bin},${HEIGHT * (1 - Math.sqrt(count / tallest))}`);
  return `0,${HEIGHT} ${points.join(' ')} ${BINS - 1},${HEIGHT}`;
}

function Clipping({ name, part }: { name: string; part: number }): JSX.Element {
  const percent = `${Math.round(part * 100)}%`;
  return part >= WARNING_FROM ? (
    <span class="clipped">{`${name} clipped: ${percent}`}</span>
  ) : (
    <span>{name}</span>
  );
}

export function Histogram({ levels }: { levels: Levels }): JSX.Element {
  const tallest = Math.max(...levels.channels.flat());
  return (
    <figure class="histogram">
      <svg
        viewBox={`0 0 ${BINS - 1} ${HEIGHT}`}
        preserveAspectRatio="none"
        role="img"
        aria-label="Histogram of red, green and blue"
      >
        {levels.channels.map((bins, channel) => (
          <polygon key={channel} points={outline(bins, tallest)} />
        ))}
      </svg>
      <figcaption>
        <Clipping name="Shadows" part={levels.shadows} />
        <Clipping name="Highlights" part={levels.highlights} />
      </figcaption>
    </figure>
  );
}
