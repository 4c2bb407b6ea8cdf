// `npm run test:kernel`: runs test files, one after another, in a guest of each kernel.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { quote } from 'shell-quote';
import { installPackage, KERNELS, ROOT, runInGuest, temporaryFolder } from './host.js';
import { readResults, summary } from './summary.js';

/** Unless files or kernels are named, the kernel between the other two runs only these. */
const SHORT_RUN = { kernel: '6.12', files: ['rig', 'counts', 'vendor', 'watch-losses'] };

function parseKernels(text) {
  const kernels = text.split(',');
  if (kernels.every((kernel) => KERNELS.includes(kernel))) return kernels;
  throw new InvalidArgumentError(`The kernels are ${KERNELS.join(', ')}.`);
}

const program = new Command('npm run test:kernel --')
  .argument('[files...]', 'test files, or how their names begin (default: all)')
  .option('-k, --kernel <list>', `some of ${KERNELS.join()} (default: all)`, parseKernels)
  .option(
    '-j, --jobs <count>',
    'how many guests run at once; 1 gives the guest two cores and the real clock',
    Number,
    2,
  )
  .option('-t, --name <pattern>', 'only the tests whose names match')
  .option('-x, --exec <command>', 'run a shell command in the guest instead')
  .option('--soak', 'take the files from test/kernel/soak')
  .option('--prepare', 'only build and install the package, so that the next run starts at once')
  .option('--patience <seconds>', 'how long a test waits for a condition', Number, 60)
  .option('--timeout <seconds>', 'the limit for one boot', '3600')
  .parse();
const options = program.opts();
if (!(options.jobs >= 1)) program.error('--jobs takes a positive number');

function chooseFiles(beginnings) {
  const folder = options.soak ? 'test/kernel/soak' : 'test/kernel';
  const all = readdirSync(join(ROOT, folder)).filter((name) => name.endsWith('.test.js'));
  const chosen = beginnings.flatMap((wanted) => {
    const found = all.filter((name) => name.startsWith(basename(wanted)));
    if (found.length === 0) program.error(`no test file in ${folder} begins with "${wanted}"`);
    return found;
  });
  return [...new Set(chosen.length > 0 ? chosen : all)].map((name) => join(folder, name));
}

/**
 * The kernel resets a Logitech camera when it first wakes, and uvcvideo then writes its changed controls
 * again. A test that counts writes would take those for ours, whenever the camera had 2 s to fall asleep.
 */
const WITHOUT_AUTOSUSPEND =
  'modprobe usbcore && echo -1 >/sys/module/usbcore/parameters/autosuspend';

function testCommand(files) {
  const filter = options.name ? ['--test-name-pattern', options.name] : [];
  const reporters = [
    '--test-reporter=spec --test-reporter-destination=stdout',
    '--test-reporter=./test/kernel/reporter.js --test-reporter-destination="$OUT/results"',
  ];
  const node = `PATIENCE_SECONDS=${options.patience} node --test --test-concurrency=1 ${reporters.join(' ')}`;
  return `${WITHOUT_AUTOSUSPEND} && ${node} ${quote([...filter, ...chooseFiles(files)])}`;
}

/** The longest come first, so that guests which run at once end at about the same time. */
function planBoots() {
  const boot = (kernel, files) => ({ kernel, command: options.exec ?? testCommand(files) });
  if (options.kernel || options.soak || program.args.length > 0) {
    return (options.kernel ?? KERNELS).map((kernel) => boot(kernel, program.args));
  }
  const others = KERNELS.filter((kernel) => kernel !== SHORT_RUN.kernel);
  return [...others.map((kernel) => boot(kernel, [])), boot(SHORT_RUN.kernel, SHORT_RUN.files)];
}

const waiting = planBoots();
const hasLabels = waiting.length > 1;
const prefix = installPackage();
if (options.prepare) process.exit();
const summaries = [];

async function bootInTurn() {
  while (waiting.length > 0) {
    const { kernel, command } = waiting.shift();
    const [out, began] = [temporaryFolder(), performance.now()];
    const label = hasLabels ? `[${kernel}] ` : '';
    const status = await runInGuest(command, {
      kernel,
      prefix,
      seconds: options.timeout,
      out,
      label,
      hasOneCore: options.jobs > 1,
    });
    if (status !== 0) process.exitCode = status;
    const seconds = (performance.now() - began) / 1000;
    summaries.push(
      summary({ kernel, status, seconds, results: readResults(join(out, 'results')) }),
    );
  }
}

await Promise.all(Array.from({ length: options.jobs }, bootInTurn));
if (!options.exec) console.log(`\n${summaries.join('\n')}`);
