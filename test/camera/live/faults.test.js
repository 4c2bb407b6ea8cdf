// A camera's or a kernel's fault is never taken for the profile's.
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { withSession } from '../../../src/camera/camera.js';
import { hiddenMatchErrors, matches } from '../../../src/camera/match.js';
import { applyControls } from '../../support/cameras.js';
import { failing, fakeWebcam, ID, liveCamera } from '../../support/fake-cameras.js';

const query = async (driver, id) =>
  withSession(await liveCamera(driver), (session) => session.query(id));

describe('a control that uvcvideo flags DISABLED after a failed range query', () => {
  /** The camera fails the first `failures` queries of the gain's range. */
  function flagged(failures) {
    const driver = fakeWebcam({
      fault({ request, ids }) {
        if (request !== 'VIDIOC_QUERY_EXT_CTRL' || ids[0] !== ID.gain) return;
        const range = failures-- > 0 ? { max: 0, step: 0 } : { max: 200, step: 1 };
        Object.assign(driver.control(ID.gain), { flags: ['disabled'], usable: true }, range);
      },
    });
    return driver;
  }

  test.each([0, 1])('is written once its range is sound (%i failures)', async (failures) => {
    const driver = flagged(failures);
    const report = await applyControls(await liveCamera(driver), { gain: '50%' });
    expect([report.errors, driver.state().Gain]).toEqual([[], 100n]);
  });

  test('is listed as an ordinary control then', async () => {
    const listed = await withSession(await liveCamera(flagged(1)), (each) => each.enumerate());
    expect(listed.find(({ id }) => id === ID.gain)).toMatchObject({
      flags: [],
      limits: { max: 200n },
    });
  });

  test('is a passing fault while its range is not', async () => {
    await expect(query(flagged(2), ID.gain)).rejects.toMatchObject({ isTransient: true });
  });

  test('stays disabled where the driver does refuse it', async () => {
    const driver = fakeWebcam({}, [{ id: ID.own, label: 'Off', flags: ['disabled'] }]);
    expect(await query(driver, ID.own)).toMatchObject({ flags: ['disabled'] });
  });

  test('counts as a timeout if it took one, so that a hung camera is given up', async () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const start = Date.now();
    const driver = fakeWebcam({
      fault: ({ request }) =>
        void (request === 'VIDIOC_QUERY_EXT_CTRL' && vi.advanceTimersByTime(5000)),
    });
    const listing = withSession(await liveCamera(driver), (session) => session.enumerate());
    await expect(listing).rejects.toMatchObject({ kind: 'timeout', isFatal: true });
    expect(Date.now() - start).toBe(20_000);
  });
});

describe('EBUSY from a write', () => {
  const busy = (priority) =>
    fakeWebcam({
      fault: ({ request }) => request === 'VIDIOC_S_EXT_CTRLS' && 'EBUSY',
      more: { VIDIOC_G_PRIORITY: (buffer) => buffer.writeUInt32LE(priority) },
    });
  const writes = ({ calls }) => calls.filter(({ request }) => request === 'VIDIOC_S_EXT_CTRLS');

  test("ends the pass at once, and names another program's priority", async () => {
    const driver = busy(3);
    const report = await applyControls(await liveCamera(driver), { gain: 1, contrast: 1 });
    expect(report.errors).toMatchObject([{ message: expect.stringContaining('priority') }]);
    expect(writes(driver)).toHaveLength(1);
  });

  test('otherwise means on uvcvideo that the camera is not ready, and is tried again', async () => {
    const driver = busy(2);
    const report = await applyControls(await liveCamera(driver), { gain: 1 });
    expect(report.errors).toMatchObject([{ message: expect.stringContaining('not ready') }]);
    expect(writes(driver)).toHaveLength(4);
  });
});

test.each([
  ['EIO', /firmware/],
  ['EPROTO', /cable/],
])('%s gets its own advice', async (errno, advice) => {
  const driver = fakeWebcam({ fault: failing(/QUERY_EXT/, ID.gain, errno) });
  await expect(query(driver, ID.gain)).rejects.toThrow(advice);
});

test("a rectangle has the driver's limits for its sides", async () => {
  const rect = (...fields) => Buffer.from(Uint32Array.from(fields).buffer);
  const limits = { minBytes: rect(0, 0, 16, 9), maxBytes: rect(0, 0, 640, 480) };
  const region = { id: ID.own, label: 'Region', type: 'rect', flags: ['has-min-max'] };
  expect((await query(fakeWebcam({}, [{ ...region, ...limits }]), ID.own)).sideLimits).toEqual({
    width: { min: 16n, max: 640n, step: 1n },
    height: { min: 9n, max: 480n, step: 1n },
  });
  expect((await query(fakeWebcam({}, [region]), ID.own)).sideLimits).toBeUndefined();
});

test.each([
  [{ openFault: 'EACCES' }, 'permission'],
  [{ fault: ({ request }) => request === 'VIDIOC_QUERYCAP' && 'EIO' }, 'camera'],
])("a camera that did not tell its bus gets no twin's profile: %j", async (options, code) => {
  const camera = await liveCamera(fakeWebcam(options));
  const twins = [{ bus: 'usb-1-2' }];
  expect(matches(twins, camera)).toBe(false);
  expect(matches(twins, { ...camera, described: true })).toBe(true);
  expect(hiddenMatchErrors(twins, [camera])).toMatchObject([{ code }]);
  expect(hiddenMatchErrors([{ ...twins[0], usb: '1234:5678' }], [camera])).toEqual([]);
});
