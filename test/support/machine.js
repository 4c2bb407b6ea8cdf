// The whole command line in this process, on a machine whose cameras are fake drivers.
import { onTestFinished, vi } from 'vitest';
import { main } from '../../src/cli/main.js';
import { stderr, stdout } from '../../src/cli/terminal.js';
import * as device from '../../src/linux/device.js';
import * as sysfs from '../../src/linux/sysfs.js';
import { expectValidOutput } from './cli.js';
import { tempFolder } from './folders.js';

async function run(...args) {
  const output = { stdout: '', stderr: '' };
  vi.spyOn(stdout, 'write').mockImplementation((text) => (output.stdout += text));
  vi.spyOn(stderr, 'write').mockImplementation((text) => (output.stderr += text));
  const status = await main(args);
  if (`${output.stdout}${output.stderr}`.includes('this is a bug')) throw new Error(output.stderr);
  return { status, ...output };
}

async function json(...args) {
  const { status, stdout: text } = await run(...args, '--json');
  const document = JSON.parse(text);
  expectValidOutput(document);
  const errors = document.diagnostics.filter(({ severity }) => severity === 'error');
  return { ...document, errors, status };
}

/**
 * Enters a new folder that holds `files`, until the test ends. `nodes` are `{ video0: driver }`; a
 * driver's `usb` and `sysfsName` options are what sysfs says of it. Profiles are looked for in `conf`.
 */
export function machine(nodes = {}, files = {}) {
  const [before, folder] = [process.cwd(), tempFolder(files)];
  process.chdir(folder);
  vi.stubEnv('CAMPROFILE_PATH', 'conf');
  vi.stubEnv('XDG_DATA_HOME', `${folder}/data`);
  vi.stubEnv('XDG_DATA_DIRS', `${folder}/system-data`);
  vi.stubEnv('CAMPROFILE_RUNTIME_DIR', tempFolder());
  const nodeAt = (path) => Object.keys(nodes).find((name) => path === `/dev/${name}`);
  vi.spyOn(sysfs, 'listNodes').mockImplementation(() => Object.keys(nodes));
  vi.spyOn(sysfs, 'nodeAt').mockImplementation(nodeAt);
  vi.spyOn(sysfs, 'udevCapabilities').mockReturnValue(undefined);
  vi.spyOn(sysfs, 'usbDescriptors').mockImplementation((usb) => usb.descriptors ?? Buffer.alloc(0));
  vi.spyOn(sysfs, 'nodeInfo').mockImplementation((node) => {
    const { sysfsName, card, driver, usb, index = 0 } = nodes[node].options;
    return {
      name: sysfsName ?? card,
      driver,
      index,
      parent: '10-0010',
      usb: usb && { folder: '', serial: '', port: '1-1', interface: 0, ...usb },
    };
  });
  vi.spyOn(device, 'openDevice').mockImplementation((path) => nodes[nodeAt(path)].open());
  onTestFinished(() => {
    process.chdir(before);
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
  });
  return { run, json, folder };
}
