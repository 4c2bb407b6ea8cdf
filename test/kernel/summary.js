// What a guest's tests came to, in a few lines.
import { existsSync, readFileSync } from 'node:fs';

/** A test that a name pattern left out is not worth a line. */
const isFilteredOut = ({ skip }) => /does not match pattern/.test(skip);

export function readResults(path) {
  const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : [];
  const results = lines.map((line) => JSON.parse(line)).filter((it) => !isFilteredOut(it));
  // A helper may define a subtest, which ends before the test that it belongs to.
  const parentOf = (index) => results.slice(index).find(({ nesting }) => nesting === 0);
  return results.map((it, index) => ({ ...it, file: (parentOf(index) ?? it).file }));
}

function timesOfFiles(results) {
  const totals = new Map();
  for (const { file, seconds } of results.filter(({ nesting }) => nesting === 0)) {
    totals.set(file, (totals.get(file) ?? 0) + seconds);
  }
  return [...totals].map(
    ([file, total]) => `${file.replace('.test.js', '')} ${total.toFixed(0)} s`,
  );
}

function lineFor({ outcome, file, name, seconds, error = '' }) {
  const cause = error.replace(/\s+/g, ' ').slice(0, 200);
  return `  ${outcome.toUpperCase()} ${file}: ${name} (${seconds.toFixed(1)} s) ${cause}`;
}

export function summary({ kernel, status, seconds, results }) {
  const others = results.filter(({ outcome }) => outcome !== 'passed');
  const passed = `${results.length - others.length} of ${results.length} passed`;
  return [
    `kernel ${kernel}: ${passed} in ${seconds.toFixed(0)} s, exit status ${status}`,
    `  ${timesOfFiles(results).join(', ')}`,
    ...others.map(lineFor),
  ].join('\n');
}
