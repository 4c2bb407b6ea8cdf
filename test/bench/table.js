// A row is `{ measure, unit, ours, peer, theirs, target }`: `ours` and `theirs` are samples, and
// `target` is `{ atMost }` or `{ below }`, for the ratio of their medians. A row without a peer has
// a target for its own median.

const DECIMALS = { s: 3, MiB: 1, transfers: 0, frames: 0, '%': 1 };

function median(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

function summary(samples, unit) {
  const figures = [median(samples), Math.min(...samples), Math.max(...samples)];
  const [middle, least, most] = figures.map((figure) => figure.toFixed(DECIMALS[unit]));
  return `${middle} ${unit}${least === most ? '' : ` (${least} to ${most})`}`;
}

function verdict(figure, target) {
  if (!target) return ['none', ''];
  const isMet = target.below ? figure < target.below : figure <= target.atMost;
  const wording = target.below ? `below ${target.below}` : `at most ${target.atMost}`;
  return [wording, isMet ? 'yes' : '**no**'];
}

function cells({ measure, unit, ours, peer, theirs, target }) {
  if (!peer) return [measure, summary(ours, unit), '', '', ...verdict(median(ours), target)];
  const ratio = median(ours) / median(theirs);
  const beside = `${peer}: ${summary(theirs, unit)}`;
  return [measure, summary(ours, unit), beside, ratio.toFixed(2), ...verdict(ratio, target)];
}

export function markdownTable(rows) {
  const heading = ['Measure', 'camprofile', 'Compared with', 'Ratio', 'Target', 'Met'];
  const lines = [heading, heading.map(() => '---'), ...rows.map(cells)];
  return lines.map((line) => `| ${line.join(' | ')} |`).join('\n');
}
