// The benchmark's half inside the guest: `guest.js SAMPLES NAME...` writes $OUT/rows.json.
import { join } from 'node:path';
import { write } from '../kernel/support/index.js';
import { GUEST_BENCHMARKS } from './benchmarks.js';

const [samples, ...names] = process.argv.slice(2);
const rows = [];
for (const name of names) {
  console.log(`measuring ${name} (at ${process.uptime().toFixed(0)} s)`);
  try {
    rows.push(...(await GUEST_BENCHMARKS[name](Number(samples))));
  } catch (error) {
    console.log(`${name} FAILED, and is missing from the table: ${error.stack}`);
    process.exitCode = 1;
  }
  write(join(process.env.OUT, 'rows.json'), rows);
}
