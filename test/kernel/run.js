// `npm run test:kernel`: runs test files, one after another, in a guest of each kernel.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Command, Option } from 'commander';
import { quote } from 'shell-quote';
import { installPackage, KERNELS, ROOT, runInGuest } from './host.js';

const program = new Command('npm run test:kernel --')
  .argument('[files...]', 'test files, or how their names begin (default: all)')
  .addOption(new Option('-k, --kernel <series>', 'one kernel (default: both)').choices(KERNELS))
  .option('-t, --name <pattern>', 'only the tests whose names match')
  .option('-x, --exec <command>', 'run a shell command in the guest instead')
  .option('--soak', 'take the files from test/kernel/soak')
  .option('--prepare', 'only build and install the package, so that the next run starts at once')
  .option('--timeout <seconds>', 'the limit for one boot', '3600')
  .parse();
const options = program.opts();

function chooseFiles() {
  const folder = options.soak ? 'test/kernel/soak' : 'test/kernel';
  const all = readdirSync(join(ROOT, folder)).filter((name) => name.endsWith('.test.js'));
  const chosen = program.args.flatMap((wanted) => {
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

function testCommand() {
  const filter = options.name ? ['--test-name-pattern', options.name] : [];
  const node = ['node', '--test', '--test-concurrency', '1', '--test-reporter', 'spec'];
  return `${WITHOUT_AUTOSUSPEND} && ${quote([...node, ...filter, ...chooseFiles()])}`;
}

const command = options.exec ?? testCommand();
const prefix = installPackage();
if (options.prepare) process.exit();
for (const kernel of options.kernel ? [options.kernel] : KERNELS) {
  console.error(`\n=== kernel ${kernel} ===`);
  const status = await runInGuest(command, { kernel, prefix, seconds: options.timeout });
  if (status !== 0) process.exitCode = status;
}
