// `npm run bench`: measures the installed package beside its peers, and prints a Markdown table.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Argument, Command, Option } from 'commander';
import { quote } from 'shell-quote';
import { installPackage, KERNELS, runInGuest, temporaryFolder } from '../kernel/host.js';
import { GUEST_BENCHMARKS, HOST_BENCHMARKS } from './benchmarks.js';
import { markdownTable } from './table.js';

const NAMES = Object.keys({ ...GUEST_BENCHMARKS, ...HOST_BENCHMARKS });
const BOOT_LIMIT_SECONDS = 3600;

const program = new Command('npm run bench --')
  .addArgument(new Argument('[benchmarks...]', 'what to measure (default: all)').choices(NAMES))
  .addOption(new Option('-k, --kernel <series>').choices(KERNELS).default(KERNELS[0]))
  .option('-n, --samples <count>', 'how often to measure each', Number, 7)
  .parse();
const { kernel, samples } = program.opts();
if (!Number.isInteger(samples) || samples < 1) program.error('--samples takes a positive number');
const chosen = program.args.length > 0 ? program.args : NAMES;
const prefix = installPackage();

async function measureInGuest(names) {
  if (names.length === 0) return [];
  const out = temporaryFolder();
  const command = quote(['node', 'test/bench/guest.js', String(samples), ...names]);
  const status = await runInGuest(command, { kernel, prefix, seconds: BOOT_LIMIT_SECONDS, out });
  if (status !== 0) process.exitCode = status;
  return JSON.parse(readFileSync(join(out, 'rows.json'), 'utf8'));
}

const rows = await measureInGuest(chosen.filter((name) => name in GUEST_BENCHMARKS));
for (const name of chosen.filter((name) => name in HOST_BENCHMARKS)) {
  rows.push(...(await HOST_BENCHMARKS[name](samples, prefix)));
}
console.log(
  `\nKernel ${kernel}, Node ${process.version}: median (least to most) of up to ${samples}.\n`,
);
console.log(markdownTable(rows));
