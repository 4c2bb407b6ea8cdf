// What differs between kernels, and what the rig's kernels cannot show.
import { afterEach, describe, expect, test, vi } from 'vitest';
import { STRUCTS } from '../../src/linux/abi.js';
import { isStreaming } from '../../src/linux/stream-state.js';
import * as sysfs from '../../src/linux/sysfs.js';
import { timeAbiChooser } from '../../src/linux/time-abi.js';
import { openInTurn } from '../../src/linux/wake-in-turn.js';
import { FakeDriver, refuse } from '../support/fake-driver.js';

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

describe('the size of time_t', () => {
  /** A kernel that gives this answer in each layout, and the layouts in which it was asked. */
  function kernel(answers) {
    const [asked, withTimeAbi] = [[], timeAbiChooser('time32', 'time64')];
    const ask = (own = answers) =>
      withTimeAbi(async (abi) => {
        asked.push(abi);
        return own[abi] === 'ok' ? abi : refuse(own[abi]);
      }).catch(({ code }) => code);
    return { asked, ask };
  }

  test.each([
    [{ time32: 'ok' }, 'time32', ['time32', 'time32']],
    [{ time32: 'EINVAL' }, 'EINVAL', ['time32', 'time32']],
    [{ time32: 'ENOTTY', time64: 'ok' }, 'time64', ['time32', 'time64', 'time64']],
    [{ time32: 'ENOTTY', time64: 'ENOENT' }, 'ENOENT', ['time32', 'time64', 'time64']],
  ])('is chosen once: %j', async (answers, result, layouts) => {
    const { asked, ask } = kernel(answers);
    expect([await ask(), await ask(), asked]).toEqual([result, result, layouts]);
  });

  test('is not settled by a driver that lacks the ioctl', async () => {
    const { asked, ask } = kernel({ time32: 'ok' });
    expect(await ask({ time32: 'ENOTTY', time64: 'ENOTTY' })).toBe('ENOTTY');
    expect([await ask(), asked]).toEqual(['time32', ['time32', 'time64', 'time32']]);
  });
});

test.each([9, 10])('a multi-planar queue (type %i) is seen to stream', async (bufferType) => {
  const S = STRUCTS.v4l2_buffer;
  const VIDIOC_QUERYBUF = (buffer, [planes]) => {
    const count = buffer.readUInt32LE(S.length);
    const hasRoom = planes?.to.length >= count * STRUCTS.v4l2_plane.sizeof;
    if (count < 3 || count > 8 || !hasRoom || planes.offset !== S['m.planes']) refuse('EINVAL');
  };
  const device = await new FakeDriver([], { more: { VIDIOC_QUERYBUF } }).open();
  expect(await isStreaming(device, { driver: 'soc', bufferType })).toBe(true);
});

test.each(['open', 'VIDIOC_S_EXT_CTRLS'])(
  'cameras over USB/IP that wake at %s do so one at a time',
  async (waker) => {
    vi.useFakeTimers();
    const [awake, steps] = [new Set(), []];
    vi.spyOn(sysfs, 'isAsleep').mockImplementation(({ folder }) => !awake.has(folder));
    async function use(name) {
      const folder = `/sys/devices/platform/vhci_hcd.0/usb1/${name}`;
      const call = async (what) => {
        if (what !== waker) return;
        steps.push(`${name} wakes`);
        await new Promise((resolve) => setTimeout(resolve, 100));
        steps.push(`${name} is awake`);
        awake.add(folder);
      };
      const device = await openInTurn(
        { folder },
        async () => (await call('open'), { ioctl: call }),
      );
      await device.ioctl('VIDIOC_QUERYCAP');
      await device.ioctl('VIDIOC_S_EXT_CTRLS');
    }
    await Promise.all([use('1-1'), use('1-2'), vi.runAllTimersAsync()]);
    expect(steps).toEqual(['1-1 wakes', '1-1 is awake', '1-2 wakes', '1-2 is awake']);
  },
);
