// A reporter for `node --test`: one line of JSON for each test that has ended, for run.js's summary.
import { basename } from 'node:path';

const OUTCOMES = { 'test:pass': 'passed', 'test:fail': 'failed' };

export default async function* report(events) {
  for await (const { type, data } of events) {
    if (!(type in OUTCOMES)) continue;
    const { name, nesting, skip, details } = data;
    const result = {
      file: basename(data.file ?? ''),
      name,
      nesting,
      outcome: skip ? 'skipped' : OUTCOMES[type],
      skip,
      seconds: details.duration_ms / 1000,
      error: details.error?.message,
    };
    yield `${JSON.stringify(result)}\n`;
  }
}
