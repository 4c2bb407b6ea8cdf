/** dist/setup.cjs, which the build and a system package's scripts run. It is not for users. */
import { adoptInstallation, releaseInstallation } from '../install/package-hooks.js';
import { remakeCodeCaches } from '../install/warm-up.js';
import { printable } from '../support/printable.js';
import { errorMessage } from '../support/system-error.js';

const STEPS: Readonly<Record<string, () => string[]>> = {
  cache() {
    const failures = remakeCodeCaches();
    if (failures.length > 0) throw new Error(`cannot make the code cache: ${failures.join(' ')}`);
    return [];
  },
  adopt: adoptInstallation,
  remove: releaseInstallation,
};

const say = (line: string): void => console.error(`camprofile: ${printable(line)}`);

try {
  const step = STEPS[process.argv[2] ?? ''];
  if (!step) throw new Error(`name one step of: ${Object.keys(STEPS).join(', ')}`);
  step().forEach(say);
} catch (caught) {
  say(errorMessage(caught));
  process.exitCode = 1;
}
