import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { CameraError } from '../../../src/camera/camera-error.js';
import { DeviceMonitor } from '../../../src/camera/monitor/device-monitor.js';
import { SystemCallError } from '../../../src/linux/libc.js';

const machine = vi.hoisted(() => ({}));
const refuse = (errno) => {
  throw new SystemCallError(errno, 'test');
};

vi.mock('node:fs', async (original) => ({
  ...(await original()),
  statSync: (path) => (machine.nodes.includes(path.slice(5)) ? { ino: 1 } : refuse('ENOENT')),
}));
vi.mock('../../../src/linux/sysfs.js', async (original) => ({
  ...(await original()),
  listNodes: () => machine.nodes,
}));
vi.mock('../../../src/linux/device.js', async (original) => ({
  ...(await original()),
  openDevice: async () =>
    machine.openErrno ? refuse(machine.openErrno) : { close: async () => undefined },
}));
vi.mock('../../../src/linux/inotify.js', async (original) => ({
  ...(await original()),
  Inotify: class {
    watch = () => (machine.watchErrno ? refuse(machine.watchErrno) : () => undefined);
    drain = () => undefined;
  },
}));
vi.mock('../../../src/camera/live/live-camera.js', () => ({
  identify: (_, path, open) =>
    open().then(
      () => ({ path }),
      ({ code }) => (code === 'ENODEV' ? undefined : { path, fault: new CameraError('transient') }),
    ),
}));

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

async function monitorOn(state) {
  Object.assign(machine, { nodes: ['video0'], openErrno: undefined, watchErrno: undefined }, state);
  const told = [];
  const monitor = new DeviceMonitor({
    found({ path, fault }, counter) {
      told.push(`${fault ? 'faulty' : 'found'} ${path}`);
      counter.onActivity = () => told.push(`look at ${path}`);
    },
    gone: (path) => told.push(`gone ${path}`),
    changed: () => undefined,
    warn: ({ message }) => told.push(message),
  });
  void monitor.scan(false);
  await vi.advanceTimersByTimeAsync(1500);
  return told;
}

test('a camera whose first open failed is identified again once it answers', async () => {
  const told = await monitorOn({ openErrno: 'EIO' });
  expect(told).toEqual(['faulty /dev/video0']);
  machine.openErrno = undefined;
  await vi.advanceTimersByTimeAsync(60_000);
  expect(told).toEqual(['faulty /dev/video0', 'found /dev/video0']);
});

test('a node whose driver is slow to answer is named, and tried later', async () => {
  const told = await monitorOn({ openErrno: 'ENODEV' });
  machine.openErrno = undefined;
  await vi.advanceTimersByTimeAsync(60_000);
  expect(told).toEqual([expect.stringMatching(/video0.*does not answer/), 'found /dev/video0']);
});

test('without inotify watches it says so, and looks for itself', async () => {
  const told = await monitorOn({ watchErrno: 'ENOSPC' });
  expect(told.splice(0)).toEqual([
    expect.stringMatching(/ENOSPC.*max_user_watches/),
    'found /dev/video0',
  ]);
  await vi.advanceTimersByTimeAsync(2000);
  machine.nodes = ['video2'];
  await vi.advanceTimersByTimeAsync(2000);
  expect(told).toEqual(['look at /dev/video0', 'gone /dev/video0', 'found /dev/video2']);
});
